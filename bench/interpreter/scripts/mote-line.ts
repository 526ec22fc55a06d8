// Runs on the interpreter: several copies of an image in one process, on a virtual clock.
import type { Mote, NetworkSettings } from '../../../firmware/api';
import type { Handle } from '../../../firmware/espruino/handle';
import { type IdealRadio, idealRadio, tinyClock } from './ideal-network';

declare const global: Record<string, unknown> & { geocast: Handle };

export interface MoteLine {
  motes: Mote[];
  radios: IdealRadio[];
  advance(ms: number): void;
  /** The index of the mote whose code is running. */
  running(): number;
  /** Sees each frame that is sent. If it returns true, nobody hears the frame. */
  intercept?: (frame: string, sender: number) => boolean;
}

/** Motes in a line from 0,0 to the east, each of which hears the one before it and the one after. */
export function moteLine(
  loadImage: () => void,
  count: number,
  spacing: number,
  network?: NetworkSettings,
  key?: string,
): MoteLine {
  const clock = tinyClock();
  let running = 0;
  const line: MoteLine = { motes: [], radios: [], advance: clock.advance, running: () => running };

  function startTimer(callback: (input: unknown) => void, delayMs: number, input?: unknown): unknown {
    const owner = running;
    return clock.startTimer(() => {
      running = owner;
      callback(input);
    }, delayMs);
  }

  function startInterval(callback: () => void, everyMs: number): void {
    startTimer(() => {
      startInterval(callback, everyMs);
      callback();
    }, everyMs);
  }

  function addMote(index: number): void {
    running = index;
    const radio = idealRadio(startTimer, (frame) => {
      if (line.intercept && line.intercept(frame, index)) return;
      for (running of [index - 1, index + 1]) if (running >= 0 && running < count) line.radios[running].onFrame(frame);
      running = index;
    });
    loadImage();
    const settings = Object.assign({ id: index + 1, boot: 1, position: { x: index * spacing, y: 0 } }, network);
    line.radios.push(radio);
    line.motes.push(global.geocast.restart({ radio, settings, key })!);
  }

  global.setTimeout = startTimer;
  global.setInterval = startInterval;
  global.clearTimeout = clock.stopTimer;
  global.getTime = () => clock.now / 1000;
  for (let index = 0; index < count; index++) addMote(index);
  return line;
}
