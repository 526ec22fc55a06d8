import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { rehearsed } from '../rehearsal/rehearsed';
import { withDesk } from './desk';

const scratch = scratchFolder();
const APP = `export default (mote) => {
  mote.on('delivery', (delivery) => {
    if (delivery.payload === 'now') throw Error('sensor gone');
    if (delivery.payload === 'later') setTimeout(() => delivery.missing(), 0);
  });
};`;

async function expectErrorsNamed(path) {
  const send = (text, more = {}) => ({ from: '1', circle: [10, 0, 1], text, ...more });
  const steps = [
    { send: send('hi', { receipt: true }), expect: { complete: true } },
    { send: send('now') },
    { send: send('later') },
  ];
  const scenario = scratch.write('throws.json', JSON.stringify({ version: 1, steps }));
  const { code, out } = await geocast(['hil', path, scenario, '--no-suite', '--frame-ms', '40', '--json']);
  expect(JSON.parse(out).results).toMatchObject([
    { outcome: 'pass' },
    { outcome: 'pass', name: 'step 1: tree from 1' },
    { outcome: 'fail', detail: expect.stringMatching(/mote 2 threw: .*app\.js:3: Error: sensor gone/) },
    { outcome: 'fail', detail: expect.stringMatching(/mote 2 threw: .*app\.js:4: .*missing/) },
  ]);
  expect(code).toBe(1);
}

describeOnPtyBoards('hil checks a receipt, and fails where the application throws, naming mote and line', () => {
  const document = { app: scratch.write('app.js', APP), network: { tree: 2 }, range: 12 };

  test('on interpreters that keep their own time', () => withDesk(scratch, [{}, {}], expectErrorsNamed, document));

  test('in a rehearsal', async () => {
    const motes = [1, 2].map((id) => ({ id, board: 'puckjs', x: 10 * (id - 1), y: 0 }));
    const rehearsal = await rehearsed(scratch, { ...document, motes }, { speed: 1, settleMs: 0 });
    await expectErrorsNamed(rehearsal.file.path).finally(() => rehearsal.close());
  });
});
