export type PortFailure =
  'missing' | 'busy' | 'permission' | 'unreachable' | 'unusable' | 'silent' | 'baud' | 'not-espruino' | 'unplugged';

/** Why a port or the board behind it cannot be used. The message names the cause and the remedy. */
export class PortError extends Error {
  override readonly name = 'PortError';

  constructor(
    readonly kind: PortFailure,
    message: string,
  ) {
    super(message);
  }
}

export function busy(address: string): PortError {
  return new PortError(
    'busy',
    `${address} is busy: another program has it open. Close the serial monitor, Web IDE or geocast command that uses it`,
  );
}

/** `serialport` gives no error codes, only the system's words. */
export function serialOpenError(path: string, cause: string): PortError {
  // Windows reports a port that is in use as "Access denied".
  if (/cannot lock|resource busy|access denied/i.test(cause)) return busy(path);
  if (/permission denied|not permitted/i.test(cause)) {
    return new PortError(
      'permission',
      `no permission to open ${path}. Join the group that owns it (sudo usermod -aG dialout $USER) and log in again`,
    );
  }
  if (/no such|not found/i.test(cause)) {
    return new PortError(
      'missing',
      `${path} does not exist. Plug the board in; "geocast ports" lists what is attached`,
    );
  }
  return new PortError('unusable', `${path} cannot be opened as a serial port (${cause})`);
}
