// Espruino's `setWatch` on simulated pins. Virtual and Espruino motes both run this file.
import { pinName } from './pins';
import { type Callback, checkCallback, type Timers } from './timers';

export interface WatchOptions {
  repeat?: boolean;
  edge?: string | number;
  debounce?: number;
}

interface Watch {
  id: number;
  callback: Callback;
  pin: unknown;
  repeats: boolean;
  /** 1 rising, -1 falling, 0 both. */
  edge: number;
  debounceMs: number;
  isHigh: boolean;
  lastTime?: number;
  debounceTimer?: number;
}

export interface WatchPort {
  timers: Timers['globals'];
  getTime(): number;
  digitalRead(pin: unknown): number;
  /** Runs a callback as an event of its own, so that one that throws does not keep the others from running. */
  run(callback: Callback, event: object): void;
}

export interface Watches {
  globals: {
    setWatch(callback: Callback, pin: unknown, options?: WatchOptions | boolean): number;
    clearWatch(id?: number): void;
  };
  onEdge(name: string, isHigh: boolean): void;
}

const BUTTON_DEBOUNCE_MS = 25;

function edgeOf(given: string | number): number {
  if (typeof given === 'number') return Math.sign(given);
  const index = ['falling', 'both', 'rising'].indexOf(given);
  if (index < 0) throw new TypeError("'edge' in setWatch should be 1, -1, 0, 'rising', 'falling' or 'both'");
  return index - 1;
}

export function createWatches(port: WatchPort): Watches {
  let watches: Watch[] = [];
  let lastId = 0;

  function settle(watch: Watch, isHigh: boolean, time: number): void {
    watch.debounceTimer = undefined;
    if (isHigh === watch.isHigh || !watches.includes(watch)) return;
    const event = { state: isHigh, lastTime: watch.lastTime, time, pin: watch.pin };
    watch.isHigh = isHigh;
    watch.lastTime = time;
    if (watch.edge === (isHigh ? -1 : 1)) return;
    port.run(watch.callback, event);
    if (!watch.repeats) watches = watches.filter((other) => other !== watch);
  }

  return {
    globals: {
      setWatch(callback, pin, given) {
        checkCallback(callback);
        const isButton = pinName(pin).indexOf('BTN') === 0;
        const options = given && typeof given === 'object' ? given : { repeat: given };
        const edge = edgeOf(options.edge ?? +isButton);
        const debounceMs = options.debounce ?? (isButton ? BUTTON_DEBOUNCE_MS : 0);
        const isHigh = port.digitalRead(pin) === 1;
        watches.push({ id: ++lastId, callback, pin, repeats: !!options.repeat, edge, debounceMs, isHigh });
        return lastId;
      },
      clearWatch() {
        // eslint-disable-next-line prefer-rest-params
        const given: unknown[] = [].slice.call(arguments);
        const kept = watches.filter((watch) => given.length > 0 && watch.id !== given[0]);
        if (given.length > 0 && kept.length === watches.length) {
          if (given[0] === undefined) throw Error('clearWatch(undefined) not allowed. Use clearWatch() instead');
          throw Error('Unknown Watch ' + given[0]);
        }
        watches = kept;
      },
    },
    onEdge(name, isHigh) {
      const time = port.getTime();
      watches
        .filter((watch) => pinName(watch.pin) === name)
        .forEach((watch) => {
          if (!(watch.debounceMs > 0)) return settle(watch, isHigh, time);
          if (watch.debounceTimer) port.timers.clearTimeout(watch.debounceTimer);
          watch.debounceTimer = port.timers.setTimeout(() => settle(watch, isHigh, time), watch.debounceMs);
        });
    },
  };
}
