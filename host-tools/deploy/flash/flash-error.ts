export type FlashFailure =
  'wrong-board' | 'old-espruino' | 'has-key' | 'storage-full' | 'restarted' | 'uploader' | 'damaged' | 'not-started';

/** Why a board that answers could not be made a mote. The message names the cause and the remedy. */
export class FlashError extends Error {
  override readonly name = 'FlashError';

  constructor(
    readonly kind: FlashFailure,
    message: string,
  ) {
    super(message);
  }
}
