import type { Region } from '../../../firmware/api';

/** A recorded mote draws this every time, so that it does the same in Node and on the interpreter. */
export const FIXED_RANDOM = 0.5;

/** Recordings begin on a mote's second day, since small times would take less memory. */
export const START_MS = 86400000;

/** As long as a real one. */
export const bleAddress = (id: number): string => 10 + id + ':00:00:00:00:00 random';

/** One thing that happens to a mote: a timer fires, it hears something, or its application sends. */
export interface Input {
  at: number;
  /** Timers are numbered from 1 as they are started. */
  timer?: number;
  /** Base64. */
  heard?: string;
  from?: number;
  region?: Region;
  payload?: string;
}
