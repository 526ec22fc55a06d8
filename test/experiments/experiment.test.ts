import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { XMLValidator } from 'fast-xml-parser';
import { measureField, runBatch } from '../../host-tools/experiments/paper/batch';
import { VARIANTS } from '../../host-tools/experiments/paper/plan';
import { PAPER_FIELD } from '../../host-tools/simulation/random-field';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { sitesAt } from './support';

const scratch = scratchFolder();
const average = (values) => values.reduce((a, b) => a + b) / values.length;
const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

async function experiment(name, ...args) {
  const result = await geocast(['experiment', '--out', scratch.path(name), ...args]);
  expect(result.code).toBe(0);
  return { ...result, files: filesIn(scratch.path(name)) };
}

test("the default field's means agree with an independent model's within 10 %", () => {
  // Messages and stretch of SF, SPG, SF+SPG (all, planar) and SF+SPG+G (all, planar), over 1,000 fields.
  const model = [
    [678, 1],
    [267, 1.53],
    [266, 1.36],
    [242, 1.53],
    [245, 1.28],
    [221, 1.45],
  ];
  const runs = runBatch({ shape: PAPER_FIELD, seed: 1, first: 0, count: 250 });
  model.forEach(([messages, stretch], variant) => {
    const shares = [
      average(runs.map((run) => run.messages[variant])) / messages,
      average(runs.map((run) => run.stretch[variant]).filter(Number.isFinite)) / stretch,
    ];
    for (const share of shares) {
      expect(share).toBeLessThan(1.1);
      expect(share).toBeGreaterThan(0.9);
    }
  });
  expect(runs.flatMap((run) => run.faults).filter(Boolean)).toEqual([]);
});

test('stretch is that of the farthest connected target', () => {
  // The planar links leave out the direct one from the source to 90,0, and the last mote is cut off.
  const sites = sitesAt([0, 0], [45, 10], [90, 0], [180, 0], [300, 0]);
  const region = { x1: 80, y1: -10, x2: 320, y2: 10 };
  const run = measureField({ layout: { sites }, range: 100, source: '1', region }, PAPER_FIELD);
  expect(run).toMatchObject({ inRegion: 3, targets: 2, distance: 2 });
  expect(VARIANTS.slice(0, 2).map(({ algorithm }) => algorithm)).toEqual(['sf', 'spg']);
  expect(run.stretch.slice(0, 2)).toEqual([1, 1.5]);
});

test('it writes every sweep as CSV and plots, and shows progress', async () => {
  const { files, err, out } = await experiment('all', '--runs', '2', '--cores', '1');
  const plots = ['messages', 'messages-per-mote', 'stretch'].flatMap((measure) =>
    ['density', 'region', 'field'].map((sweep) => `${measure}-by-${sweep}.svg`),
  );
  expect(Object.keys(files).sort()).toEqual(['experiment.csv', 'growth.csv', ...plots].sort());
  for (const name of plots) {
    expect(XMLValidator.validate(files[name])).toBe(true);
    // An interval is a line of six points, with its two caps.
    expect(files[name]).toMatch(/<polyline points="[\d.]+( [\d.]+){11}"/);
    expect(files[name]).not.toMatch(/NaN|Infinity|undefined/);
  }
  const rows = parse(files['experiment.csv'], { columns: true });
  expect(new Set(rows.map((row) => `${row.algorithm} ${row.flood} ${row.backbone}`)).size).toBe(11);
  // With a region as large as the field, its motes are the 7 × 100 / π of the set-up.
  const whole = rows.find((row) => row.region_side === '10' && row.algorithm === 'sf');
  expect(whole.messages / whole.messages_per_mote).toBeCloseTo(223, 1);
  expect(parse(files['growth.csv'], { columns: true })).toHaveLength(11);
  expect(err).toMatch(/100 % in \d+/);
  expect(out).toContain('Power of A');
});

test('the seed decides the files, and the number of cores does not', async () => {
  const quick = ['--sweep', 'density', '--runs', '3'];
  const { files } = await experiment('one', ...quick, '--cores', '1');
  expect((await experiment('three', ...quick, '--cores', '3')).files).toEqual(files);
  expect((await experiment('other', ...quick, '--cores', '1', '--seed', '2')).files).not.toEqual(files);
});

test('a run is the same in any batch', () => {
  const batch = (first, count) => runBatch({ shape: PAPER_FIELD, seed: 5, first, count });
  expect([...batch(0, 1), ...batch(1, 2)]).toEqual(batch(0, 3));
  expect(batch(0, 1)).not.toEqual(batch(1, 1));
});

test('it replaces a file only with --force, and one run a point still plots', async () => {
  const args = ['experiment', '--sweep', 'density', '--runs', '1', '--cores', '1', '--out', scratch.folder];
  const path = scratch.write('stretch-by-density.svg', 'mine');
  expect(await geocast(args)).toMatchObject({ code: 2, err: expect.stringContaining(`${path} exists`) });
  expect(readFileSync(path, 'utf8')).toBe('mine');
  expect((await geocast([...args, '--force'])).code).toBe(0);
  expect(readFileSync(path, 'utf8')).toMatch(/^<svg/);
  expect(readFileSync(path, 'utf8')).not.toContain('NaN');
});

test.each([
  [['--runs', '0'], 'whole number from 1'],
  [['--runs', '1000000'], 'whole number from 1'],
  [['--cores', '0'], 'whole number from 1'],
  [['--sweep', 'speed'], 'density, region, field'],
  [['--out', __filename], 'cannot write to'],
])('%j is refused', async (args, cause) => {
  expect(await geocast(['experiment', ...args])).toMatchObject({ code: 2, err: expect.stringContaining(cause) });
});
