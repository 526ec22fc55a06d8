// test/simulation/nrf52/image.test.ts holds the estimate against an emulated board.
import { BOARDS, findBoard } from '../../boards';
import { fitWarnings } from '../../host-tools/image/fit';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const puck = findBoard('puckjs');
const keyed = { radio: 'ble', key: true };

test.each(BOARDS.map(({ name }) => name))('the default settings fit %s, with a key and GPS', (name) => {
  const board = findBoard(name);
  expect(fitWarnings(board, { radio: board.radios[0], key: true, gps: true }, {})).toEqual([]);
});

test('too many neighbours are warned of, with the most that fit', () => {
  const [warning] = fitWarnings(puck, keyed, { maxNeighbours: 40 });
  const most = Number(/puckjs has 2630: set maxNeighbours to (\d+) or less/.exec(warning)[1]);
  expect(fitWarnings(puck, keyed, { maxNeighbours: most })).toEqual([]);
  expect(fitWarnings(puck, keyed, { maxNeighbours: most + 1 })).toHaveLength(1);
  expect(fitWarnings(findBoard('xiao-ble'), keyed, { maxNeighbours: 40, maxQueue: 64 })).toEqual([]);
});

test('the tree fits a Puck.js, but with the backbone too it leaves only an MDBT42Q enough for the application', () => {
  expect(fitWarnings(puck, { ...keyed, tree: true }, {})).toEqual([]);
  const parts = { ...keyed, tree: true, backbone: true };
  expect(fitWarnings(puck, parts, {})).toEqual([expect.stringContaining('leaves the application fewer than 300')]);
  expect(fitWarnings(findBoard('mdbt42q'), parts, {})).toEqual([]);
});

test('a board that no table fits is told to leave out a part', () => {
  expect(fitWarnings({ ...puck, variables: 1500 }, keyed, {})).toEqual([expect.stringMatching(/leave out a part$/)]);
});

test('a queue that memory cuts short is warned of', () => {
  expect(fitWarnings(puck, keyed, { maxQueue: 64 })).toEqual([expect.stringMatching(/^maxQueue is 64, but/)]);
  expect(fitWarnings(puck, keyed, { maxQueue: 2 })).toEqual([]);
});

test('geocast build warns, and still writes the image', async () => {
  const build = (...args) => geocast(['build', '--out', scratch.folder, '--board', 'puckjs', '--gps', ...args]);
  expect(await build()).toMatchObject({ code: 0, err: '', out: expect.stringMatching(/of 2630 variables at rest/) });
  expect(await build('--max-neighbours', '40')).toMatchObject({
    code: 0,
    err: expect.stringMatching(/^warning: with 40 neighbours/),
    out: expect.stringContaining('Wrote'),
  });
});

test('geocast flash warns once for each kind of board, before it looks for them', async () => {
  const motes = ['puckjs', 'puckjs', 'xiao-ble'].map((board, x) => ({ id: x + 1, board, x, y: 0 }));
  const file = scratch.write('testbed.json', JSON.stringify({ version: 1, network: { maxNeighbours: 40 }, motes }));
  const { err } = await geocast(['flash', file]);
  expect(err.split('\n')).toEqual([
    expect.stringMatching(/^warning: with 40 neighbours .* puckjs has 2630/),
    expect.stringContaining('no mote in'),
  ]);
});
