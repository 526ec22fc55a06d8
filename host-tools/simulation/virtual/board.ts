import type { Timer } from '../clock';
import { createPins, pinName } from '../guest/pins';
import { createTimers } from '../guest/timers';
import { createWatches } from '../guest/watches';
import type { MoteContext } from '../motes';
import { Peripherals } from './peripherals';
import { notOnVirtualMotes } from './unsupported';

/** How an application's code is entered. */
export interface Entrance {
  /** Runs one event of the application, and reports what it throws. */
  run(event: () => void): void;
  evaluate(code: string): void;
  /** Runs the testbed's own code in the middle of an event. */
  outside<Result>(action: () => Result): Result;
}

/** Simulated time stands still within an event, so a loop that waits for it would never end. */
const MAX_CLOCK_READS_AT_ONCE = 1_000_000;

/** The timers and pins of one virtual mote, from power-on to power-off. */
export class VirtualBoard {
  readonly peripherals: Peripherals;
  readonly timers;
  /** Espruino's functions that Node does not have. */
  readonly functions;
  private readonly startMs: number;
  private readonly pending = new Map<unknown, Timer>();
  private readonly pinPrototype: object;
  private readonly pins = new Map<string, object>();
  private clockReads = { atMs: NaN, count: 0 };

  constructor(
    private readonly context: MoteContext,
    private readonly entrance: Entrance,
  ) {
    this.startMs = context.clock.now();
    this.peripherals = context.peripherals?.() ?? new Peripherals();
    const levels = this.peripherals.pins;
    const getTime = (): number => this.nowMs() / 1000;
    const timers = createTimers({
      start: (id, delayMs) => this.schedule(id, delayMs, () => timers.fire(id)),
      stop: (id) => this.cancel(id),
      evaluate: entrance.evaluate,
    });
    const pins = createPins(
      { configure: (...args) => levels.configure(...args), read: (name) => levels.get(name) },
      timers.globals,
      getTime,
    );
    const watches = createWatches({
      timers: timers.globals,
      getTime,
      digitalRead: pins.globals.digitalRead,
      run: (callback, event) =>
        entrance.run(() => (typeof callback === 'string' ? entrance.evaluate(callback) : callback(event))),
    });
    levels.powerOn((name, isHigh) => this.enqueue(() => watches.onEdge(name, isHigh)));
    const getInfo = (): never => {
      throw new Error(notOnVirtualMotes('Pin.getInfo'));
    };
    this.pinPrototype = Object.assign(pins.methods, { getInfo });
    this.timers = timers.globals;
    this.functions = { ...pins.globals, ...watches.globals, getTime, HIGH: 1, LOW: 0 };
  }

  /** On the mote's own clock. */
  nowMs(): number {
    const atMs = this.context.clock.now();
    if (atMs !== this.clockReads.atMs) this.clockReads = { atMs, count: 0 };
    if (++this.clockReads.count % MAX_CLOCK_READS_AT_ONCE === 0) {
      throw new Error('simulated time stands still while a loop waits for it: use setTimeout');
    }
    return (atMs - this.startMs) * this.context.clockRate;
  }

  pin(given: unknown): object {
    const name = pinName(given);
    if (!this.pins.has(name)) {
      this.pins.set(
        name,
        Object.assign(Object.create(this.pinPrototype), { toString: () => name, toJSON: () => name }),
      );
    }
    return this.pins.get(name)!;
  }

  /** Runs a job after the event in hand, with no time in between. */
  enqueue(job: () => void): void {
    this.schedule(job, 0, job);
  }

  powerOff(): void {
    this.pending.forEach((timer) => timer.cancel());
    this.pending.clear();
    this.peripherals.pins.powerOff();
  }

  private schedule(key: unknown, delayMs: number, job: () => void): void {
    const { clock, clockRate } = this.context;
    const fire = (): void => {
      this.pending.delete(key);
      this.entrance.run(job);
    };
    this.cancel(key);
    this.pending.set(
      key,
      this.entrance.outside(() => clock.after(delayMs / clockRate, fire)),
    );
  }

  private cancel(key: unknown): void {
    this.entrance.outside(() => this.pending.get(key)?.cancel());
    this.pending.delete(key);
  }
}
