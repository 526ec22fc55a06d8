import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { geocast } from '../support/cli';
import { dataFile, describeWithData } from '../support/conditions';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const LAKE = join(PACKAGE_ROOT, 'examples', 'lake.csv');
const ROW = scratch.write('row.csv', 'id,x,y\na,-20,0\nb,-10,0\nc,0,0\nd,10,0\nfar,40,0\n');

const send = (file, args) => geocast(['send', file, '--text', 'hi', ...args.split(' ')]);
async function reportOf(file, args) {
  const { code, out } = await send(file, `${args} --json`);
  return { code, ...JSON.parse(out) };
}

function idsInCircle(path, x, y, radius) {
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.trim().split(/[ ,]+/));
  return rows.filter((row) => Math.hypot(row[1] - x, row[2] - y) <= radius).map(([id]) => id);
}

test.each(['sf', 'spg', 'sf+spg', 'sf+spg+g', 'tree'])('%s goes round the lake', async (algorithm) => {
  const targets = idsInCircle(LAKE, 250, 100, 45);
  const report = await reportOf(LAKE, `--range 30 --from 1 --circle 250,100,45 --algorithm ${algorithm}`);
  expect(report).toMatchObject({
    code: 0,
    inRegion: targets,
    reachable: targets,
    delivered: targets,
    duplicates: 0,
    leftInQueues: 0,
  });
});

test('frames and bytes are those of the data and its acks', async () => {
  // A flood frame of header, one entry, payload and CRC; then an ack of common words, one reply and CRC.
  const pair = scratch.write('pair.txt', '1 0 0\n2 10 0\n');
  const report = await reportOf(pair, '--range 10 --from 1 --rect -1,-1,11,1');
  expect(report).toMatchObject({ frames: 2, bytes: 24 + 2 + 2 + 4 + (6 + 4 + 4) });
});

test('a mote that is not connected is named with the reason, and is no failure', async () => {
  const { code, out } = await send(ROW, '--range 10 --from a --rect 0,-5,50,5');
  expect(code).toBe(0);
  expect(out).toContain('reached 2 of 2 reachable motes (3 in the region)');
  expect(out).toContain('missed mote far: it is not connected to the source');
});

test('--receipt picks the tree, and the summary gives the receipt and the energy', async () => {
  const { code, out } = await send(ROW, '--range 10 --from a --rect -5,-5,15,5 --receipt');
  expect(out).toMatch(/^tree from a: reached 2 of 2[^]*: 2 motes got it, and every branch answered/);
  expect(out).toMatch(/busiest radio: mote [a-d], \d+ ms sending and \d+ ms listening, 0\.\d+ mAh \(cc2420\)/);
  expect(code).toBe(0);
});

test('--position-error puts a mote outside a small region round it', async () => {
  const { code, out } = await send(ROW, '--range 10 --from a --circle 0,0,0.1 --position-error 3');
  expect([code, out]).toEqual([1, expect.stringContaining('missed mote c: its position error puts it outside')]);
});

test('a reachable mote that is missed gives exit code 1', async () => {
  const report = await reportOf(ROW, '--range 10 --from a --circle -10,0,1 --loss 1');
  expect(report).toMatchObject({ code: 1, reachable: ['b'], delivered: [], refused: 'no-neighbours' });
});

test('a refusal gives exit code 1, even if no target is reachable', async () => {
  const report = await reportOf(ROW, '--range 10 --from far --circle 0,0,1');
  expect(report).toMatchObject({ code: 1, reachable: [], refused: 'no-neighbours' });
});

