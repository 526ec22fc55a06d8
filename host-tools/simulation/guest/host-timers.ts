import type { HostLink } from './host-link';

declare const global: Record<string, unknown>;

interface Timer {
  callback: (...args: unknown[]) => void;
  args: unknown[];
  everyMs?: number;
}

/** Replaces the interpreter's timers and time of day, so that unchanged code runs on the testbed's clock. */
export function useHostTimers(host: HostLink, nowMs: () => number): void {
  const timers: Record<string, Timer> = {};
  let lastId = 0;

  const starter = (repeats: boolean) =>
    function (callback: Timer['callback'], delayMs: number): number {
      // eslint-disable-next-line prefer-rest-params
      timers[++lastId] = { callback, args: [].slice.call(arguments, 2), everyMs: repeats ? delayMs || 1 : 0 };
      host.tell('startTimer', lastId, delayMs || 0);
      return lastId;
    };

  /** As in Espruino, no id means every timer. */
  const stop = (id?: number): void => {
    for (const each of id === undefined ? Object.keys(timers) : [id]) {
      delete timers[each];
      host.tell('stopTimer', +each);
    }
  };

  host.on('timer', (id: number) => {
    const timer = timers[id];
    if (!timer) return;
    if (timer.everyMs) host.tell('startTimer', id, timer.everyMs);
    else delete timers[id];
    timer.callback.apply(undefined, timer.args);
  });

  global.setTimeout = starter(false);
  global.setInterval = starter(true);
  global.clearTimeout = global.clearInterval = stop;
  global.changeInterval = (id: number, everyMs: number) => {
    host.tell('startTimer', id, (timers[id].everyMs = everyMs));
  };
  global.getTime = () => nowMs() / 1000;
  Date.now = nowMs;
}
