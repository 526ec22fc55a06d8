import type { Algorithm, FloodLinks, Receipt, SendRefusal } from '../../firmware/api';
import { type ApplicationError, describeError } from '../image/application-error';
import type { RadioUse } from './energy';
import type { MoteResources } from './motes';

const LISTED_IDS = 20;

export interface Traffic {
  frames: number;
  bytes: number;
}

/** One delivery to a mote's application. `atMs` counts from the geocast's start. */
export interface Arrival {
  mote: string;
  atMs: number;
  maybeRepeat: boolean;
}

/** One error of one mote's application, which it first threw at the testbed's time `atMs`. */
export interface ReportedError extends ApplicationError {
  mote: string;
  atMs: number;
  count: number;
}

/** What `geocast send --json` prints. `frames` and `bytes` are data, retries and acks. Motes go by the layout's ids. */
export interface GeocastReport extends Traffic {
  source: string;
  algorithm: Algorithm;
  flood: FloodLinks;
  /** Present if the source did not take the geocast. */
  refused?: SendRefusal;
  /** Present if the source was not ready at first: how long it took. The other figures count from then. */
  waitedMs?: number;
  inRegion: string[];
  /** The motes in the region that are running and connected to the source. */
  reachable: string[];
  delivered: string[];
  /** Every mote in the region that did not get it. */
  missed: { id: string; why: string }[];
  /** Deliveries to a mote that already had it, other than the ones below. The protocol promises 0. */
  duplicates: number;
  /** Second copies from a greedy fail-over, where the application was told that one may be a repeat. */
  flaggedRepeats: number;
  /** Beacons from the geocast's start until the queues had emptied. */
  beacons: Traffic;
  /** Until the last mote's first delivery; 0 if there was none. */
  latencyMs: number;
  leftInQueues: number;
  /** The motes that the run itself switched off, for good or for a moment. */
  killed?: string[];
  rebooted?: string[];
  /** If one was asked for: the source's receipt, and when it came, or null if none did. */
  receipt?: (Pick<Receipt, 'delivered' | 'complete'> & { latencyMs: number }) | null;
  /** What applications have thrown and printed since the last report, if anything. */
  errors?: ReportedError[];
  prints?: { mote: string; atMs: number; text: string }[];
  /** By mote, over the same time as `beacons`. */
  energy?: Record<string, RadioUse>;
  /** By mote, for those that are emulated: the worst since the testbed started. */
  resources?: Record<string, MoteResources>;
}

type Tallied = 'delivered' | 'missed' | 'duplicates' | 'flaggedRepeats' | 'latencyMs';

/** The part of a report that follows from the deliveries. `order` lists every mote, and sets the order of the ids. */
export function tallyArrivals(
  arrivals: readonly Arrival[],
  order: readonly string[],
  inRegion: readonly string[],
  whyMissed: (id: string) => string,
): Pick<GeocastReport, Tallied> {
  const byMote = new Map<string, Arrival[]>();
  for (const arrival of arrivals) byMote.set(arrival.mote, [...(byMote.get(arrival.mote) ?? []), arrival]);
  let duplicates = 0;
  let latencyMs = 0;
  for (const copies of byMote.values()) {
    duplicates += Math.max(0, copies.filter((copy) => !copy.maybeRepeat).length - 1);
    latencyMs = Math.max(latencyMs, copies[0].atMs);
  }
  return {
    delivered: order.filter((id) => byMote.has(id)),
    missed: inRegion.filter((id) => !byMote.has(id)).map((id) => ({ id, why: whyMissed(id) })),
    duplicates,
    flaggedRepeats: arrivals.length - byMote.size - duplicates,
    latencyMs: Math.round(latencyMs * 10) / 10,
  };
}

/** A timer can throw the same error for ever, so each is listed once. */
export function tallyErrors(errors: readonly Omit<ReportedError, 'count'>[]): ReportedError[] {
  const distinct = new Map<string, ReportedError>();
  for (const error of errors) {
    const key = JSON.stringify([error.mote, error.message, error.file, error.line]);
    const known = distinct.get(key);
    if (known) known.count++;
    else distinct.set(key, { ...error, count: 1 });
  }
  return [...distinct.values()];
}

/** One line for each error, with the motes that threw it. */
export function errorLines(errors: readonly (ApplicationError & { mote: string })[]): string[] {
  const motesByError = new Map<string, Set<string>>();
  for (const error of errors) {
    const text = describeError(error);
    motesByError.set(text, (motesByError.get(text) ?? new Set<string>()).add(error.mote));
  }
  return [...motesByError].map(([text, motes]) => {
    return `the application of ${motes.size === 1 ? 'mote' : 'motes'} ${abridged([...motes])} threw: ${text}`;
  });
}

export function abridged(ids: readonly string[]): string {
  const more = ids.length - LISTED_IDS;
  return ids.slice(0, LISTED_IDS).join(', ') + (more > 0 ? ` and ${more.toLocaleString('en')} more` : '');
}

export function reachedAll(report: GeocastReport): boolean {
  const delivered = new Set(report.delivered);
  return !report.refused && report.reachable.every((id) => delivered.has(id));
}