test('--region takes a concave polygon', async () => {
  const shore = join(PACKAGE_ROOT, 'examples', 'regions', 'shore.geojson');
  const rows = readFileSync(LAKE, 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  const isInBay = (x, y) => 6 * Math.abs(y - 100) < 5 * (260 - x);
  const targets = rows.filter(([, x, y]) => x >= 200 && y >= 20 && y <= 180 && !isInBay(x, y)).map(([id]) => id);
  const report = await reportOf(LAKE, `--range 30 --from 1 --region ${shore}`);
  expect(report).toMatchObject({ code: 0, inRegion: targets, delivered: targets });
});

test('--app shows what the application prints, and what it throws gives exit code 1', async () => {
  const app = scratch.write(
    'sensor.ts',
    [
      'export default (mote) => {',
      '  mote.on("delivery", (delivery) => console.log("got " + delivery.payload));',
      '  if (mote.settings.id === 2) setTimeout(() => {',
      '    throw new Error("no sensor");',
      '  }, 10);',
      '};',
    ].join('\n'),
  );
  const { code, out } = await send(ROW, `--range 10 --from a --circle 0,0,1 --app ${app}`);
  expect(out).toMatch(
    /reached 1 of 1[^]*mote c printed at .*: got hi\n.* mote b threw: .*sensor\.ts:4: Error: no sensor$/,
  );
  expect(code).toBe(1);
});

test('a testbed file with --links or --range is simulated', async () => {
  const motes = [1, 2].map((id) => ({ id, x: id, y: 0, board: 'esp32', port: scratch.path(`absent-${id}`) }));
  const testbed = scratch.write('testbed.json', JSON.stringify({ version: 1, motes }));
  const links = scratch.write('surveyed.csv', 'src,dst,pdr\n1,2,1\n2,1,1\n');
  expect(await reportOf(testbed, `--links ${links} --from 1 --circle 2,0,0.5`)).toMatchObject({ delivered: ['2'] });
  expect(await reportOf(testbed, '--range 2 --from 1 --circle 2,0,0.5')).toMatchObject({ delivered: ['2'] });
});

test('a geocast that runs out of time says so, and --lifetime mends it', async () => {
  const line = scratch.write('line.txt', Array.from({ length: 100 }, (_, i) => `${i} ${10 * i} 0`).join('\n'));
  const across = (lifetime) => reportOf(line, `--range 10 --from 0 --circle 990,0,1 --lifetime ${lifetime}`);
  expect(await across(50)).toMatchObject({ code: 1, missed: [{ why: expect.stringContaining('lifetime of 50') }] });
  expect(await across(500)).toMatchObject({ code: 0, delivered: ['99'] });
});

test('with measured links, --min-pdr decides who is reachable', async () => {
  const links = scratch.write('links.csv', 'src,dst,pdr\na,b,1\nb,a,1\nb,c,0.8\nc,b,0.9\nc,d,1\n');
  const reachable = async (more) => (await reportOf(ROW, `--links ${links} --from a --circle 0,0,15${more}`)).reachable;
  expect([await reachable(''), await reachable(' --min-pdr 0.9')]).toEqual([['b', 'c'], ['b']]);
});

test('one seed gives one result, and another gives another', async () => {
  const run = (seed) =>
    reportOf(LAKE, `--range 30 --from 1 --circle 250,100,45 --loss 0.2 --collisions --seed ${seed}`);
  const first = await run(5);
  expect(await run(5)).toEqual(first);
  expect(await run(6)).not.toEqual(first);
});

test('--kill and --reboot spare the source, and the dead are not reachable', async () => {
  const report = await reportOf(LAKE, '--range 30 --from 1 --rect 0,0,300,200 --kill 8 --reboot 5');
  expect(new Set([...report.killed, ...report.rebooted, '1']).size).toBe(14);
  expect(report.killed.filter((id) => report.reachable.includes(id))).toEqual([]);
  expect(report).toMatchObject({ duplicates: 0, leftInQueues: 0 });
});

test.each([
  ['far from the origin', 'id,x,y\n1,500000,4649776\n2,500010,4649776\n', '--circle 500010,4649776,1', ['2']],
  ['with a circle far larger than it', 'id,x,y\n1,0,0\n2,10,0\n', '--circle 0,0,100000', ['1', '2']],
  ['with a region far from it', 'id,x,y\n1,0,0\n2,10,0\n', '--rect 90000,0,90001,1', []],
  [
    'in degrees, across the date line',
    'id,lat,lon\n1,-17,179.99996\n2,-17,-179.99996\n',
    '--circle -17,-179.99996,2',
    ['2'],
  ],
])('a layout %s', async (_, text, region, delivered) => {
  expect(await reportOf(scratch.write('any.csv', text), `--range 10 --from 1 ${region}`)).toMatchObject({
    code: 0,
    delivered,
  });
});

test.each([
  ['--range 10 --from z --circle 0,0,1', /there is no mote "z"; the layout has "a"/],
  ['--range 10 --from a', /give one region/],
  ['--range 10 --from a --circle 0,0,1 --region x.geojson', /give one region/],
  ['--range 10 --from a --circle 0,0,1 --app absent.ts', /--app absent.ts: no such file/],
  ['--range 10 --from a --circle 0,0,1 --interpreter x.hex', /go with --motes nrf52/],
  ['--range 10 --from a --circle 0,0,1 --position-error -1', /0 metres or more/],
  ['--range 10 --from a --circle 0,0,1 --receipt --algorithm spg', /a receipt needs the tree algorithm, not spg/],
  ['--from a --circle 0,0,1', /give --range METRES or --links FILE/],
  ['--range 10 --links x --from a --circle 0,0,1', /cannot be used with/],
  ['--range 0 --from a --circle 0,0,1', /more than 0 metres/],
  ['--range 10 --from a --circle 0,0,1 --loss 2', /from 0 to 1/],
  ['--range 10 --from a --circle 0,0,1 --algorithm gpsr', /sf, spg, sf\+spg, sf\+spg\+g/],
  ['--range 10 --from a --circle 0,0,1 --kill 3 --reboot 2', /there are 4 besides the source/],
  ['--range 10 --from a --circle 0,0,1 --band EU868', /--radio lora/],
  [`--range 10 --from a --circle 0,0,1 --text ${'é'.repeat(65)}`, /130 bytes as UTF-8, and a payload is at most 128/],
])('%s is bad input', async (args, message) => {
  expect(await send(ROW, args)).toMatchObject({ code: 2, out: '', err: expect.stringMatching(message) });
});

test('a report and a still replace earlier ones, but no other file', async () => {
  const args = `--range 10 --from a --circle 0,0,1 --report ${scratch.path('out/r.html')} --svg ${scratch.path('s.svg')}`;
  expect([(await send(ROW, args)).code, (await send(ROW, args)).code]).toEqual([0, 0]);
  const before = readFileSync(ROW, 'utf8');
  for (const option of ['--report', '--svg', '--trace']) {
    expect((await send(ROW, `--range 10 --from a --circle 0,0,1 ${option} ${ROW}`)).err).toMatch(
      /exists; name a new file/,
    );
  }
  expect(readFileSync(ROW, 'utf8')).toBe(before);
});

describeWithData('on the Intel Lab layout', () => {
  test.each(['sf', 'spg', 'sf+spg', 'sf+spg+g'])('%s reaches every target', async (algorithm) => {
    const path = dataFile('intel-lab/mote_locs.txt');
    const report = await reportOf(path, `--range 8 --from 16 --circle 33,25,9 --algorithm ${algorithm}`);
    expect(report).toMatchObject({ code: 0, delivered: idsInCircle(path, 33, 25, 9), duplicates: 0, leftInQueues: 0 });
  });
});
