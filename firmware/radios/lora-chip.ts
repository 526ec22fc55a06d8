// What the LoRa layer needs of a chip's driver, and what that needs of the wires.

export interface LoraBus {
  /** One SPI transaction: gives as many bytes as it takes. */
  transfer(bytes: string): string;
  holdInReset(held: boolean): void;
  /** Replaces the listener for the chip's interrupt. It may also be called when there is none. */
  onInterrupt(listener: (() => void) | undefined): void;
}

/** What `LoraChip.setUpSteps` leave the chip to do is over after this long. */
export const SET_UP_STEP_MS = 20;

/** Above this strength, a signal that is not LoRa keeps a mote from sending. */
export const BUSY_ABOVE_DBM = -80;

/** All chips send alike: coding rate 4/5, an explicit header, a CRC and the private sync word. */
export interface LoraChip {
  chipName: string;
  /** Whether such a chip is there. Asked just after a reset. */
  answers(): boolean;
  /** These follow, `SET_UP_STEP_MS` apart. The last starts the chip receiving. */
  setUpSteps: (() => void)[];
  startReceiving(): void;
  /** False after a dip in power, which puts the chip back to its defaults. */
  isReceiving(): boolean;
  /** Acknowledges the interrupt, and gives the packet if an intact one has come. */
  takePacket(): string | undefined;
  /** The strength of the packet that was taken last. */
  packetDbm(): number;
  /** Asked just after `takePacket`. */
  isChannelBusy(): boolean;
  startSending(packet: string): void;
  hasSent(): boolean;
  powerDown(): void;
}
