// @keep-property-names
// What an application sees.

/** Metres in the network's local plane: x to the east, y to the north. */
export interface Point {
  x: number;
  y: number;
}

export interface Circle extends Point {
  radius: number;
}

/** Two opposite corners, in either order. */
export interface Rectangle {
  x1: number;
  y1: number;
  x2: number;
  y2: number;
}

/** In metres. The border belongs to the region. */
export type Region = Circle | Rectangle;

/** WGS84 degrees. */
export interface LatLon {
  lat: number;
  lon: number;
}

export type Algorithm = 'sf' | 'spg' | 'sf+spg' | 'sf+spg+g';
export type FloodLinks = 'all' | 'planar';

/** Alike on every mote of one network. */
export interface NetworkSettings {
  /** 0 to 65535, default 0. Frames of any other network are ignored. */
  network?: number;
  /** The size of one coordinate step, default 0.1. Positions lie within 32,767 steps of `centre`. */
  unitMetres?: number;
  /** The middle of the coordinate range, default 0,0. */
  centre?: Point;
  /** Where the plane's 0,0 is on Earth. Needed for GPS and for regions in latitude and longitude. */
  origin?: LatLon;
  /** How long a geocast may travel, in frame times of the radio. */
  lifetimeFrames?: number;
  /** The beacon interval once nothing changes, in frame times of the radio. */
  slowBeaconFrames?: number;
  maxNeighbours?: number;
  /** The most bundles that the send queue holds. */
  maxQueue?: number;
}

export interface MoteSettings extends NetworkSettings {
  /** 1 to 16383, unique in the network. */
  id: number;
  /** Must grow by one at every start; taken modulo 65536. */
  boot: number;
  /** Left out on a mote that waits for a GPS fix. */
  position?: Point;
}

export interface SendOptions {
  /** Default `sf+spg+g`. */
  algorithm?: Algorithm;
  /** The links that the flood in the region uses. Default `all`. */
  flood?: FloodLinks;
}

/** Names one geocast: its source's id, and a number that the source does not reuse within a lifetime. */
export interface GeocastId {
  source: number;
  serial: number;
}

/**
 * Bad arguments throw. These are the refusals that may pass if the application tries again later. A mote without
 * neighbours still delivers to itself, so it refuses only a region that it is outside of.
 */
export type SendRefusal = 'queue-full' | 'rate-limit' | 'no-position' | 'no-neighbours';
export type SendResult = ({ ok: true } & GeocastId) | { ok: false; reason: SendRefusal };

export interface Delivery extends GeocastId {
  /** One byte a character. */
  payload: string;
  /** An upper bound on the time since the source sent it. */
  ageMs: number;
  /** This copy comes from a greedy fail-over, so another copy may have come, or may still come. */
  maybeRepeat: boolean;
}

export type MessageKind = 'flood' | 'L' | 'R' | 'greedy';

/** One message in the send queue. */
export interface QueueEntry extends GeocastId {
  to: number;
  kind: MessageKind;
  /** Silent, without its payload, and waiting only for its mate. */
  parked: boolean;
}

export interface NeighbourInfo extends Point {
  id: number;
  /** Good in both directions. */
  linked: boolean;
  planar: boolean;
}

/** What a mote can do about a geocast. Each has a counter, and each is a `decision` event. */
export type Outcome =
  | 'started' // the application's `send` was taken
  | 'stepped' // a message had no mate, so the mote took a step
  | 'mated' // a message cancelled its mate
  | 'acked' // a neighbour confirmed a message
  | 'parked' // a message was given up on
  | 'failedOver' // the greedy next hop failed, so the mote became the anchor
  | 'bypassed' // a neighbour on a face stayed silent, so the mote stepped into the face beyond their link
  | 'expired' // a parked message left the queue at the end of the lifetime
  | 'refusedFull' // no room in the queue
  | 'refusedOld' // past its lifetime
  | 'refusedChanged' // the age rule
  | 'refusedStray'; // this mote would never send its mate

export type CounterName =
  | Outcome
  | 'delivered'
  | 'frames' // data, retries and acks
  | 'beacons'
  | 'retries'
  | 'repeats' // a retry of a bundle that was already handled
  | 'sendRefused'
  | 'droppedBad' // malformed, corrupted, forged or from another network
  | 'droppedLate' // late, out of order or replayed
  | 'droppedUnknown' // from a mote that is not a neighbour
  | 'tableFull' // a neighbour was turned away or evicted
  | 'conflicts'
  | 'appErrors';

/** A counter that is still zero is absent, to save memory. */
export type Counters = Partial<Record<CounterName, number>>;

export interface Decision extends GeocastId {
  outcome: Outcome;
  /** The messages that this is about: received from `peer` (stepped, mated, refused) or queued for it (the rest). */
  messages: { peer: number; kind: MessageKind }[];
}

export interface MoteEvents {
  delivery: Delivery;
  decision: Decision;
  /** Two motes use this id. */
  conflict: number;
  /** What one of the application's listeners threw. */
  error: unknown;
}

export interface Mote {
  readonly settings: MoteSettings;
  readonly counters: Counters;
  /** `payload` holds one byte a character. */
  send(region: Region, payload: string, options?: SendOptions): SendResult;
  on<Name extends keyof MoteEvents>(name: Name, listener: (event: MoteEvents[Name]) => void): void;
  /** A copy of the send queue: all that the mote knows about geocasts. */
  queue(): QueueEntry[];
  /** Bundles in the queue, of at most `maxQueue`. */
  depth(): number;
  neighbours(): NeighbourInfo[];
  position(): Point | undefined;
  /** Throws outside the coordinate range. A real move makes the mote refuse the geocasts that are under way. */
  moveTo(position: Point): void;
  stop(): void;
}

/** The default export of a user's application file. It is called once, when the mote has started. */
export type Application = (mote: Mote) => void;
