import type { TraceEvent } from '../formats/trace/events';

const MAX_EVENTS = 1_000_000;

/** Leaves out the first `count` events, but for those that still say how each mote stands after them. */
export function foldPast(events: readonly TraceEvent[], count: number): TraceEvent[] {
  const standing = new Map<string, TraceEvent>();
  for (const event of events.slice(0, count)) {
    if (event.type === 'neighbours' || event.type === 'power') standing.set(event.mote, event);
  }
  return [...[...standing.values()].sort((a, b) => a.atMs - b.atMs), ...events.slice(count)];
}

/** The events that the server keeps for its pages. A testbed can be watched for ever, so the oldest make room. */
export class EventLog {
  /** Replaced by a new array when old events are left out. Readers then start again. */
  events: TraceEvent[] = [];
  private readonly listeners = new Set<() => void>();

  constructor(private readonly maxEvents = MAX_EVENTS) {}

  readonly add = (event: TraceEvent): void => {
    if (this.events.push(event) > this.maxEvents) this.forget(this.maxEvents / 2);
    for (const listener of this.listeners) listener();
  };

  forget(count: number): void {
    this.events = foldPast(this.events, count);
  }

  /** Returns a function that stops the calls. */
  onGrowth(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}
