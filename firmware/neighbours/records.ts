import type { Peer } from '../geometry/planar';

/** A neighbour as its latest beacon describes it. */
export interface Neighbour extends Peer {
  statement: string;
}

/** It has echoed our clock, so its frames are live and not recordings. */
export const IS_VERIFIED = 1;
export const WANTS_ECHO = 2;
/** A bundle's retries ran out, and no beacon has come since. */
export const IS_SUSPECT = 4;
export const IS_LINKED = 8;
export const IS_PLANAR = 16;

/**
 * All that a mote keeps about its neighbours, each in a fixed slot. One that reboots or is forgotten starts afresh.
 * They are columns and not objects because Espruino spends 13 to 26 bytes on every property.
 */
export interface Records {
  /** 0 in a free slot. */
  readonly ids: Uint16Array;
  readonly peers: Neighbour[];
  readonly flags: Uint8Array;
  readonly boots: Uint16Array;
  /** Our clock less the neighbour's, as its promptest frames showed it. */
  readonly clockOffsets: Float64Array;
  /** The neighbour's clock in its latest frame. */
  readonly lastClocks: Float64Array;
  readonly beaconNumbers: Uint16Array;
  /** Negative while the link is not good. */
  readonly qualities: Int8Array;
  /** The latest bundle number, and a bit for it and each one before: set if that bundle was handled. */
  readonly windowTops: Uint16Array;
  readonly windows: Int32Array;
  /** For the age rule: when the link last became, or stopped being, linked or planar. */
  readonly changeTimes: Float64Array;
  /** A full table gives up the neighbour with the highest cost. */
  readonly costs: Float64Array;
}

export function createRecords(size: number): Records {
  return {
    ids: new Uint16Array(size),
    peers: [],
    flags: new Uint8Array(size),
    boots: new Uint16Array(size),
    clockOffsets: new Float64Array(size),
    lastClocks: new Float64Array(size),
    beaconNumbers: new Uint16Array(size),
    qualities: new Int8Array(size),
    windowTops: new Uint16Array(size),
    windows: new Int32Array(size),
    changeTimes: new Float64Array(size),
    costs: new Float64Array(size),
  };
}
