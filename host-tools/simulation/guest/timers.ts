// Espruino's timer functions on a testbed's clock. Virtual and Espruino motes both run this file.
/* eslint-disable prefer-rest-params -- Espruino has no rest parameters, and counts declared ones in `arguments`. */

/** Code in a string is taken as well. */
export type Callback = ((...args: unknown[]) => void) | string;

export interface TimerPort {
  /** Calls `fire` once after the delay. It replaces an earlier start with the same id. */
  start(id: number, delayMs: number): void;
  stop(id: number): void;
  evaluate(code: string): void;
}

export interface Timers {
  globals: {
    setTimeout(callback: Callback, delayMs?: number, ...args: unknown[]): number;
    setInterval(callback: Callback, everyMs?: number, ...args: unknown[]): number;
    clearTimeout(id?: number): void;
    clearInterval(id?: number): void;
    changeInterval(id: number, everyMs: number): void;
  };
  fire(id: number): void;
}

const SHORTEST_MS = 0.1;
const LONGEST_MS = 100 * 365.25 * 86_400_000;

export function checkCallback(callback: Callback): void {
  if (typeof callback !== 'function' && typeof callback !== 'string') throw Error('Function or String not supplied!');
}

function checkedDelay(delayMs: number): number {
  if (delayMs > LONGEST_MS) throw Error('Interval is too long (>100 years)');
  return delayMs > SHORTEST_MS ? +delayMs : SHORTEST_MS;
}

export function createTimers(port: TimerPort): Timers {
  const timers: Record<string, { callback: Callback; args: unknown[]; everyMs: number }> = {};
  let lastId = 0;

  const starter = (repeats: boolean) =>
    function (callback: Callback, givenMs?: number): number {
      checkCallback(callback);
      const delayMs = checkedDelay(givenMs as number);
      timers[++lastId] = { callback, args: [].slice.call(arguments, 2), everyMs: repeats ? delayMs : 0 };
      port.start(lastId, delayMs);
      return lastId;
    };

  /** No argument means every timer. */
  const stopper = (name: string) =>
    function (): void {
      const given: unknown[] = [].slice.call(arguments, 0, 1);
      for (const id of given.length > 0 ? given : Object.keys(timers)) {
        if (id === undefined) throw Error(name + '(undefined) not allowed. Use ' + name + '() instead');
        if (!timers[id as number]) continue;
        delete timers[id as number];
        port.stop(+(id as number));
      }
    };

  return {
    globals: {
      setTimeout: starter(false),
      setInterval: starter(true),
      clearTimeout: stopper('clearTimeout'),
      clearInterval: stopper('clearInterval'),
      changeInterval(id, everyMs) {
        if (!timers[id]) throw Error('Unknown Interval');
        port.start(id, (timers[id].everyMs = checkedDelay(everyMs)));
      },
    },
    fire(id) {
      const timer = timers[id];
      if (!timer) return;
      if (timer.everyMs) port.start(id, timer.everyMs);
      else delete timers[id];
      if (typeof timer.callback === 'string') port.evaluate(timer.callback);
      else timer.callback.apply(undefined, timer.args);
    },
  };
}
