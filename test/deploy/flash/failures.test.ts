import { buildImage } from '../../../host-tools/image/build';
import { openPort } from '../../../host-tools/deploy/ports/open-port';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards, pseudoTerminal, ptyBoard } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { disguise, fillStorage, flashOne, runningId, STORAGE, testWithBoard } from './boards';

const scratch = scratchFolder();
/** In the middle of the fifth of the lines that carry the image. */
const midUpload = (board, action) => board.afterText('"geocast.img",atob("', 5, action);

const failure = (cause) => ({ code: 1, err: expect.stringMatching(cause) });

async function expectMended(board, ...more) {
  expect((await flashOne(board, ...more)).code).toBe(0);
  expect(await runningId(board)).toBe(7);
}

describeOnPtyBoards('a failure to flash', () => {
  beforeAll(() => buildImage({ board: 'esp32', radio: 'ble' }));

  testWithBoard('silent, busy and missing ports leave the other motes alone', async (good) => {
    const [silent, busy] = await Promise.all([ptyBoard(), ptyBoard()]);
    const holder = await openPort(busy.path, 115200);
    await silent.powerOff();
    try {
      const ports = [silent.path, busy.path, good.path, scratch.path('ttyUSB9')];
      const motes = ports.map((port, x) => ({ id: x + 1, board: 'esp32', x, y: 0, port }));
      const file = scratch.write('testbed.json', JSON.stringify({ version: 1, motes }));
      const { code, out, err } = await geocast(['flash', file]);
      expect(code).toBe(1);
      expect(err).toMatch(/mote 1: FAILED: .* is silent/);
      expect(err).toMatch(/mote 2: FAILED: .* is busy/);
      expect(err).toMatch(/mote 4: FAILED: .* does not exist/);
      expect(out).toMatch(/mote 3: flashed[^]*1 of 4 ready\. Failed: 1, 2, 4\./);
      expect(busy.written).toBe('');

      await Promise.all([holder.close(), silent.powerOn()]);
      const again = await geocast(['flash', file, '--only', '1,2,3', '--jobs', '1', '--json']);
      expect(again).toMatchObject({ code: 0, err: expect.stringMatching(/uploading[^]*100 %[^]*uploading/) });
      expect(JSON.parse(again.out).motes.map(({ outcome }) => outcome)).toEqual(['flashed', 'flashed', 'up to date']);
    } finally {
      await Promise.all([holder.close(), silent.close(), busy.close()]);
    }
  });

  testWithBoard(
    'a wrong baud rate names the right one',
    async (board) => {
      expect(await flashOne(board, '--baud', '57600')).toMatchObject(
        failure(/wrong baud rate.*answers at 115200, not at 57600/),
      );
      await expectMended(board);
    },
    { baud: 115200 },
  );

  testWithBoard(
    'a console at an unusual rate gives only garbage',
    async (board) => {
      expect(await flashOne(board)).toMatchObject(failure(/wrong baud rate.*only garbage at 115200 and 9600/));
      await expectMended(board, '--baud', '230400');
    },
    { baud: 230400 },
  );

  test.concurrent('other firmware is told from a wrong baud rate', async () => {
    const device = await pseudoTerminal(scratch.path('python'), () =>
      device.write('SyntaxError: invalid syntax\r\n>>> '),
    );
    const result = await flashOne(device);
    await device.close();
    expect(result).toMatchObject(failure(/not as Espruino does: see "geocast install"/));
  });

  testWithBoard('a wrong board or an old Espruino is left as it was', async (board) => {
    await disguise(board, { BOARD: 'PUCKJS' });
    expect(await flashOne(board)).toMatchObject(failure(/wrong board: .* says "PUCKJS", not esp32.*name it as puckjs/));
    await disguise(board, { BOARD: 'ESP32', VERSION: '2v09' });
    expect(await flashOne(board)).toMatchObject(failure(/Espruino 2v09 is too old/));
    expect(await board.evaluate(`${STORAGE}.list()`)).toEqual(['.boot0']);
    await disguise(board, {});
    await expectMended(board);
  });

  testWithBoard('a radio that does not start on a real board is a failure', async (board) => {
    await disguise(board, { BOARD: 'ESP32' });
    const result = await flashOne(board);
    expect(result).toMatchObject(failure(/was written, but its radio did not start: no Bluetooth/));
    expect(result.out).not.toContain('stand-in');
  });

  testWithBoard('full storage changes nothing', async (board) => {
    await fillStorage(board, 4000);
    await board.evaluate(`${STORAGE}.write(".bootcde","global.mine=1")`);
    expect(await flashOne(board)).toMatchObject(failure(/storage is full: \d+ bytes are needed and 39\d\d can be had/));
    expect(await board.evaluate(`${STORAGE}.list()`)).toEqual(['log.csv', '.bootcde']);
    await board.evaluate(`${STORAGE}.erase("log.csv")`);
    await expectMended(board);
  });

  testWithBoard('after a cable is pulled mid-upload, half an image does not run', async (board) => {
    await expectMended(board);
    midUpload(board, () => board.unplug());
    expect(await flashOne(board, '--force')).toMatchObject(failure(/was disconnected while flashing/));
    await board.powerCycle();
    expect(await board.evaluate(`[typeof geocast,${STORAGE}.read("geocast.img").substr(-1).charCodeAt(0)]`)).toEqual([
      'undefined',
      255,
    ]);
    expect(board.printed).not.toContain('Uncaught');
    await board.plug();
    await expectMended(board);
    expect(await board.evaluate('geocast.mote.settings.boot')).toBe(2);
  });

  testWithBoard('a board on batteries is left with half a line typed', async (board) => {
    midUpload(board, () => board.unplug());
    expect(await flashOne(board)).toMatchObject(failure(/was disconnected while flashing/));
    await board.plug();
    await expectMended(board);
  });

  testWithBoard('a brown-out mid-upload', async (board) => {
    midUpload(board, () => board.powerCycle());
    expect(await flashOne(board)).toMatchObject(failure(/restarted while flashing/));
    await expectMended(board);
  });

  testWithBoard('a board that falls silent mid-upload', async (board) => {
    midUpload(board, () => board.powerOff());
    expect(await flashOne(board)).toMatchObject(failure(/stopped answering while flashing.*taskset/));
    await board.powerOn();
    expect(await runningId(board)).toBeUndefined();
    await expectMended(board);
  });

  testWithBoard('bytes lost on the way are caught by reading back', async (board) => {
    midUpload(board, () => {});
    expect(await flashOne(board)).toMatchObject(failure(/geocast\.img did not read back as it was sent \(wrong CRC\)/));
    await board.powerCycle();
    expect(await runningId(board)).toBeUndefined();
    await expectMended(board);
  });

  testWithBoard('an image that is damaged later does not run', async (board) => {
    await expectMended(board);
    const sameLength = `"global.ran=1;".padEnd(${STORAGE}.read("geocast.img").length)`;
    await board.evaluate(`(geocast.mote.stop(),${STORAGE}.write("geocast.img",${sameLength}))`);
    await board.powerCycle();
    expect(await board.evaluate('global.ran')).toBeUndefined();
    expect(board.printed).toContain('geocast.img is damaged');
    await expectMended(board);
  });
});
