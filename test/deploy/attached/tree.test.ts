import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { rehearsed } from '../rehearsal/rehearsed';

const scratch = scratchFolder();
const MOTES = ['gate', 'pump', 'weir', 'mill'].map((name, at) => ({ id: 21 + at, name, x: 10 * at, y: 0 }));

describeOnPtyBoards('a testbed with a tree', () => {
  let rehearsal;
  beforeAll(async () => {
    rehearsal = await rehearsed(scratch, { network: { tree: 'weir' }, range: 12, motes: MOTES }, { speed: 20 });
  });
  afterAll(() => rehearsal?.close());

  const send = (...more) =>
    geocast(['send', rehearsal.file.path, '--from', 'gate', '--rect', '15,-1,35,1', '--text', 'hi', ...more]);
  const byReceipt = async () => {
    const { code, out } = await send('--receipt', '--port', rehearsal.cable, '--json');
    return { code, ...JSON.parse(out) };
  };

  test('status shows parents and depths, from the root that the file names', async () => {
    const { code, out } = await geocast(['status', rehearsal.file.path]);
    expect([code, out.match(/(?<=^ {2}tree +)\S.*/gm)]).toEqual([
      0,
      [
        'parent pump, depth 2, children none',
        'parent weir, depth 1, children gate',
        expect.stringMatching(/^root, depth 0, children (pump, mill|mill, pump)$/),
        'parent weir, depth 1, children none',
      ],
    ]);
  });

  test('with a cable only to the source, which opening the port has restarted, a receipt counts the targets', async () => {
    rehearsal.standIn('gate').powerCycle();
    expect(await byReceipt()).toMatchObject({
      code: 0,
      algorithm: 'tree',
      delivered: ['weir', 'mill'],
      receipt: { delivered: 2, complete: true },
    });
  });

  test('a target that has died makes the receipt incomplete, and the command fail', async () => {
    rehearsal.standIn('mill').powerOff();
    expect(await byReceipt()).toMatchObject({ code: 1, receipt: { delivered: 1, complete: false } });
  });

  test('after a power cut, send waits for the tree to form', async () => {
    for (const standIn of rehearsal.standIns) standIn.powerCycle();
    expect(await send('--receipt')).toMatchObject({
      code: 0,
      out: expect.stringContaining('2 motes got it, and every branch answered'),
    });
  });
});
