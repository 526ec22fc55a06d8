import { VirtualClock } from '../../../host-tools/simulation/clock';
import { EmulatedBoard } from '../../../host-tools/simulation/nrf52/board';
import { interpreterFiles, NO_INTERPRETER, requireInterpreter } from '../../../host-tools/simulation/nrf52/interpreter';
import { findUnicorn, NO_UNICORN } from '../../../host-tools/simulation/nrf52/unicorn';
import { seededRandom } from '../../../host-tools/simulation/random';
import { describeIf } from '../../support/conditions';

const hasUnicorn = findUnicorn() !== undefined;

export const describeOnUnicorn = describeIf(hasUnicorn, NO_UNICORN);
export const describeOnNrf52 = describeIf(
  hasUnicorn && interpreterFiles().length > 0,
  hasUnicorn ? NO_INTERPRETER : NO_UNICORN,
);

/** For tests that need the build for this board. */
export function describeOnBoard(board) {
  if (!hasUnicorn || interpreterFiles().length === 0) return describeOnNrf52;
  const isGiven = interpreterFiles().some((file) => requireInterpreter({ file }).board === board);
  return describeIf(isGiven, `ESPRUINO_NRF52 lists no build for ${board}`);
}

/** A board that runs plain JavaScript, and all that it says. */
export function bareBoard(bootCode, options = {}) {
  const clock = new VirtualClock();
  const seen = { prints: [], adverts: [], failures: [], uncaught: [], jobs: [] };
  const board = new EmulatedBoard({
    interpreter: requireInterpreter(),
    clock,
    random: seededRandom(1),
    antenna: { listen() {}, transmit() {}, busyForMs: () => 0 },
    files: {},
    bootCode,
    onPrint: (line) => seen.prints.push(line),
    onUncaught: (text) => seen.uncaught.push(text),
    onAdvert: (advert) => seen.adverts.push({ ...advert, atMs: clock.now() }),
    onFailure: (error) => seen.failures.push(error.message),
    ...options,
  });
  board.boot();
  clock.run(board.chip.nowMs);
  board.meter.onJob = (job) => seen.jobs.push(job);
  return { board, clock, ...seen };
}
