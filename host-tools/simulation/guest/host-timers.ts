import type { HostLink } from './host-link';
import { createTimers } from './timers';

declare const global: Record<string, unknown>;

/** Replaces the interpreter's timers and time of day, so that unchanged code runs on the testbed's clock. */
export function useHostTimers(host: HostLink, nowMs: () => number): void {
  const timers = createTimers({
    start: (id, delayMs) => host.tell('startTimer', id, delayMs),
    stop: (id) => host.tell('stopTimer', id),
    evaluate: (code) => new Function(code)(),
  });
  host.on('timer', timers.fire);
  Object.assign(global, timers.globals);
  global.getTime = () => nowMs() / 1000;
  Date.now = nowMs;
}
