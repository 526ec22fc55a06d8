import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { castOf } from '../../../host-tools/deploy/hil/cast';
import { readScenario } from '../../../host-tools/formats/scenario/read';
import { problemsOf } from '../../../host-tools/deploy/hil/checks';
import { runScenario } from '../../../host-tools/deploy/hil/run-scenario';
import { builtInSuite } from '../../../host-tools/deploy/hil/suite';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { readTestbedFile } from '../../../host-tools/formats/testbed-file/read';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { virtualMotes } from '../../../host-tools/simulation/virtual-mote';
import { geocast } from '../../support/cli';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
function testbedWith(boards, network = {}) {
  const motes = Array.from({ length: boards }, (_, i) => {
    return { id: i + 1, x: 10 * i, y: 0, board: 'esp32', port: scratch.path(`absent-${i}`) };
  });
  return scratch.write(`testbed-${boards}.json`, JSON.stringify({ version: 1, network, range: 12, motes }));
}
const testbedPath = testbedWith(2);
const file = readTestbedFile(testbedPath);
const example = (name) => readScenario(join(PACKAGE_ROOT, 'examples', 'scenarios', name), file);

/** Virtual motes stand in for the boards, so that no real time passes. */
async function outcomesOf(
  scenario,
  { count = 2, board = virtualMotes(), testbed = file, failOnAppError = false } = {},
) {
  const { backbone, settings } = testbed;
  const network = { backbone, tree: Boolean(settings.tree), settings: { polygons: settings.polygons } };
  const start = ({ boards, ...options }) =>
    Testbed.start({ ...network, ...options, kind: ({ id }) => (boards.includes(id) ? board : virtualMotes()) });
  const results = await runScenario({ boards: Array(count), file: testbed, start }, scenario, { failOnAppError });
  return results.map(({ outcome, detail }) => (outcome === 'pass' ? outcome : `${outcome}: ${detail}`));
}
const allPass = (outcomes) => expect(new Set(outcomes)).toEqual(new Set(['pass']));

describe('the built-in suite', () => {
  test.each([
    [1, {}],
    [3, { backbone: true }],
    [4, { polygons: true }],
    [5, { tree: true }],
    [25, {}],
  ])('passes with %i sound boards and %j, and gives each a part', async (count, network) => {
    const testbed = readTestbedFile(testbedWith(count, network));
    const suite = builtInSuite(testbed);
    expect(suite.map(({ boards }) => new Set(boards).size)).toEqual([count, count]);
    for (const scenario of suite) allPass(await outcomesOf(scenario, { count, testbed }));
  });

  const sound = virtualMotes();
  const reporting = (change) => ({
    ...sound,
    start: (context) =>
      sound.start({
        ...context,
        onEvent: (name, event) => change(event).forEach((each) => context.onEvent(name, each)),
      }),
  });
  const deaf = {
    ...sound,
    start: (context) => sound.start({ ...context, antenna: { ...context.antenna, listen() {} } }),
  };

  test.each([
    ['hear nothing', deaf, /^fail: source has no link to/],
    ['never deliver', reporting(() => []), /^fail: missed target/],
    ['deliver twice', reporting((event) => [event, event]), /^fail: 1 duplicate/],
    [
      'cut long payloads',
      reporting((event) => [{ ...event, payload: event.payload.slice(0, 99) }]),
      /^fail: .*altered/,
    ],
    ['do not start', { ...sound, start: () => Promise.reject(new Error('no memory')) }, /^error: no memory/],
  ])('fails boards that %s', async (_, board, outcome) => {
    expect(await outcomesOf(builtInSuite(file)[0], { board })).toContainEqual(expect.stringMatching(outcome));
  });

  test('checks the tree, and fails a board whose receipt miscounts', async () => {
    const testbed = readTestbedFile(testbedWith(1, { tree: true }));
    const board = reporting((event) => ['complete' in event ? { ...event, delivered: event.delivered - 1 } : event]);
    const outcomes = await outcomesOf(builtInSuite(testbed)[0], { board, testbed, count: 1 });
    expect(outcomes.filter((outcome) => outcome !== 'pass')).toEqual([
      'fail: the receipt says complete with 9 motes, and 10 of 10 got it',
    ]);
  });

  test('fails a board whose application throws, if it is asked to', async () => {
    const board = virtualMotes({ app: (mote) => mote.on('delivery', () => JSON.parse('{')) });
    const scenario = builtInSuite(file)[1];
    allPass(await outcomesOf(scenario, { board }));
    expect(await outcomesOf(scenario, { board, failOnAppError: true })).toEqual([
      'pass',
      expect.stringMatching(/^fail: the application of motes 1, 2 threw: .*scenario\.test\.ts:\d+: SyntaxError/),
    ]);
  });
});

