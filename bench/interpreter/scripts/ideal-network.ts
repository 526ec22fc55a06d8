// A clock and a loss-free medium that are small enough to run inside the interpreter, beside the motes.
import type { Radio } from '../../../firmware/radios/radio';

export const IDEAL_FRAME_MS = 20;

export interface TinyClock {
  now: number;
  startTimer(callback: () => void, delayMs: number): unknown;
  stopTimer(timer: unknown): void;
  advance(ms: number): void;
}

interface Timer {
  at: number;
  callback(): void;
}

export function tinyClock(): TinyClock {
  const timers: Timer[] = [];
  const clock: TinyClock = {
    now: 0,
    startTimer(callback, delayMs) {
      // Whole milliseconds survive JSON, and take the same memory at any hour.
      const timer = { at: clock.now + Math.ceil(delayMs), callback };
      const later = timers.findIndex((other) => other.at > timer.at);
      timers.splice(later < 0 ? timers.length : later, 0, timer);
      return timer;
    },
    stopTimer(timer) {
      const index = timers.indexOf(timer as Timer);
      if (index >= 0) timers.splice(index, 1);
    },
    advance(ms) {
      const end = clock.now + ms;
      while (timers.length && timers[0].at <= end) {
        const timer = timers.shift()!;
        clock.now = timer.at;
        timer.callback();
      }
      clock.now = end;
    },
  };
  return clock;
}

export interface IdealRadio extends Radio {
  onFrame(frame: string): void;
}

/** `broadcast` is called at the end of each frame's time on the air. */
export function idealRadio(startTimer: TinyClock['startTimer'], broadcast: (frame: string) => void): IdealRadio {
  const radio: IdealRadio = {
    frameMs: IDEAL_FRAME_MS,
    onFrame() {},
    listen(onFrame) {
      radio.onFrame = onFrame;
    },
    requestTurn(take, done) {
      const frame = take();
      if (!frame) return;
      startTimer(() => {
        broadcast(frame);
        done();
      }, IDEAL_FRAME_MS);
    },
    close() {},
  };
  return radio;
}
