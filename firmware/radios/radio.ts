// @keep-property-names
/**
 * A broadcast datagram radio. Frames are strings of 1 to `MAX_FRAME_BYTES` bytes, one byte a character.
 *
 * Mates cancel only while they are in the send queue, so a radio must not hold a queue of its own. It is therefore
 * asked for a turn, and pulls the frame at the moment it can send it. It may lose, repeat or reorder frames.
 */
export interface Radio {
  /**
   * About how long a frame of 64 bytes takes from `take` to the receiver. Every protocol timer is a multiple of it,
   * and motes link up only if theirs is the same whole number.
   */
  readonly frameMs: number;
  /** Starts listening. `onFrame` never gets the radio's own frames. */
  listen(onFrame: (frame: string) => void): void;
  /**
   * Calls `take` once, when the channel is clear and the duty cycle allows, possibly before it returns. It sends the
   * frame, and calls `done` from a later event, when it is listening again. If `take` gives no frame, the turn is over
   * and `done` is not called. The caller has one turn at a time.
   */
  requestTurn(take: () => string | undefined, done: () => void): void;
  /** Falls silent: no callback comes after this, until `listen` is called again. */
  close(): void;
  /** The mote's own `onFrame`, so that an instrument that listens in its place can pass frames on. */
  listener?: (frame: string) => void;
  /** LoRa only. The strength of the frame that `onFrame` is being given. */
  signalDbm?(): number;
  /** LoRa only. Whether a turn has been requested and is not over. */
  isInTurn?(): boolean;
  /** LoRa only. How long until the duty cycle allows a whole burst again. */
  refilledInMs?(): number;
}

export const MAX_FRAME_BYTES = 255;
