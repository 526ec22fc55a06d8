// What the drivers cost an emulated Puck.js.
import { readFileSync } from 'node:fs';
import type { LatLon } from '../../firmware/api';
import { nmeaReader } from '../../firmware/position/nmea';
import { InputError } from '../../host-tools/errors';
import { motesWithRadio } from '../../host-tools/simulation/chips/kinds';
import { VirtualClock } from '../../host-tools/simulation/clock';
import { nodePlatform } from '../../host-tools/simulation/node-platform';
import type { EmulatedBoard } from '../../host-tools/simulation/nrf52/board';
import { type Nrf52MoteOptions, nrf52Motes } from '../../host-tools/simulation/nrf52/motes';
import { Testbed } from '../../host-tools/simulation/testbed';
import { printHeading, printRow } from './table';

const SENDERS = 8;
const SEEDS = 8;
const FRAME = '"x".repeat(64)';

/** The emulated board is mote 1, in the middle of a ring of virtual ones. */
async function withBoard(
  options: Nrf52MoteOptions & { neighbours?: number; seed?: number; origin?: LatLon },
  use: (testbed: Testbed, board: EmulatedBoard) => Promise<void>,
): Promise<void> {
  const { neighbours = 0, seed, origin } = options;
  const ring = Array.from({ length: neighbours }, (_, i) => (2 * Math.PI * i) / neighbours);
  const points = [{ x: 0, y: 0 }, ...ring.map((angle) => ({ x: 60 * Math.cos(angle), y: 60 * Math.sin(angle) }))];
  let board: EmulatedBoard | undefined;
  const emulated = nrf52Motes({ ...options, board: 'puckjs', onBoard: (made) => (board = made) });
  const virtual = motesWithRadio('virtual', 'ble', { family: 'nrf52', ...options.radio });
  const testbed = await Testbed.start({
    layout: { sites: points.map((point, index) => ({ id: `${index + 1}`, ...point })) },
    range: 70,
    seed,
    settings: { origin },
    kind: ({ id }) => (id === '1' ? emulated : virtual),
  });
  try {
    await use(testbed, board as EmulatedBoard);
  } finally {
    await testbed.close();
  }
}

async function busyMsOf(testbed: Testbed, board: EmulatedBoard, action: () => unknown, waitMs = 50): Promise<number> {
  const before = board.chip.busyMs;
  action();
  await testbed.advance(waitMs);
  return board.chip.busyMs - before;
}

/** The BLE driver alone, with the interpreter's own work on each advert. */
export async function adverts(): Promise<void> {
  printHeading('BLE', 'ms');
  await withBoard({}, async (testbed, board) => {
    board.call('geocast.mote.stop(),geocast.driver.listen(()=>{})');
    await testbed.advance(1000);
    const hear = (sender: number, field: string): Promise<number> => {
      const data = `${String.fromCharCode(field.length + 1)}\xff${field}`;
      return busyMsOf(testbed, board, () => board.hear({ address: String(sender).repeat(6), data }));
    };
    const fragment = (serial: number, place: number): string =>
      `\x90\x05\xd6${String.fromCharCode(serial, place)}${'x'.repeat(24)}`;
    for (let sender = 1; sender <= SENDERS; sender++) await hear(sender, fragment(0, 0x10));
    const inputs = {
      "Another maker's advert": `\x4c\x00${'x'.repeat(23)}`,
      'A first fragment in': fragment(1, 0),
      'A repeat of it': fragment(1, 0),
      'A last fragment in': fragment(1, 0x11),
    };
    for (const [name, field] of Object.entries(inputs)) printRow(name, (await hear(4, field)).toFixed(1));
  });
  for (const copies of [1, 2, 3]) {
    await withBoard({ radio: { copies } }, async (testbed, board) => {
      board.call('geocast.mote.stop()');
      await testbed.advance(1000);
      const turn = (frame: string): Promise<number> =>
        busyMsOf(testbed, board, () => board.call(`geocast.driver.requestTurn(()=>${frame},()=>{})`), 1000);
      const sendingMs = (await turn(FRAME)) - (await turn(FRAME.replace('64', '0')));
      printRow(`A frame of 64 bytes out, ${copies} copies`, sendingMs.toFixed(1));
    });
  }
}

/** The load that a receiver adds, and the time to a fix among eight neighbours that send all the while. */
export async function gps(logPath: string): Promise<void> {
  const nmea = readFileSync(logPath, 'latin1');
  let origin: LatLon | undefined;
  nmeaReader(nodePlatform(new VirtualClock(), Math.random), (fix) => (origin ??= fix))(nmea);
  if (!origin) throw new InputError(`${logPath} has no fix`);

  printHeading('GPS', 'Result');
  const loads: number[] = [];
  for (const options of [{}, { nmea }]) {
    await withBoard({ ...options, origin }, async (testbed, board) => {
      await testbed.advance(5000);
      loads.push((await busyMsOf(testbed, board, () => {}, 60_000)) / 60_000);
    });
  }
  printRow('Share of the processor', `${(100 * (loads[1] - loads[0])).toFixed(1)} %`);

  const times: number[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    await withBoard({ nmea, origin, seed, neighbours: SENDERS, radio: { copies: 2 } }, async (testbed, board) => {
      await testbed.discover();
      // The board restarts in the middle of a flood, and its neighbours go on sending to it.
      await testbed.advance(1000 * seed);
      await testbed.send('2', { x: 0, y: 0, radius: 100 }, 'flood warning');
      await testbed.advance(300 + 97 * seed);
      board.call('geocast.restart()&&0');
      const startMs = testbed.clock.now();
      while (!board.inspect('geocast.gps.fix') && testbed.clock.now() - startMs < 30_000) await testbed.advance(50);
      times.push((testbed.clock.now() - startMs) / 1000);
    });
  }
  printRow(
    'Seconds from a start to a fix',
    times
      .sort((a, b) => a - b)
      .map((time) => time.toFixed(1))
      .join(' '),
  );
}
