import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { rehearsed } from '../rehearsal/rehearsed';

const scratch = scratchFolder();
const APP = `export default (mote) => {
  mote.on('delivery', (delivery) => {
    if (delivery.payload === 'now') throw Error('sensor gone');
    if (delivery.payload === 'later') setTimeout(() => delivery.missing(), 0);
  });
};`;

describeOnPtyBoards('hil, on flashed boards with a tree and an application', () => {
  test('checks a receipt, and fails where the application throws, naming the mote and the line', async () => {
    const motes = ['gate', 'pump'].map((name, at) => ({ id: at + 1, name, board: 'esp32', x: 10 * at, y: 0 }));
    const document = { app: scratch.write('app.js', APP), network: { tree: 'pump' }, range: 12, motes };
    const rehearsal = await rehearsed(scratch, document, { speed: 1, settleMs: 0 });
    try {
      const send = (text, more = {}) => ({ from: 'gate', circle: [10, 0, 1], text, ...more });
      const steps = [
        { send: send('hi', { receipt: true }), expect: { complete: true } },
        { send: send('now') },
        { send: send('later') },
      ];
      const scenario = scratch.write('throws.json', JSON.stringify({ version: 1, steps }));
      const { code, out } = await geocast(['hil', rehearsal.file.path, scenario, '--no-suite', '--json']);
      expect(JSON.parse(out).results).toMatchObject([
        { outcome: 'pass' },
        { outcome: 'pass', name: 'step 1: tree from gate' },
        { outcome: 'fail', detail: expect.stringMatching(/mote pump threw: .*app\.js:3: Error: sensor gone/) },
        { outcome: 'fail', detail: expect.stringMatching(/mote pump threw: .*app\.js:4: .*missing/) },
      ]);
      expect(code).toBe(1);
    } finally {
      await rehearsal.close();
    }
  });
});
