import type { GeocastId } from '../api';
import { areaOf } from '../geometry/area';
import type { Words } from '../platform';
import { KIND_SHIFT, PEER_BITS } from '../routing/message';
import type { Route } from '../routing/route';

// The eight words of a header that are the same at every hop. Messages can be mates only if their keys are equal, so
// the queue keeps a key as its 16 bytes and compares it as one string.

/** The source's id, below the mode. */
export const KEY_SOURCE = 0;
/** Two flags above the serial, which is five bits of the source's boot count and nine of sequence. */
export const KEY_SERIAL = 1;
export const FAIL_OVER = 0x8000;
export const HAS_ENVELOPE = 0x4000;
export const SERIAL_BITS = 0x3fff;
export const SEQUENCE_BITS = 0x1ff;
export const BOOT_SHIFT = 9;
/** The bytes before the anchor's x and y, which follow the region's four words. */
export const KEY_BYTES_BEFORE_ANCHOR = 12;

export function routeOf(key: Words): Route {
  return {
    mode: key[KEY_SOURCE] >> KIND_SHIFT,
    area: areaOf(key[2], key[3], key[4], key[5]),
    anchor: { x: key[6], y: key[7] },
  };
}

/** `details`, with the name of the geocast added. */
export function identify<Details>(key: Words, details: Details): GeocastId & Details {
  return Object.assign({ source: key[KEY_SOURCE] & PEER_BITS, serial: key[KEY_SERIAL] & SERIAL_BITS }, details);
}

// With `HAS_ENVELOPE`, the payload begins with three words: the one mote that it is for, or 0; then the source's x and
// y, or 0 and 0. If the first word has `HAS_POLYGON`, a count and the corners come next.

export const ENVELOPE_BYTES = 6;
export const HAS_POLYGON = 0x8000;
