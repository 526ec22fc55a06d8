// Runs on the interpreter: plays a recording to an image, with stand-ins for the clock and the radio.
import type { MoteSettings } from '../../../firmware/api';
import type { Handle } from '../../../firmware/espruino/handle';
import type { ScanReport } from '../../../firmware/radios/hardware';
import { idealRadio } from './ideal-network';
import { bleAddress, FIXED_RANDOM, type Input, START_MS } from './inputs';

declare const global: Record<string, unknown> & { geocast: Handle };
declare const E: { toArrayBuffer(bytes: string): ArrayLike<number>; toString(bytes: unknown): string };
declare function print(line: string): void;
declare function require(name: 'fs'): { readFileSync(name: string): string };

/** Sets up the stand-ins, and gives what plays the inputs. With `idealSettings` the mote moves to an ideal radio. */
export function prepare(idealSettings: MoteSettings | undefined, chunks: number): () => void {
  const timers: Record<number, () => void> = {};
  let lastTimer = 0;
  let seconds = START_MS / 1000;
  let onReport: (report: ScanReport) => void;
  const nothing = (): void => {};
  const sent = (bytes: string): void => print('sent ' + btoa(bytes));
  const startTimer = (callback: () => void): number => {
    timers[++lastTimer] = callback;
    return lastTimer;
  };
  // The recording's platform runs deferred jobs at once, and only they have a third argument.
  global.setTimeout = (callback: (input?: unknown) => void, _: number, input: unknown) =>
    input === undefined ? startTimer(callback) : callback(input);
  global.clearTimeout = (timer: number) => delete timers[timer];
  global.getTime = () => seconds;
  Math.random = Math.abs.bind(undefined, FIXED_RANDOM);
  global.NRF = {
    setAdvertising: (bytes: unknown) => sent(E.toString(bytes).substr(4)),
    setScan: (listener: typeof onReport) => (onReport = listener),
    setServices: nothing,
    sleep: nothing,
    wake: nothing,
  };

  const outbox: string[] = [];
  const radio = idealRadio(startTimer, outbox.push.bind(outbox));

  function play(input: Input): void {
    seconds = input.at / 1000;
    if (input.region) return void global.geocast.mote!.send(input.region, input.payload!);
    let action: (argument: never) => void = radio.onFrame;
    let argument: unknown = atob(input.heard || '');
    if (input.timer) {
      action = timers[input.timer];
      delete timers[input.timer];
    } else if (!idealSettings) {
      action = onReport;
      argument = { id: bleAddress(input.from!), manufacturerData: E.toArrayBuffer(argument as string) };
    }
    action(argument as never);
    outbox.splice(0).forEach(sent);
  }

  // Here, so that what reading a file sets up is not counted as the image's.
  require('fs').readFileSync('inputs0');
  return () => {
    if (idealSettings) global.geocast.restart({ radio, settings: idealSettings });
    for (let chunk = 0; chunk < chunks; chunk++) JSON.parse(require('fs').readFileSync('inputs' + chunk)).forEach(play);
  };
}
