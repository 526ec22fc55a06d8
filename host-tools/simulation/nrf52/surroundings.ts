// What else reaches a board: other makers' adverts, and a GPS receiver's output.
import type { GpsWiring } from '../../../boards/board';
import type { ChipSite } from '../chips/air';
import type { Timer } from '../clock';
import { foreignAdvert } from './air';
import type { EmulatedBoard } from './board';

const FIX_INTERVAL_MS = 1000;
const BITS_PER_BYTE = 10;

/** At random moments, and for this board alone: they take its time, but none of the medium's. */
export function playForeignAdverts(board: EmulatedBoard, { clock, random }: ChipSite, perSecond: number): Timer {
  let timer: Timer;
  const wait = (): void => {
    timer = clock.after((-1000 * Math.log(1 - random())) / perSecond, () => {
      board.hear(foreignAdvert(random));
      wait();
    });
  };
  wait();
  return { cancel: () => timer.cancel() };
}

/** What a receiver sent for each fix: a burst starts wherever the log's first kind of sentence comes again. */
export function nmeaBursts(log: string): string[] {
  const [first] = /\$[A-Z]{2}(GGA|RMC),/.exec(log) ?? [];
  if (first === undefined) return [log];
  return log
    .split(first)
    .slice(1)
    .map((rest) => first + rest);
}

/** Plays a log as edges on the GPS pin, a burst a second, over and over. */
export function playNmea(board: EmulatedBoard, { clock }: ChipSite, { rx, baudRate }: GpsWiring, log: string): Timer {
  const bursts = nmeaBursts(log);
  let timer: Timer;
  const play = (index: number, startMs: number): void => {
    const burst = bursts[index % bursts.length];
    board.playSerial(rx, burst, baudRate, startMs);
    // The board may be ahead of the testbed, so it gets each burst when the one before it starts.
    const nextMs = startMs + Math.max(FIX_INTERVAL_MS, (1000 * BITS_PER_BYTE * burst.length) / baudRate);
    timer = clock.after(startMs - clock.now(), () => play(index + 1, nextMs));
  };
  play(0, Math.max(clock.now(), board.chip.nowMs));
  return { cancel: () => timer.cancel() };
}
