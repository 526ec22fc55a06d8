import type { Algorithm, FloodLinks, Region } from '../../firmware/api';
import type { Trace, TraceEvent, TraceHeader } from '../formats/trace/events';

// What passes between the viewer's server and its page.

export interface ViewInfo {
  kind: 'simulation' | 'live' | 'trace';
  title: string;
  header: TraceHeader;
}

/** `GET /events` answers with JSON Lines: a `ViewInfo`, then for as long as it is open, batches of events. */
export interface EventBatch {
  events: TraceEvent[];
  /** More events are already waiting. */
  more: boolean;
}

/** The body of `POST /send`. The region is in metres. */
export interface SendRequest {
  from: string;
  region: Region;
  text: string;
  algorithm: Algorithm;
  flood: FloodLinks;
}

/** What a report holds in place of a server. */
export interface EmbeddedTrace extends Trace {
  title: string;
}
