import { readFileSync } from 'node:fs';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { conversation, rehearsed } from '../rehearsal/rehearsed';

const scratch = scratchFolder();
const MOTES = ['gate', 'pump'].map((name, index) => ({ id: index + 1, name, board: 'puckjs', x: 10 * index, y: 0 }));

describeOnPtyBoards('flash --one-by-one', () => {
  let rehearsal, path;
  // Boards that hold the image, but belong to another network, so that only their settings are written.
  beforeAll(async () => {
    const motes = [1, 2, 3].map((id) => ({ id, board: 'puckjs', x: 100 * id, y: 0 }));
    rehearsal = await rehearsed(scratch, { network: { id: 99 }, range: 12, motes }, { settleMs: 0, speed: 1 });
    path = scratch.write('box.json', JSON.stringify({ version: 1, motes: MOTES }));
  });
  afterAll(() => rehearsal?.close());

  /** A number puts that board on the cable, and presses Enter. */
  function flash(answers, ...more) {
    return conversation(['flash', path, '--one-by-one', '--port', rehearsal.cable, ...more], () => {
      const answer = answers.shift();
      if (typeof answer !== 'number') return answer;
      rehearsal.plugIntoCable(rehearsal.standIns[answer]);
      return '';
    });
  }
  const ids = () => rehearsal.standIns.map(({ settings }) => (settings.network === 99 ? undefined : settings.id));

  test('a board that is left on the cable does not get the next id', async () => {
    const { code, out } = await flash([1, 1, 'q']);
    expect(out).toMatch(/a board for mote gate[^]*Label this board: gate \(id 1\)[^]*is mote gate \(id 1\) already/);
    expect(out).toContain('1 of 2 ready. Not flashed: pump.');
    expect([code, ids()]).toEqual([1, [undefined, 1, undefined]]);
  });

  test('a later run goes on with the next id, and knows the boards that it has had', async () => {
    const { code, out } = await flash([0, 1]);
    expect(out).toMatch(/Label this board: pump[^]*the board of mote gate[^]*gate: up to date/);
    expect([code, ids()]).toEqual([0, [2, 1, undefined]]);
  });

  test('an id goes to a second board only once the first is said to be out of service', async () => {
    expect(await flash([2, ''], '--only', 'gate')).toMatchObject({ code: 1, out: expect.stringContaining('[y/N]') });
    expect(ids()).toEqual([2, 1, undefined]);
    expect((await flash([2, 'y'], '--only', 'gate')).code).toBe(0);
    expect(JSON.parse(readFileSync(scratch.path('box.boards.json'), 'utf8'))).toMatchObject({
      version: 1,
      boards: [
        { id: 1, chip: 'stand-in-3' },
        { id: 2, chip: 'stand-in-1' },
      ],
    });
  });

  test('the board that was replaced is not believed when it comes back', async () => {
    expect((await flash([1, 'n'], '--only', 'gate')).out).toMatch(
      /Another board \(stand-in-3\) was flashed as mote gate/,
    );
  });

  test('status finds out which mote is on the cable', async () => {
    rehearsal.plugIntoCable(rehearsal.standIns[0]);
    const { code, out } = await conversation(['status', path, '--port', rehearsal.cable]);
    expect({ code, out }).toEqual({ code: 0, out: expect.stringMatching(/^mote pump: puckjs/) });
  });
});
