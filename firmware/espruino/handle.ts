// @keep-property-names
// What the host's tools see of a running image.
import type { Mote, MoteSettings } from '../api';
import type { Radio } from '../radios/radio';
import type { StoredSettings } from './settings';

/** The image's one global variable. */
export const HANDLE_NAME = 'geocast';

/** Stands in for the board's own radio and stored settings until the next restart. */
export interface Override {
  radio: Radio;
  /** Never stored. Without `boot`, the next stored boot count is used. The GPS no longer moves the mote. */
  settings: Omit<MoteSettings, 'boot'> & { boot?: number };
  /** One byte a character. Needs an image that was built for a key. Left out, frames are not signed. */
  key?: string;
  /** Needs an image that was built with the backbone. */
  backbone?: boolean;
}

export interface GpsStatus {
  /** The receiver's latest word: a mote whose fix is lost keeps its position. */
  fix: boolean;
  /** Keeps the receiver from moving a mote that has stopped. */
  stop(): void;
}

export interface Handle {
  /** A hash of the image's code. */
  version: string;
  /** The names that the image was built for. */
  board: string;
  radio: string;
  /** Motes understand each other only if theirs is the same. Absent means 1. */
  frameVersion?: number;
  /** The last boot count that was used. */
  boots?: number;
  /** The settings file, as read at the last start on the board's own radio. */
  stored?: StoredSettings;
  /** Absent if the mote could not start. */
  mote?: Mote;
  /** The radio that the mote is on. */
  driver?: Radio;
  /** Present while the GPS gives the mote its position. */
  gps?: GpsStatus;
  /** The GPS's UART, once it has been set up. It outlives restarts. */
  uart?: object;
  /**
   * What went wrong at the last start, by part. With a fault in `start` there is no mote. With any other the mote
   * runs without that part: a missing radio is replaced by a silent one.
   */
  faults: { start?: string; radio?: string; gps?: string; app?: string };
  /** What the application threw, with its stack, if there is a fault in `app`. */
  thrown?: unknown;
  /** Called at every restart with the new mote, before the application sees it. */
  onStart?: (mote: Mote) => void;
  /**
   * Stops the mote, clears EVERY timer and pin watch, and starts a new mote and the application afresh. Without an
   * override it uses the board's own radio, the stored settings and the next boot count. It never throws.
   */
  restart(override?: Override): Mote | undefined;
}
