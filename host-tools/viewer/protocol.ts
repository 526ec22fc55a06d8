import type { Algorithm, AnyRegion, FloodLinks } from '../../firmware/api';
import type { Trace, TraceEvent, TraceHeader } from '../formats/trace/events';

// What passes between the viewer's server and its page.

export interface ViewInfo {
  kind: 'simulation' | 'live' | 'trace';
  title: string;
  header: TraceHeader;
  /** What only some networks have or can do. */
  features?: { tree?: boolean; polygons?: boolean; move?: boolean; application?: boolean; pins?: boolean };
  /** What the send form starts with. */
  algorithm?: Algorithm;
}

/** A simulation's time. */
export interface ClockReading {
  nowMs: number;
  /** How many times faster than the host's it is meant to run; 0 while it stands still. */
  speed: number;
  /** Why the simulation has ended, if it has. */
  failure?: string;
}

/** `GET /events` answers with JSON Lines: a `ViewInfo`, then for as long as it is open, batches of events. */
export interface EventBatch {
  events: TraceEvent[];
  /** More events are already waiting. */
  more: boolean;
  clock?: ClockReading;
}

export interface SendRequest {
  from: string;
  region: AnyRegion;
  text: string;
  algorithm: Algorithm;
  flood: FloodLinks;
  returnAddress?: boolean;
  receipt?: boolean;
}

/** The body of each `POST /<name>`. Positions and regions are in metres. All but `send` need a simulation. */
export interface Commands {
  send: SendRequest;
  power: { mote: string; on: boolean };
  move: { mote: string; x: number; y: number };
  pin: { mote: string; pin: string; level: number };
  clock: { speed: number };
}

/** What a report holds in place of a server. */
export interface EmbeddedTrace extends Trace {
  title: string;
}
