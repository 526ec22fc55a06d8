import { mkdirSync, readFileSync } from 'node:fs';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { rehearsed } from './rehearsed';

const scratch = scratchFolder();
const line = (board, count) => Array.from({ length: count }, (_, at) => ({ id: at + 1, board, x: 10 * at, y: 0 }));

async function statusOf(document, options) {
  const rehearsal = await rehearsed(scratch, document, { speed: 1, ...options });
  try {
    const { code, out } = await geocast(['status', rehearsal.file.path, '--json']);
    expect({ code, out }).toMatchObject({ code: 0 });
    return JSON.parse(out).motes;
  } finally {
    await rehearsal.close();
  }
}
const linksOf = (motes) =>
  motes.map(({ neighbours }) => neighbours.flatMap(({ id, linked }) => (linked ? id : [])).sort());

describeOnPtyBoards('a rehearsal', () => {
  test('with maxRange, boards that all hear each other act out the layout', async () => {
    const motes = await statusOf({ network: { maxRange: 12 }, motes: line('puckjs', 3) }, { settleMs: 30_000 });
    expect(linksOf(motes)).toEqual([['2'], ['1', '3'], ['2']]);
  });

  test('measured links take the place of the range, each in its own direction', async () => {
    const links = ['13', '31', '12'].map(([from, to]) => ({ from, to, pdr: 1 }));
    const motes = await statusOf({ range: 12, motes: line('puckjs', 3) }, { links, settleMs: 30_000 });
    expect(linksOf(motes)).toEqual([['3'], [], ['1']]);
  });

  test('T-Beams with both LoRa chips and moved pins get a fix, link up and show their battery', async () => {
    const network = { band: 'US915', txPowerDbm: 5, origin: { lat: -33.5, lon: -70.5 } };
    const motes = [
      { id: 1, board: 't-beam', lat: -33.5, lon: -70.5, gps: true, pins: { gpsRx: 'D35', dio0: 25 } },
      { id: 2, board: 't-beam-sx1262', lat: -33.501, lon: -70.5, txPowerDbm: 10 },
    ];
    const battery = { batteryVolts: expect.closeTo(3.9, 0) };
    expect(await statusOf({ network, range: 200, motes }, { settleMs: 30_000 })).toMatchObject([
      { fix: 'fix', position: { lat: expect.closeTo(-33.5, 5), lon: expect.closeTo(-70.5, 5) }, ...battery },
      { neighbours: [{ id: '1', linked: true }], ...battery },
    ]);
  });

  test('it needs to know who hears whom, and writes into no folder of other files', async () => {
    const path = scratch.write('plain.json', JSON.stringify({ version: 1, motes: line('puckjs', 2) }));
    mkdirSync(scratch.path('mine'));
    const mine = scratch.write('mine/testbed.json', 'mine');
    const rehearse = (...more) => geocast(['rehearse', path, '--folder', scratch.path('mine'), ...more]);
    expect(await rehearse()).toMatchObject({ code: 2, err: expect.stringContaining('--range') });
    expect(await rehearse('--range', '12')).toMatchObject({ code: 2, err: expect.stringContaining('other files') });
    expect(readFileSync(mine, 'utf8')).toBe('mine');
  });
});
