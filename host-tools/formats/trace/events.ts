import type { Algorithm, FloodLinks, LatLon, MessageKind, Outcome, Region } from '../../../firmware/api';
import type { Site } from '../layout/types';

// A trace is JSON Lines: a header, then events in order of time. Motes go by the layout's ids throughout.

export const TRACE_VERSION = 1;

export interface TraceHeader {
  format: 'geocast-trace';
  version: typeof TRACE_VERSION;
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
      region: Region;
      /** UTF-8, decoded. */
      text: string;
      algorithm: Algorithm;
      flood: FloodLinks;
      /** Who is in the region by the firmware's rounded coordinates. */
      inRegion?: string[];
    }
  /** A data, retry or ack frame. Beacons are not traced. A frame of acks alone has no geocast. */
  | { type: 'frame'; bytes: number; geocast?: GeocastName; messages: TracedMessage[]; acks: string[]; anchor?: string }
  /** `queue` is the mote's whole send queue just after, where the mote can tell it. */
  | { type: 'decision'; geocast: GeocastName; outcome: Outcome; messages: TracedMessage[]; queue?: TracedQueueEntry[] }
  | { type: 'delivery'; geocast: GeocastName; text: string; maybeRepeat: boolean }
  | { type: 'power'; on: boolean }
  | { type: 'conflict'; id: string }
  /** What the application printed or threw. */
  | { type: 'print'; text: string };

export type TraceEvent = { atMs: number; mote: string } & TraceEventBody;

export interface Trace {
  header: TraceHeader;
  events: TraceEvent[];
}
