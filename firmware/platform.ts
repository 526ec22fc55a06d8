/** A plain array in Node, and a `Uint16Array` on Espruino. */
export interface Words extends ArrayLike<number> {
  indexOf(word: number): number;
}

/**
 * The few things that the protocol needs from its machine. Espruino does them natively; virtual motes get them from
 * Node and a virtual clock. Bytes travel as strings with one byte a character, the most compact form Espruino has.
 */
export interface Platform {
  /** Never goes back. */
  nowMs(): number;
  startTimer(callback: () => void, delayMs: number): unknown;
  /** Takes only a timer that has not fired yet. */
  stopTimer(timer: unknown): void;
  /** From 0 up to 1, in a sequence that differs from mote to mote. */
  random(): number;
  crc32(bytes: string): number;
  /** Little-endian 16-bit words. An odd last byte is left out. */
  toWords(bytes: string): Words;
  /** The reverse of `toWords`, keeping the low 16 bits of each number. */
  toBytes(words: Words): string;
  /** For a machine with a small stack: runs `job` as an event of its own, in order. Without it, jobs run at once. */
  defer?<Input>(job: (input: Input) => void, input: Input): void;
  /** For a machine with little memory: whether the send queue must stop growing. */
  isShortOfMemory?(): boolean;
}
