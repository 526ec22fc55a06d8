const COUNTS = [
  'runs',
  'geocasts',
  'frames',
  'flaggedRepeats',
  // Targets that are running and connected to the source.
  'reachable',
  'reached',
  // The same two, of the targets that did not restart meanwhile.
  'stayedUp',
  'reachedOfStayedUp',
  'receiptsAsked',
  'completeReceipts',
  // Targets that stayed up and were missed, although the receipt said "complete".
  'missedUnnoticed',
] as const;

/** Each of these breaks a promise unless it is 0. */
export const BREACHES = [
  'repeatedSteps',
  'duplicates',
  // To a mote outside the region, or with another geocast's payload.
  'wrongDeliveries',
  'leftInQueues',
  // In a unit-disk network that has held still.
  'missedAtRest',
  // A second receipt, or a count that is too high, or too low in a complete one.
  'wrongReceipts',
] as const;

/** Geocasts in a row that one target missed, and the time from the first of them to the last. */
export interface Outage {
  geocasts: number;
  minutes: number;
}

/** Sums over runs. */
export interface Tally extends Record<(typeof COUNTS | typeof BREACHES)[number], number> {
  longestOutage?: Outage;
  /** In a soak: until a source that had refused took the geocast. */
  longestWaitMs: number;
}

export function emptyTally(): Tally {
  return { ...Object.fromEntries([...COUNTS, ...BREACHES].map((name) => [name, 0])), longestWaitMs: 0 } as Tally;
}

export function longer(a: Outage | undefined, b: Outage | undefined): Outage | undefined {
  return !a || (b && b.minutes > a.minutes) ? b : a;
}

export function addTo(total: Tally, more: Tally): Tally {
  for (const name of [...COUNTS, ...BREACHES]) total[name] += more[name];
  total.longestOutage = longer(total.longestOutage, more.longestOutage);
  total.longestWaitMs = Math.max(total.longestWaitMs, more.longestWaitMs);
  return total;
}
