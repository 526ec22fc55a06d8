import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { XMLValidator } from 'fast-xml-parser';
import { DEFAULT_SLOW_BEACON_FRAMES } from '../../firmware/limits';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const SIDE = 8;
const gridText = [
  'id,x,y',
  ...Array.from({ length: SIDE ** 2 }, (_, i) => `m${i},${10 * (i % SIDE)},${10 * Math.floor(i / SIDE)}`),
].join('\n');
const grid = scratch.write('grid.csv', gridText);
const FEW = ['--networks', '2', '--geocasts', '4', '--cores', '1'];
const ON_GRID = [grid, '--range', '15', '--region', '5', ...FEW];

async function compare(...args) {
  const { code, out, err } = await geocast(['compare', ...args, '--json']);
  expect(err).not.toContain('error');
  expect(code).toBe(0);
  return JSON.parse(out);
}

const byName = (rows) => Object.fromEntries(rows.map((row) => [row.contender, row]));

describe('on a grid without loss', () => {
  let rows;
  beforeAll(async () => {
    rows = byName(await compare(...ON_GRID, '--loss', '0', '--payload', '10'));
  });

  test('flooding costs a frame and a cache entry for each mote', () => {
    expect(rows['classic flooding']).toMatchObject({
      geocasts: 8,
      frames: { mean: 64 },
      bytes: { mean: 64 * 28 },
      delivery: { mean: 1 },
      remembered: 1,
      neighbours: 0,
      beaconFramesPerMinute: 0,
    });
  });

  test('the firmware reaches all, remembers nothing, and keeps a record for each neighbour', () => {
    const links = 2 * SIDE * (SIDE - 1) + 2 * (SIDE - 1) ** 2;
    for (const name of ['tree', 'geocast', 'geocast, planar flood', 'geocast, backbone', 'geocast, backbone, planar']) {
      expect(rows[name]).toMatchObject({ delivery: { mean: 1 }, remembered: 0, neighbours: (2 * links) / 64 });
      expect(rows[name].frameShare.mean).toBeCloseTo(rows[name].frames.mean / 64);
      expect(rows[name].frames.mean).toBeGreaterThan(rows['yardstick (no loss)'].frames.mean);
    }
  });

  test('at the rate where beacons pay off, both send as many frames', () => {
    const { frames, beaconFramesPerMinute, breakEvenByFrames } = rows.geocast;
    expect(beaconFramesPerMinute + breakEvenByFrames * frames.mean).toBeCloseTo(breakEvenByFrames * 64);
    // A mote at rest waits from half to the whole of the slow interval, with frames of 4 ms.
    const fewest = (64 * 60_000) / (4 * DEFAULT_SLOW_BEACON_FRAMES);
    expect(beaconFramesPerMinute).toBeGreaterThan(fewest);
    expect(beaconFramesPerMinute).toBeLessThan(2 * fewest);
  });
});

test('random fields run in three conditions, with the same figures on any number of cores', async () => {
  const args = ['--field', '3', '--density', '7', '--region', '1.5', ...FEW];
  const rows = await compare(...args);
  const own = rows.filter(({ contender }) => contender === 'geocast');
  expect(own.map(({ motes, loss, collisions }) => [motes, loss, collisions])).toEqual([
    [20, 0, false],
    [20, 0.3, false],
    [20, 0.1, true],
  ]);
  expect(own[1].frames.mean).toBeGreaterThan(own[0].frames.mean);
  expect(await compare(...args, '--cores', '2')).toEqual(rows);
});

test('with measured links, only motes behind good links are targets', async () => {
  const layout = scratch.write('three.csv', 'id,x,y\na,0,0\nb,10,0\nc,20,0\n');
  const links = scratch.write('links.csv', 'from,to,pdr\na,b,1\nb,a,1\nb,c,0.01\nc,b,0.01\n');
  const rows = byName(await compare(layout, '--links', links, '--region', '100', '--loss', '0', ...FEW));
  expect(rows['classic flooding'].delivery.mean).toBe(1);
  expect(rows['greedy, then flooding'].neighbours).toBeCloseTo(2 / 3);
});

test("a layout's name stays text in the CSV and the plot, and the files are not replaced unasked", async () => {
  const layout = scratch.write('=1+1 <b>&.csv', 'id,x,y\na,0,0\nb,10,0\n');
  const args = ['compare', layout, '--range', '10', '--collisions', ...FEW, '--out', scratch.path('out')];
  const { code, out } = await geocast(args);
  expect(code).toBe(0);
  expect(out).toMatch(/\| classic flooding +\| +100 % \| +2 \|/);
  const plot = readFileSync(scratch.path('out/compare.svg'), 'utf8');
  expect(XMLValidator.validate(plot)).toBe(true);
  expect(plot).toContain('=1+1 &lt;b&gt;&amp;.csv');
  expect(plot).not.toContain('NaN');
  expect(parse(readFileSync(scratch.path('out/compare.csv')), { columns: true })[0].scene).toBe("'=1+1 <b>&.csv");
  expect(await geocast(args)).toMatchObject({ code: 2, err: expect.stringContaining('compare.csv exists') });
});

test.each([
  [[grid], 'give --range METRES or --links FILE'],
  [['--range', '10'], 'need a layout file'],
  [[grid, '--range', '15', '--density', '7'], 'do not go with a layout file'],
  [['--field', '2'], 'does not fit in a field of 2'],
  [['--field', '1000'], 'a field needs 2 to 16383 motes'],
  [['--density', '0'], 'a field needs 2 to 16383 motes'],
  [['--payload', '500'], 'whole number from 0'],
  [['--geocasts', '0'], 'whole number from 1'],
])('%j is refused', async (args, cause) => {
  expect(await geocast(['compare', ...args])).toMatchObject({ code: 2, err: expect.stringContaining(cause) });
});

test('bad input that only a worker thread finds is still bad input', async () => {
  const crowd = scratch.write('crowd.csv', Array.from({ length: 2100 }, (_, i) => `${i + 1},${i},0`).join('\n'));
  const result = await geocast(['compare', crowd, '--range', '5000', '--cores', '2']);
  expect(result).toMatchObject({ code: 2, err: expect.stringContaining('use a shorter one') });
});
