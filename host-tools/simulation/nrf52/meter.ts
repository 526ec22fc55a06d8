import type { Chip } from './chip';
import { ERROR_FLAGS, type Interpreter } from './interpreter';
import { RAM_START } from './memory-map';
import type { VariablePool } from './variables';

/** A stretch of work that the interpreter does not break off. */
export interface Job {
  /**
   * `event` is a queued callback, such as an advert's. `timer` is also the taking of anything from the input queue,
   * which for serial data includes its callback. `loop` is the interpreter's own work between the two.
   */
  cause: 'boot' | 'timer' | 'event' | 'loop';
  startMs: number;
  /** With the interrupts that fell in it. */
  durationMs: number;
  stackBytes: number;
  variables: number;
}

const COUNT_EVERY_MS = 0.9;
const PAINT = 0xdeadbeef;
const OUT_OF_MEMORY = 1 << ERROR_FLAGS.indexOf('MEMORY');

/**
 * Measures a chip from outside. Variables are counted about once a millisecond. The stack is painted, and its
 * depth is where the paint ends. Espruino's busy indicator marks the start of each job, but for queued callbacks, which
 * run in a batch: those are seen to leave their queue.
 */
export class Meter {
  onJob?: (job: Job) => void;
  peakVariables = 0;
  peakStackBytes = 0;
  longestJobMs = 0;
  private job: Job;
  private jobBusyMs = 0;
  private countedAtBusyMs = 0;
  private start = { nowMs: 0, busyMs: 0 };
  private flags = 0;
  private eventQueue = 0;
  private nextEvent = 0;
  /** What the testbed's own listeners hold, which is left out of the counts. */
  private ownVariables = 0;
  private readonly stack: Uint32Array;

  constructor(
    private readonly chip: Chip,
    private readonly pool: VariablePool,
    private readonly interpreter: Interpreter,
  ) {
    const { buffer, byteOffset } = chip.ram;
    const { stackEnd } = interpreter;
    this.stack = new Uint32Array(buffer, byteOffset + stackEnd - RAM_START, (chip.stackTop - stackEnd) >> 2).fill(
      PAINT,
    );
    this.job = { cause: 'boot', startMs: chip.nowMs, durationMs: 0, stackBytes: 0, variables: 0 };
  }

  get totalStackBytes(): number {
    return this.stack.byteLength;
  }

  get isOutOfMemory(): boolean {
    return (this.flags & OUT_OF_MEMORY) !== 0;
  }

  get errorFlags(): string[] {
    return ERROR_FLAGS.filter((_, bit) => this.flags & (1 << bit));
  }

  /** The share of the time up to `nowMs` that the processor has run, from the end of the boot. */
  load(nowMs: number): number {
    const elapsedMs = Math.max(nowMs, this.chip.nowMs) - this.start.nowMs;
    return elapsedMs > 0 ? (this.chip.busyMs - this.start.busyMs) / elapsedMs : 0;
  }

  /** Leaves out from now on the variables that have been taken since the count was `before`. */
  discount(before: number): void {
    this.ownVariables += this.pool.countLive() - before;
  }

  liveVariables(): number {
    return this.pool.countLive() - this.ownVariables;
  }

  /** To be called once the interpreter is first idle. */
  endBoot(): void {
    this.eventQueue = this.pool.findEventQueue();
    this.beginJob('loop');
    this.start = { nowMs: this.chip.nowMs, busyMs: this.chip.busyMs };
  }

  onBusyIndicator(isBusy: boolean): void {
    if (this.job.cause === 'boot') return;
    this.watchEventQueue();
    this.beginJob(isBusy ? 'timer' : 'loop');
  }

  sample(): void {
    this.flags |= this.chip.ram[this.interpreter.errorFlagsAddress - RAM_START];
    // Handlers and calls to the SoftDevice cut slices short, and counting after each would take longer than they do.
    if (this.chip.busyMs - this.countedAtBusyMs >= COUNT_EVERY_MS) {
      this.countedAtBusyMs = this.chip.busyMs;
      this.job.variables = Math.max(this.job.variables, this.liveVariables());
      this.peakVariables = Math.max(this.peakVariables, this.job.variables);
    }
    this.watchEventQueue();
  }

  /** Brings the peaks up to date with the job that is under way, and gives it. */
  measureJob(): Job {
    const { job, stack } = this;
    let untouched = 0;
    while (stack[untouched] === PAINT) untouched++;
    job.stackBytes = 4 * (stack.length - untouched);
    job.durationMs = this.chip.busyMs - this.jobBusyMs;
    this.peakStackBytes = Math.max(this.peakStackBytes, job.stackBytes);
    if (job.cause === 'timer' || job.cause === 'event') this.longestJobMs = Math.max(this.longestJobMs, job.durationMs);
    return job;
  }

  private watchEventQueue(): void {
    const nextEvent = this.eventQueue && this.pool.firstChild(this.eventQueue);
    if (this.nextEvent !== 0 && nextEvent !== this.nextEvent) {
      if (this.job.cause === 'event') this.beginJob('event');
      else this.job.cause = 'event';
    }
    this.nextEvent = nextEvent;
  }

  private beginJob(cause: Job['cause']): void {
    const { chip } = this;
    const ended = this.measureJob();
    this.onJob?.(ended);
    this.stack.fill(PAINT, 0, Math.max(0, chip.stackPointer - this.interpreter.stackEnd) >> 2);
    this.job = { cause, startMs: chip.nowMs, durationMs: 0, stackBytes: 0, variables: 0 };
    this.jobBusyMs = chip.busyMs;
  }
}
