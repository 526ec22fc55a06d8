import { setTimeout as sleep } from 'node:timers/promises';

export interface Timer {
  cancel(): void;
}

/** The time of one testbed, in milliseconds from its start. */
export interface Clock {
  now(): number;
  after(delayMs: number, callback: () => void): Timer;
  /** Lets this much time pass. Rejects with what a timer's callback throws. */
  advance(durationMs: number): Promise<void>;
  /** Cancels every timer, and ends an `advance` that is under way. */
  close(): void;
}

class VirtualTimer implements Timer {
  constructor(
    readonly dueMs: number,
    readonly order: number,
    public callback: (() => void) | undefined,
  ) {}

  cancel(): void {
    this.callback = undefined;
  }

  precedes(other: VirtualTimer): boolean {
    return this.dueMs < other.dueMs || (this.dueMs === other.dueMs && this.order < other.order);
  }
}

/** Jumps from timer to timer. Timers that are due together fire in the order they were set, so runs repeat. */
export class VirtualClock implements Clock {
  private nowMs = 0;
  private timersSet = 0;
  private heap: VirtualTimer[] = [];

  now(): number {
    return this.nowMs;
  }

  after(delayMs: number, callback: () => void): Timer {
    const timer = new VirtualTimer(this.nowMs + Math.max(0, delayMs), this.timersSet++, callback);
    const { heap } = this;
    let index = heap.length;
    while (index > 0 && timer.precedes(heap[(index - 1) >> 1])) {
      heap[index] = heap[(index - 1) >> 1];
      index = (index - 1) >> 1;
    }
    heap[index] = timer;
    return timer;
  }

  /** `advance`, for callers that have no need to wait. */
  run(durationMs: number): void {
    const endMs = this.nowMs + durationMs;
    while (this.heap.length > 0 && this.heap[0].dueMs <= endMs) {
      const timer = this.takeEarliest();
      this.nowMs = timer.dueMs;
      timer.callback?.();
    }
    this.nowMs = endMs;
  }

  async advance(durationMs: number): Promise<void> {
    this.run(durationMs);
  }

  close(): void {
    this.heap = [];
  }

  private takeEarliest(): VirtualTimer {
    const { heap } = this;
    const earliest = heap[0];
    const last = heap.pop() as VirtualTimer;
    if (heap.length === 0) return earliest;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && heap[child + 1].precedes(heap[child])) child++;
      if (!heap[child].precedes(last)) break;
      heap[index] = heap[child];
      index = child;
    }
    heap[index] = last;
    return earliest;
  }
}

export class RealClock implements Clock {
  private readonly startMs = performance.now();
  private readonly pending = new Set<NodeJS.Timeout>();
  private readonly closed = new AbortController();
  private readonly thrown: unknown[] = [];

  now(): number {
    return performance.now() - this.startMs;
  }

  after(delayMs: number, callback: () => void): Timer {
    const timeout = setTimeout(() => {
      this.pending.delete(timeout);
      try {
        callback();
      } catch (error) {
        this.thrown.push(error);
      }
    }, delayMs);
    this.pending.add(timeout);
    return {
      cancel: () => {
        clearTimeout(timeout);
        this.pending.delete(timeout);
      },
    };
  }

  async advance(durationMs: number): Promise<void> {
    await sleep(durationMs, undefined, { signal: this.closed.signal }).catch(() => undefined);
    if (this.thrown.length > 0) throw this.thrown.shift();
  }

  close(): void {
    this.pending.forEach((timeout) => clearTimeout(timeout));
    this.pending.clear();
    this.closed.abort();
  }
}
