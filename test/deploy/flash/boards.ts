// Jest refuses a lazy import once any of the concurrent tests has ended.
import 'serialport';
import '../../../host-tools/deploy/flash/flash-testbed';
import '../../../host-tools/image/build';
import '../../../host-tools/deploy/ports/identify';
import '../../../host-tools/formats/testbed-file/read';
import { geocast } from '../../support/cli';
import { ptyBoard } from '../../support/pty';

export const STORAGE = 'require("Storage")';

/** A test with a board of its own, run beside the others, since most of its time is spent waiting. */
export function testWithBoard(name, body, options = {}) {
  test.concurrent(name, async () => {
    const board = await ptyBoard(options);
    try {
      await body(board);
    } finally {
      await board.close();
    }
  });
}

/** Later options replace earlier ones. */
export const flashOne = (board, ...more) =>
  geocast(['flash', '--port', board.path, '--board', 'esp32', '--id', '7', '--at', '-3,4.5', ...more]);

export const runningId = (board) => board.evaluate('global.geocast&&geocast.mote&&geocast.mote.settings.id');

/** Makes the Linux build pass for another board or release, across resets. */
export async function disguise(board, env) {
  const code = `process.env=${JSON.stringify({ BOARD: 'LINUX', VERSION: '2v29', ...env })}`;
  await board.evaluate(`${STORAGE}.write(".boot0",${JSON.stringify(code)})`);
  await board.powerCycle();
}

/** Fills Storage with one file of the user's, up to the last `freeBytes`. */
export const fillStorage = (board, freeBytes) =>
  board.evaluate(`${STORAGE}.write("log.csv","readings",0,${STORAGE}.getFree()-32-${freeBytes})`);
