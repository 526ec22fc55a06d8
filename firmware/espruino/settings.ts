// @keep-property-names
// What a mote keeps in flash apart from its code.
import type { NetworkSettings, Point } from '../api';

export const SETTINGS_VERSION = 1;

/** The image. The boot code runs it only if its length and CRC are right. */
export const IMAGE_FILE = 'geocast.img';
/** `StoredSettings` as JSON. */
export const SETTINGS_FILE = 'geocast.json';
/** The network key's raw bytes: apart from the settings, so that reading those never shows it. */
export const KEY_FILE = 'geocast.key';
/** With `0` or `1` added. Only the mote writes these. */
export const BOOT_COUNT_FILE = 'geocast.boot';

export interface StoredSettings extends NetworkSettings {
  version: typeof SETTINGS_VERSION;
  id: number;
  /** Local metres. Left out on a mote with GPS, which then needs `origin`. */
  position?: Point;
  /** Handed to the radio's driver. `LoraSettings`, which LoRa needs, or `BleSettings`. */
  radio?: object;
}