describe('a scenario file', () => {
  const send = { from: 1, circle: [10, 0, 1], text: 'hi' };
  const write = (more) => scratch.write('s.json', JSON.stringify({ version: 1, steps: [{ send }], ...more }, null, 1));

  test.each(['lake.json', 'partition.json'])('%s passes', async (name) => allPass(await outcomesOf(example(name))));

  test('puts the boards at the source and in the region, unless it says otherwise', () => {
    expect(castOf(example('partition.json'), 2)).toEqual(['gate', 'relay']);
    expect(readScenario(write({}), file)).toMatchObject({ name: 's', boards: ['1', '2'], network: { range: 12 } });
  });

  test('acts out each kind of step', async () => {
    const steps = [
      ...[{ kill: [2] }, { send, expect: { delivered: [] } }],
      ...[{ reboot: [2] }, { discover: true }, { send }],
      ...[{ faults: { loss: 1 } }, { waitFrames: 10 }, { send }],
    ];
    const outcomes = await outcomesOf(readScenario(write({ steps }), file));
    expect(outcomes).toEqual(['pass', 'pass', 'pass', expect.stringMatching(/^fail: missed 2/)]);
  });

  test('moves and replaces motes, and sends as soon as the source can', async () => {
    const steps = [
      ...[{ move: { id: 2, x: 30, y: 0 } }, { send: { ...send, circle: [30, 0, 1] }, expect: { delivered: [] } }],
      ...[{ move: [{ id: 1, x: 20, y: 0 }] }, { send: { ...send, circle: [30, 0, 1], returnAddress: true } }],
      ...[{ replace: [1] }, { send: { ...send, circle: [30, 0, 1] }, expect: { delivered: [2] } }],
    ];
    expect(await outcomesOf(readScenario(write({ steps }), file))).toEqual(Array(4).fill('pass'));
  });

  const triangle = '{"type":"Polygon","coordinates":[[[5,-5],[15,0],[5,5]]]}';
  const inTriangle = { from: 1, region: basename(scratch.write('triangle.geojson', triangle)), text: 'hi' };

  test('takes a polygon from a file beside it', async () => {
    const testbed = readTestbedFile(testbedWith(3, { polygons: true }));
    const scenario = readScenario(write({ steps: [{ send: inTriangle, expect: { delivered: [2] } }] }), testbed);
    allPass(await outcomesOf(scenario, { count: 3, testbed }));
  });

  test.each([
    [{ steps: [{ send: inTriangle }] }, /a polygon needs a network with "polygons"/],
    [{ steps: [{ send: { ...send, algorithm: 'tree' } }] }, /needs a network with "tree"/],
    [{ steps: [{ send: { ...send, receipt: true } }] }, /a receipt needs the tree/],
    [{ root: 1 }, /"root" needs a tree/],
    [{ steps: [{ move: { id: 1, lat: 1, lon: 1 } }, { send }] }, /in metres, so give "x" and "y"/],
    [{ steps: [{ move: { id: 1, x: 1e6, y: 0 } }, { send }] }, /off the grid/],
    [
      {
        links: scratch.write('l.csv', 'src,dst,pdr\n1,2,1\n2,1,1'),
        steps: [{ move: { id: 1, x: 1, y: 0 } }, { send }],
      },
      /cannot move: measured links/,
    ],
    [{ version: 2 }, /s\.json, line 2: version 2 is newer/],
    [{ version: undefined }, /not a scenario file/],
    [{ rnage: 3 }, /"rnage" is unknown/],
    [{ faults: { loss: 30 } }, /"loss" must be a number from 0 to 1/],
    [{ layout: 'absent.csv' }, /s\.json, line \d+: .*absent\.csv/],
    [{ boards: [1, 1] }, /named twice/],
    [{ sites: [1, 2, 3].map((id) => ({ id, x: id, y: 0 })), boards: [1, 2, 3] }, /has 2 attached/],
    [{ sites: [1, 1].map((id) => ({ id, x: 0, y: 0 })) }, /two motes have the id "1"/],
    [{ steps: [] }, /last step must be a "send"/],
    [{ steps: [{ send, kill: [2] }] }, /exactly one of/],
    [{ steps: [{ kill: [7] }, { send }] }, /s\.json, line 6: there is no mote "7"/],
    [{ steps: [{ send: { ...send, circle: [0, 0, -1] } }] }, /"circle": the radius is negative/],
    [{ steps: [{ send: { ...send, rect: [0, 0, 1, 1] } }] }, /one region/],
    [{ steps: [{ send: { ...send, text: 'é'.repeat(65) } }] }, /130 bytes/],
  ])('is refused before any port is opened: %#', async (more, cause) => {
    expect(await geocast(['hil', testbedPath, write(more)])).toMatchObject({
      code: 2,
      err: expect.stringMatching(cause),
    });
  });

  test('is not overwritten by --junit', async () => {
    const path = write({});
    const before = readFileSync(path, 'utf8');
    expect((await geocast(['hil', testbedPath, '--junit', path])).code).toBe(2);
    expect(readFileSync(path, 'utf8')).toBe(before);
  });
});

describe('a geocast is judged', () => {
  const all = ['a', 'b'];
  const good = { inRegion: all, reachable: all, delivered: all, missed: [], duplicates: 0, frames: 10 };
  const half = { ...good, delivered: ['a'], missed: [{ id: 'b', why: 'lost' }] };
  test.each([
    [good, {}, []],
    [half, {}, ['missed b: lost']],
    [half, { share: 0.5 }, []],
    [half, { share: 0.51 }, ['missed b: lost']],
    [good, { delivered: ['a'] }, ['b got it and should not have']],
    [{ ...good, delivered: [...all, 'c'] }, {}, ['c got it and should not have']],
    [{ ...good, receipt: { delivered: 2, complete: true } }, { complete: true }, []],
    [{ ...good, receipt: { delivered: 1, complete: false } }, {}, []],
    [
      { ...good, receipt: { delivered: 1, complete: false } },
      { complete: true },
      [expect.stringMatching(/incomplete/)],
    ],
    [{ ...good, receipt: { delivered: 1, complete: true } }, {}, [expect.stringMatching(/1 motes, and 2 of 2 got/)]],
    [{ ...good, receipt: null }, {}, ['no receipt came back']],
    [good, { maxFrames: 9 }, ['10 frames, more than 9']],
    [{ ...good, reachable: [], delivered: [] }, {}, [expect.stringContaining('shows nothing')]],
  ])('%#', (report, expectation, problems) => expect(problemsOf(report, expectation)).toEqual(problems));
});
