import { readFileSync } from 'node:fs';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { rehearsed } from '../rehearsal/rehearsed';

const scratch = scratchFolder();
// Digits that Espruino does not print in full.
const MOTES = [1, 2].map((id) => ({ id, board: 'esp32', x: id * 1000 + 1 / 3, y: 1e-7 }));

describeOnPtyBoards('motes that differ from their testbed file', () => {
  let rehearsal;
  beforeAll(async () => {
    const network = { keyFile: scratch.write('own.key', 'ab'.repeat(16)) };
    scratch.write('other.key', 'cd'.repeat(16));
    rehearsal = await rehearsed(scratch, { network, range: 12, motes: MOTES }, { settleMs: 0, speed: 1 });
  });
  afterAll(() => rehearsal?.close());

  function edited(change) {
    const document = JSON.parse(readFileSync(rehearsal.file.path, 'utf8'));
    change(document);
    return scratch.write('rehearsal/edited.json', JSON.stringify(document));
  }

  test.each([
    ['nothing', () => {}, {}],
    ['a position', ({ motes }) => (motes[0].y = 5), { settings: expect.stringMatching(/^position\.y is \S+, not 5$/) }],
    ['a setting', ({ network }) => (network.maxRange = 30), { settings: 'maxRange is unset, not 30' }],
    ['the key', ({ network }) => (network.keyFile = '../other.key'), { key: expect.stringContaining('another key') }],
    ['a key that is lost', ({ network }) => (network.keyFile = 'x'), { key: expect.stringContaining('no such file') }],
    [
      'no key',
      ({ network }) => delete network.keyFile,
      { image: expect.stringMatching(/^it runs \w+, and the file gives \w+$/), key: expect.stringContaining('none') },
    ],
  ])('status names the change: %s', async (_, change, stale) => {
    const { code, out } = await geocast(['status', edited(change), '1', '--json']);
    expect(JSON.parse(out).motes[0].stale).toEqual(stale);
    expect(code).toBe(Object.keys(stale).length > 0 ? 1 : 0);
  });

  test('status, flash, hil and compare name a mote on another frame version', async () => {
    // The first release's images have no such field.
    rehearsal.standIn('2').type('\x10delete geocast.frameVersion\n');
    const { path } = rehearsal.file;
    expect(await geocast(['status', path])).toMatchObject({
      code: 1,
      out: expect.stringMatching(/mote 2.*\n +PROBLEM +it is on frame version 1.*needs flashing/),
    });
    expect(await geocast(['flash', path, '--only', '1'])).toMatchObject({
      code: 0,
      err: expect.stringMatching(/another frame version.*: 2$/),
    });
    for (const command of [['hil'], ['compare', '--out', scratch.path('out')]]) {
      const { code, out, err } = await geocast([...command, path]);
      expect([code, out + err]).toEqual([1, expect.stringContaining('mote 2: it is on frame version 1')]);
    }
  });
});
