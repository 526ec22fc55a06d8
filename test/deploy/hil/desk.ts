// Jest refuses a lazy import once any of the concurrent tests has ended.
import 'serialport';
import '../../../host-tools/simulation/espruino/espruino-mote';
import '../../../host-tools/deploy/hil/run-all';
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { IMAGE_FILE, KEY_FILE, SETTINGS_FILE } from '../../../firmware/espruino/settings';
import { BOOT_FILE, loaderFor } from '../../../host-tools/deploy/flash/storage';
import { requireEspruino } from '../../../host-tools/simulation/espruino/binary';
import { buildImage } from '../../../host-tools/image/build';
import { ptyBoard } from '../../support/pty';

let desks = 0;

/** Writes straight into the flash, since uploading is slow and has its own tests. */
async function preload(board, files) {
  await board.powerOff();
  const writes = Object.entries(files).map(([name, bytes], index) => {
    writeFileSync(join(board.folder, `file${index}`), bytes, 'latin1');
    return `require("Storage").write("${name}",require("fs").readFileSync("file${index}"));`;
  });
  await promisify(execFile)(requireEspruino(), ['-e', writes.join('')], { cwd: board.folder });
  await board.powerOn();
}

/** Flashed boards behind pseudo-terminals, as motes 1, 2 and so on of a testbed file, for as long as `body` runs. */
export async function withDesk(scratch, boardOptions, body, file = {}) {
  const key = file.network?.keyFile !== undefined;
  const { code } = await buildImage({ board: 'puckjs', key, app: file.app, tree: Boolean(file.network?.tree) });
  const boards = await Promise.all(boardOptions.map((options) => ptyBoard(options)));
  try {
    const motes = boards.map(({ path }, index) => {
      return {
        id: index + 1,
        board: 'puckjs',
        port: path,
        baud: boardOptions[index].baud ?? 115200,
        x: 10 * index,
        y: 0,
      };
    });
    for (const { id, x, y } of motes) {
      const settings = JSON.stringify({ version: 1, id, position: { x, y } });
      await preload(boards[id - 1], {
        [IMAGE_FILE]: code,
        [BOOT_FILE]: loaderFor(code),
        [SETTINGS_FILE]: settings,
        ...(key && { [KEY_FILE]: 'key' }),
      });
    }
    await body(scratch.write(`desk-${++desks}.json`, JSON.stringify({ version: 1, motes, ...file })), boards);
  } finally {
    await Promise.all(boards.map((board) => board.close()));
  }
}

/** Asked behind the host's back. The Linux build has no Bluetooth, so its own radio is a fault. */
export const stateOf = (board) =>
  board.evaluate(
    '({id:geocast.mote.settings.id,boot:geocast.mote.settings.boot,ownRadio:!!geocast.faults.radio,agent:!!global.$ga})',
  );
