import type {
  Algorithm,
  AnyRegion,
  FloodLinks,
  LatLon,
  MessageKind,
  Outcome,
  Rectangle,
  SendRefusal,
} from '../../../firmware/api';
import type { Site } from '../layout/types';

// A trace is JSON Lines: a header, then events in order of time. Motes go by the layout's ids throughout.

/** Version 2 adds events, polygons and the tree, and changes nothing of version 1. */
export const TRACE_VERSION = 2;

/** No coordinate in a trace is larger. */
export const FARTHEST_METRES = 1e9;

export interface TraceHeader {
  format: 'geocast-trace';
  version: 1 | typeof TRACE_VERSION;
  /** Where the motes are at the start. */
  sites: Site[];
  origin?: LatLon;
}

/** The same for every event of one geocast: its source's id, `#`, and its serial. */
export type GeocastName = string;

export interface TracedMessage {
  peer: string;
  kind: MessageKind;
}

export interface TracedQueueEntry extends TracedMessage {
  geocast: GeocastName;
  parked: boolean;
}

export type TraceEventBody =
  | { type: 'neighbours'; linked: string[]; planar: string[] }
  | {
      type: 'send';
      geocast: GeocastName;
      region: AnyRegion;
      /** UTF-8, decoded. */
      text: string;
      algorithm: Algorithm;
      flood: FloodLinks;
      returnAddress?: boolean;
      receipt?: boolean;
      /** Who is in the region by the firmware's rounded coordinates. */
      inRegion?: string[];
      /** Of a reply, which no other mote delivers. */
      recipient?: string;
      /** In a simulation: the mote's application sent it, and not the host. */
      byApplication?: boolean;
    }
  /** The mote did not take a geocast. A run of refusals for one reason is told once. */
  | { type: 'refusal'; reason: SendRefusal }
  /** A data, retry or ack frame. A frame of acks alone has no geocast. */
  | { type: 'frame'; bytes: number; geocast?: GeocastName; messages: TracedMessage[]; acks: string[]; anchor?: string }
  /** `queue` is the mote's whole send queue just after, where the mote can tell it. */
  | { type: 'decision'; geocast: GeocastName; outcome: Outcome; messages: TracedMessage[]; queue?: TracedQueueEntry[] }
  | { type: 'delivery'; geocast: GeocastName; text: string; maybeRepeat: boolean }
  | { type: 'receipt'; geocast: GeocastName; delivered: number; complete: boolean }
  /** A mote's place in the tree. The root has no parent, and a detached mote no depth either. */
  | {
      type: 'tree';
      parent?: string;
      depth?: number;
      box: Rectangle;
      children: { id: string; box: Rectangle }[];
      hole?: Rectangle;
    }
  /**
   * In a simulation: a packet of this mote has just ended. A BLE frame takes several. In a file, beacons are
   * traced only while data is on the air.
   */
  | { type: 'packet'; airtimeMs: number; beacon?: boolean; heard: string[]; collided: string[] }
  | { type: 'power'; on: boolean; replaced?: boolean }
  | { type: 'move'; x: number; y: number; z?: number }
  | { type: 'conflict'; id: string }
  /** On a live testbed: all that is now wrong with the board. While it is `offline`, its console reports nothing. */
  | { type: 'faults'; faults: string[]; offline?: boolean }
  /** What the application printed; in version 1, also what it threw. */
  | { type: 'print'; text: string }
  | { type: 'error'; message: string; file?: string; line?: number };

export type TraceEvent = { atMs: number; mote: string } & TraceEventBody;

export interface Trace {
  header: TraceHeader;
  events: TraceEvent[];
}
