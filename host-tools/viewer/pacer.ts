import { messageOf } from '../errors';
import type { Testbed } from '../simulation/testbed';
import type { ClockReading } from './protocol';

const TICK_MS = 100;
/** Short, since a command waits for the step to end, and emulated boards are slow. */
const STEP_FRAMES = 4;
/** Asking every mote for its links may take this share of the host's time. */
const STATUS_SHARE = 0.1;

/** Runs a simulation's clock in step with the host's, and lets one job at a time touch the testbed. */
export class Pacer {
  private speed = 0;
  private failure?: string;
  private timer?: NodeJS.Timeout;
  private lastJob: Promise<unknown> = Promise.resolve();
  private lastTickMs = 0;
  private statusDueMs = 0;

  constructor(
    private readonly testbed: Testbed,
    private readonly onReading: (reading: ClockReading) => void,
  ) {
    this.tell();
  }

  get isRunning(): boolean {
    return this.speed > 0;
  }

  inTurn<Result>(job: () => Promise<Result>): Promise<Result> {
    const done = this.lastJob.then(job).finally(() => this.tell());
    this.lastJob = done.catch(() => undefined);
    return done;
  }

  setSpeed(speed: number): Promise<void> {
    return this.inTurn(async () => {
      if (this.failure) throw new Error(this.failure);
      this.speed = speed;
      this.lastTickMs = performance.now();
      this.schedule();
      if (speed === 0) await this.testbed.traceStatus();
    });
  }

  stop(): void {
    this.speed = 0;
    this.schedule();
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (this.isRunning) this.timer = setTimeout(() => void this.inTurn(() => this.tick()), TICK_MS);
  }

  /** Time that the host is too slow for is not made up later. */
  private async tick(): Promise<void> {
    const { testbed } = this;
    const startMs = performance.now();
    let behindMs = this.speed * Math.min(startMs - this.lastTickMs, 4 * TICK_MS);
    this.lastTickMs = startMs;
    try {
      while (behindMs > 0 && performance.now() - startMs < 3 * TICK_MS) {
        const stepMs = Math.min(behindMs, STEP_FRAMES * testbed.frameMs);
        await testbed.advance(stepMs);
        behindMs -= stepMs;
      }
      await this.traceStatusIfDue();
    } catch (error) {
      this.failure = `The simulation has stopped: ${messageOf(error)}`;
      this.speed = 0;
    }
    this.schedule();
  }

  private async traceStatusIfDue(): Promise<void> {
    const startMs = performance.now();
    if (startMs < this.statusDueMs) return;
    await this.testbed.traceStatus();
    this.statusDueMs = startMs + (performance.now() - startMs) / STATUS_SHARE;
  }

  private tell(): void {
    const { speed, failure } = this;
    this.onReading({ nowMs: this.testbed.clock.now(), speed, ...(failure && { failure }) });
  }
}
