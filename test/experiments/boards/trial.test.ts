import { runBoardTrial } from '../../../host-tools/experiments/batch/trial';
import { resolveTestbed } from '../../../host-tools/formats/testbed-file/resolve';
import { inLine } from './site';

const file = resolveTestbed({ version: 1, motes: inLine(['gate', 'pump', 'weir']) }, 'testbed.json', Error);
/** Each board was switched on at another time. */
const AHEAD_MS = { gate: 7_000_000, pump: 250, weir: -90 };
const SERIAL = 5;

/** Boards that see the geocast after these delays, by name, as `[delayMs, serial, maybeRepeat]`. */
function scriptedRig(seen) {
  let [nowMs, sentAtMs] = [1000, NaN];
  const clockOf = ({ name }) => nowMs + AHEAD_MS[name];
  const methods = {
    beginTrial: ({ position }) => position,
    sendGeocast: (mote) => ((sentAtMs = nowMs), [clockOf(mote), { ok: true, serial: SERIAL }]),
    reading(mote) {
      const sightings = (seen[mote.name]?.splice(0) ?? []).map(([delayMs, serial, maybeRepeat]) => {
        return [serial, sentAtMs + delayMs + AHEAD_MS[mote.name], maybeRepeat];
      });
      return [clockOf(mote), false, [], [], sightings];
    },
    endTrial() {},
  };
  return {
    file,
    motes: file.motes,
    frameMs: 300,
    nowMs: () => nowMs,
    sleep: async (durationMs) => void (nowMs += durationMs),
    board: (mote) => ({ evaluate: async () => clockOf(mote) / 1000 }),
    call: async (mote, method) => methods[method](mote),
  };
}

const trial = (seen) =>
  runBoardTrial(scriptedRig(seen), { number: 1, source: 'gate', region: { x1: -1, y1: -1, x2: 21, y2: 1 } }, 'sf', 16);

test("latency is that of the last target, whatever the boards' clocks read", async () => {
  const { row, moteRows } = await trial({ gate: [[0, SERIAL]], pump: [[210, SERIAL]], weir: [[640, SERIAL]] });
  expect(moteRows.map(({ latencyMs }) => latencyMs)).toEqual([NaN, 210, 640]);
  expect(row).toMatchObject({ targets: 2, reached: 2, latencyMs: 640, duplicates: 0 });
});

test('an earlier geocast is no delivery, and only an unflagged copy is a duplicate', async () => {
  const pump = [
    [210, SERIAL, false],
    [500, SERIAL, true],
    [900, SERIAL, false],
  ];
  const { row } = await trial({ pump, weir: [[100, SERIAL - 1]] });
  expect(row).toMatchObject({ targets: 2, reached: 1, latencyMs: 210, duplicates: 1 });
});
