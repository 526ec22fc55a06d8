// Every limit and every timer of the protocol. Times are in ticks unless their names say otherwise.

export const TICKS_PER_FRAME = 4;

export const MAX_ID = 16383;
export const DEFAULT_UNIT_METRES = 0.1;
/** Coordinates lie within this many steps of the network's centre. */
export const MAX_STEPS = 32767;
export const MAX_RADIUS_STEPS = 65535;

export const DEFAULT_NEIGHBOURS = 16;
/** On a unit disk, the links that keep a network connected number at most six a mote. */
export const MIN_NEIGHBOURS = 6;
export const MAX_NEIGHBOURS = 40;

export const DEFAULT_QUEUE = 24;
export const MAX_QUEUE = 64;
/** Past this many bundles, the queue grows only while `RESERVED_VARIABLES` of the interpreter's are free. */
export const BUNDLES_ALWAYS_ALLOWED = 2;
/** 300 for the application, and the rest for a full input queue of scan reports, half-heard frames and a job. */
export const RESERVED_VARIABLES = 950;

export const DEFAULT_LIFETIME_FRAMES = 4000;
export const MIN_LIFETIME_FRAMES = 50;
/** An age must fit in 16 bits of ticks. */
export const MAX_LIFETIME_FRAMES = 16000;

export const DEFAULT_SLOW_BEACON_FRAMES = 2048;
export const MIN_SLOW_BEACON_FRAMES = 50;
export const MAX_SLOW_BEACON_FRAMES = 8192;

export const MAX_PAYLOAD_BYTES = 128;

export const MAX_CORNERS = 12;

/** For the envelope and the payload, after the header, the longer tag, and an L and an R for every neighbour. */
export function payloadRoomBytes(maxNeighbours: number): number {
  return 223 - 4 * maxNeighbours;
}

/** `envelopeBytes` is 6 with a return address and in a reply, and with a polygon 8 and 4 for each corner. */
export function maxPayloadBytes(maxNeighbours: number, envelopeBytes = 0): number {
  return Math.min(MAX_PAYLOAD_BYTES, payloadRoomBytes(maxNeighbours) - envelopeBytes);
}

/** Half the range of the clock bits in a frame. */
export const MAX_LATE = 256;
/** Two motes' clocks may differ in rate by one part in this many. */
export const CLOCK_TOLERANCE = 1024;

/** How many of a neighbour's bundle numbers are remembered. They are the bits of one small integer. */
export const WINDOW_BUNDLES = 30;
export const MAX_REPLIES = 16;
export const MAX_TRIES = 14;
/** For a neighbour that has let a message run out of tries, until it is heard again. */
export const SUSPECT_TRIES = 2;
/**
 * After this many tries, a face walk goes round a silent neighbour while the retries go on. With fewer, walks
 * fork at links that are only weak.
 */
export const BYPASS_TRIES = 12;
/** The longest wait before a new bundle leaves, for each mote that may be answering the same frame. */
export const FORWARD_JITTER = 6;
/**
 * A reply waits from one to two times this long for a frame to ride on. Hops of one message come one after another, so
 * they are answered and retried soon. A wide bundle has many answers, which save frames by waiting.
 */
export const REPLY_DELAY = 5;
export const REPLY_DELAY_PER_MESSAGE = 5;
export const RETRY_DELAY = 20;
export const RETRY_DELAY_PER_MESSAGE = 15;
/** At random, a retry waits up to this share of that delay longer, times the square of the tries so far. */
export const RETRY_BACK_OFF = 0.1;

/** Link quality gains this for a beacon heard and loses 1 for a beacon missed, so it drifts up above 25 % delivery. */
export const QUALITY_GAIN = 3;
export const QUALITY_UP = 8;
export const QUALITY_MAX = 48;
export const FAST_BEACON = 32;
export const FAST_BEACON_PER_NEIGHBOUR = 20;
export const BEACON_SLOWDOWN = 1.5;
export const MAX_ECHOES = 4;
/** A mote may send after no news for a crowded neighbour's fast beacon interval, and this many of its own. */
export const READY_QUIET = FAST_BEACON + FAST_BEACON_PER_NEIGHBOUR * DEFAULT_NEIGHBOURS;
export const READY_FAST_BEACONS = 1;
/** How many links one job of a review looks for witnesses to. */
export const LINKS_PER_JOB = 3;
/** In slow beacon intervals: of silence, and of silence after a bundle's retries ran out. */
export const EXPIRY_BEACONS = 10;
export const SUSPECT_EXPIRY_BEACONS = 3;
/** Beacons move neighbours' windows along, so one goes out long before bundle numbers can come round again. */
export const BUNDLES_PER_BEACON = 256;
