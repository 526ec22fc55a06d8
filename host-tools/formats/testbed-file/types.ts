import type { Pins, RadioName } from '../../../boards';
import type { NetworkSettings, Point } from '../../../firmware/api';
import type { LoraSettings } from '../../../firmware/radios/lora-bands';

/** The newest format that this release reads, and the one that it writes. */
export const TESTBED_VERSION = 1;

export interface TestbedMote {
  /** The id on the air. */
  id: number;
  /** What commands call it: the file's `name`, or else the id as text. */
  name: string;
  /** Present whenever `port` or `usbSerial` is. */
  board?: string;
  /** In metres. For a mote with `gps` it is optional, and only tells the host where the mote is meant to be. */
  position?: Point;
  /** Its height in metres, which only the host uses. */
  z?: number;
  gps: boolean;
  port?: string;
  /** Finds the port, whatever its name is today. With it, `port` only picks among the ports of one device. */
  usbSerial?: string;
  /** The console's baud rate, if not the board's usual one. */
  baud?: number;
  /** Those that are not wired as in the board's description. */
  pins?: Pins;
  /** In place of the network's. */
  txPowerDbm?: number;
}

/** A testbed file, validated, with its paths made absolute. It never holds the key. */
export interface TestbedFile {
  path: string;
  settings: NetworkSettings;
  /** The file's, or else its boards' default. */
  radio: RadioName;
  /** Present if the radio is LoRa. */
  lora?: LoraSettings;
  txPowerDbm?: number;
  backbone: boolean;
  app?: string;
  keyFile?: string;
  /** In metres: the range of the mock radio when the boards act out this layout. */
  range?: number;
  motes: TestbedMote[];
  /** The network has other motes, of which nothing is known. */
  isExcerpt?: boolean;
}

export function isAttached(mote: TestbedMote): boolean {
  return mote.port !== undefined || mote.usbSerial !== undefined;
}
