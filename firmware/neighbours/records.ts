import type { Words } from '../platform';
import type { Bit, Link } from '../routing/route';

/** A neighbour as its beacons describe it. A move makes a new one, so that routing's view changes only at a review. */
export interface Neighbour extends Link {
  /** Its neighbour list. */
  list: Words;
  /** It is heard well and hears us, whether or not it has room for us. Only such a mote can be a witness. */
  isMutual?: Bit;
}

/** It has echoed our clock, so its frames are live and not recordings. */
export const IS_VERIFIED = 1;
export const WANTS_ECHO = 2;
/** It has restarted in place. Its old list holds until it has found its neighbours again. */
export const IS_RESTARTING = 4;
export const IS_LINKED = 8;
export const IS_PLANAR = 16;
/** It is our parent or a child. */
export const IS_TREE_LINK = 32;

/**
 * All that a mote keeps about its neighbours, each in a fixed slot. They are columns and not objects because Espruino
 * spends 13 to 26 bytes on every property. There, reading slot -1 throws.
 */
export interface Records {
  /** 0 in a free slot. */
  readonly ids: Uint16Array;
  readonly peers: Neighbour[];
  readonly flags: Uint8Array;
  /** Our link state in the neighbour's list. */
  readonly statesThere: Uint8Array;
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
  /**
   * For the age rule: no step for a geocast that may be older. It rises when the link becomes, or stops being, linked
   * or planar, and when a message parked for this neighbour is folded.
   */
  readonly watermarks: Float64Array;
  /** When it last acked, mated or caused a step: the three ways in which it takes a message out of our queue. */
  readonly answeredAt: Float64Array;
  /** A full table gives up the neighbour with the highest cost. */
  readonly costs: Float64Array;
}

export function createRecords(size: number): Records {
  return {
    ids: new Uint16Array(size),
    peers: [],
    flags: new Uint8Array(size),
    statesThere: new Uint8Array(size),
    boots: new Uint16Array(size),
    clockOffsets: new Float64Array(size),
    lastClocks: new Float64Array(size),
    beaconNumbers: new Uint16Array(size),
    qualities: new Int8Array(size),
    windowTops: new Uint16Array(size),
    windows: new Int32Array(size),
    watermarks: new Float64Array(size),
    answeredAt: new Float64Array(size),
    costs: new Float64Array(size),
  };
}
