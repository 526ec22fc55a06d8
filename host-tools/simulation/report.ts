import type { Algorithm, FloodLinks, SendRefusal } from '../../firmware/api';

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

/** What `geocast send --json` prints. `frames` and `bytes` are data, retries and acks. Motes go by the layout's ids. */
export interface GeocastReport extends Traffic {
  source: string;
  algorithm: Algorithm;
  flood: FloodLinks;
  /** Present if the source did not take the geocast. */
  refused?: SendRefusal;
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

export function reachedAll(report: GeocastReport): boolean {
  const delivered = new Set(report.delivered);
  return report.reachable.every((id) => delivered.has(id));
}
