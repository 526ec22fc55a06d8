import type { TraceEvent } from '../formats/trace/events';
import type { ClockReading } from './protocol';

const MAX_EVENTS = 1_000_000;

/** The types of which a mote's last event gives its status. */
const STATUS_TYPES = new Set<TraceEvent['type']>(['neighbours', 'tree', 'power', 'move', 'faults', 'error']);

/** Leaves out the first `count` events, but for those that still give each mote's status, and those to `keep`. */
export function foldPast(
  events: readonly TraceEvent[],
  count: number,
  keep?: (event: TraceEvent) => boolean,
): TraceEvent[] {
  const past = events.slice(0, count);
  const keyOf = ({ type, mote }: TraceEvent): string => `${type} ${mote}`;
  const latest = new Map<string, TraceEvent>();
  for (const event of past) if (STATUS_TYPES.has(event.type)) latest.set(keyOf(event), event);
  const current = new Set(latest.values());
  return [...past.filter((event) => current.has(event) || keep?.(event)), ...events.slice(count)];
}

/** The events that the server keeps for its pages. A testbed can be watched for ever, so the oldest make room. */
export class EventLog {
  /** Replaced by a new array when old events are left out. Readers then start again. */
  events: TraceEvent[] = [];
  clock?: ClockReading;
  private readonly listeners = new Set<() => void>();

  constructor(private readonly maxEvents = MAX_EVENTS) {}

  readonly add = (event: TraceEvent): void => {
    if (this.events.push(event) > this.maxEvents) this.forget(this.maxEvents / 2);
    for (const listener of this.listeners) listener();
  };

  setClock(clock: ClockReading): void {
    this.clock = clock;
    for (const listener of this.listeners) listener();
  }

  /** A simulation that runs fast fills the log with beacons, which must not push its geocasts out. */
  forget(count: number): void {
    const isKept = (event: TraceEvent, at: number): boolean =>
      at >= count || !(event.type === 'packet' && event.beacon);
    const thinned = this.events.filter(isKept);
    const isEnough = this.events.length - thinned.length >= count / 2;
    this.events = isEnough ? thinned : foldPast(this.events, count);
  }

  /** Returns a function that stops the calls. */
  onGrowth(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}
