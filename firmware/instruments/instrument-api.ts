// @keep-property-names
// What the host and an instrument on a board say to each other. Readings are arrays, since a console may be slow.
// Times are the board's own. An experiment's frames carry its label, so that a late one does not count for the next.
import type { Point, Region, SendOptions, SendResult } from '../api';

export const LABEL_BYTES = 4;
/** A listener keeps one bit for each probe of a burst, in a small integer. */
export const MAX_BURST = 30;

export type SurveyReading = [
  readAtMs: number,
  probesLeft: number,
  probesHeard: number,
  meanDbm: number | null,
  refilledInMs: number,
];

export interface SurveyInstrument {
  /** Forgets what was heard, and counts the probes with this label. */
  listenFor(label: string): void;
  sendProbes(probes: number, probeBytes: number): void;
  reading(): SurveyReading;
}

/** A flooded copy has the serial -1. */
export type Sighting = [serial: number, seenAtMs: number, maybeRepeat: boolean];

/** The lists hold what is new since the last reading. */
export type TrialReading = [
  readAtMs: number,
  isUnderWay: boolean,
  frameLengths: number[],
  beaconLengths: number[],
  Sighting[],
];

export interface TrialInstrument {
  /**
   * Starts to record, for a geocast from this source. Gives the mote's position. With `near`, a flood is taken only
   * from those motes, as `maxRange` does for geocasts.
   */
  beginTrial(label: string, source: number, near: number[] | null): Point | undefined;
  sendGeocast(region: Region, payloadBytes: number, options: SendOptions): [sentAtMs: number, SendResult];
  /** Gives the time at which it was asked. */
  sendFlood(floodBytes: number, relayJitterFrames: number): number;
  reading(): TrialReading;
  endTrial(): void;
}
