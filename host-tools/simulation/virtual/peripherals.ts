import { PinLevels, type Pins } from './pins';

export type { Pins };

/** What a simulated mote has besides its radio, and keeps from one boot to the next. */
export class Peripherals {
  readonly pins = new PinLevels();
  /** A virtual mote's `Storage`: bytes by file name. */
  readonly storage = new Map<string, string>();
  /** The flash memory of an Espruino mote. */
  flash?: Buffer;
}
