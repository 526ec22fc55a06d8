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

/** 3 to 12 corners in order, either way round. It may be concave. The network must have `polygons` set. */
export interface Polygon {
  corners: Point[];
}

export type AnyRegion = Region | Polygon;

/** WGS84 degrees. */
export interface LatLon {
  lat: number;
  lon: number;
}

export type Algorithm = 'sf' | 'spg' | 'sf+spg' | 'sf+spg+g' | 'tree';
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
  /** The most bundles that the send queue holds. On a board it also stops short of the end of memory. */
  maxQueue?: number;
  /** Metres. A mote ignores neighbours that say they are farther away, so that radios on a desk act out a layout. */
  maxRange?: number;
  /** Whether regions may be polygons. */
  polygons?: boolean;
  /** Keeps a spanning tree, rooted at the mote with this id, for the `tree` algorithm. */
  tree?: { root: number };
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
  /** Default `tree` in a network that has one, and otherwise `sf+spg+g`. */
  algorithm?: Algorithm;
  /** The links that the flood in the region uses. Default `all`. */
  flood?: FloodLinks;
  /** Tells each receiver where the source is, so that it can `reply`. */
  returnAddress?: boolean;
  /** With `tree`: the source gets one `receipt` event. */
  receipt?: boolean;
}

/** Names one geocast: its source's id, and a number that the source does not reuse within a lifetime. */
export interface GeocastId {
  source: number;
  serial: number;
}

/**
 * Bad arguments throw. These are the refusals that may pass if the application tries again later. A mote without
 * neighbours still delivers to itself, so it refuses only a region that it is outside of. It is `not-ready` after a
 * boot, a first fix or a move, until its links have held still for long enough that a geocast can travel.
 */
export type SendRefusal = 'queue-full' | 'rate-limit' | 'no-position' | 'no-neighbours' | 'not-ready';
export type SendResult = ({ ok: true } & GeocastId) | { ok: false; reason: SendRefusal };

export interface Delivery extends GeocastId {
  /** One byte a character. */
  payload: string;
  /** An upper bound on the time since the source sent it. */
  ageMs: number;
  /** This copy comes from a greedy fail-over, so another copy may have come, or may still come. */
  maybeRepeat: boolean;
  /** Where the source was, if it chose to say. */
  returnAddress?: Point;
}

/** What came back along the tree. */
export interface Receipt extends GeocastId {
  /** How many motes are known to have got the geocast. */
  delivered: number;
  /** Every branch answered, so `delivered` counts them all. */
  complete: boolean;
}

/** A mote's place in the tree. Boxes are in metres. */
export interface TreeStatus {
  /** Absent at the root and at a detached mote. */
  parent?: number;
  /** Absent at a detached mote. */
  depth?: number;
  /** Until the mote has joined and knows its whole subtree. Meanwhile geocasts go round it by `sf+spg+g`. */
  isForming?: boolean;
  children: { id: number; box: Rectangle }[];
  /** Round the mote, its children's boxes and its hole. */
  box: Rectangle;
  /** Where motes may be that have lost their way into the tree. */
  hole?: Rectangle;
}

export type MessageKind = 'flood' | 'L' | 'R' | 'greedy' | 'up' | 'down' | 'receipt';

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
  | 'bypassed' // a neighbour on a face stayed silent or refused, so the mote stepped into the face beyond their link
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
  | 'folded' // a parked bundle left the queue early, to make room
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
  receipt: Receipt;
  /** Two motes use this id. */
  conflict: number;
  /** What one of the application's listeners threw. */
  error: unknown;
}

export interface Mote {
  readonly settings: MoteSettings;
  readonly counters: Counters;
  /** `payload` holds one byte a character. */
  send(region: AnyRegion, payload: string, options?: SendOptions): SendResult;
  /** Reaches the source of a delivery alone, if it has not moved. Throws unless the delivery has a `returnAddress`. */
  reply(delivery: Delivery, payload: string, options?: SendOptions): SendResult;
  on<Name extends keyof MoteEvents>(name: Name, listener: (event: MoteEvents[Name]) => void): void;
  /** A copy of the send queue: all that the mote knows about geocasts. */
  queue(): QueueEntry[];
  /** Bundles in the queue, of at most `maxQueue`. */
  depth(): number;
  neighbours(): NeighbourInfo[];
  position(): Point | undefined;
  /** Throws outside the coordinate range. A real move makes the mote refuse the geocasts that are under way. */
  moveTo(position: Point): void;
  /** Present in a network that has a tree. */
  tree?(): TreeStatus;
  stop(): void;
}

/** The default export of a user's application file. It is called once, when the mote has started. */
export type Application = (mote: Mote) => void;
