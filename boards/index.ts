import { readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { InputError } from '../host-tools/errors';
import type { Board } from './board';

export type { Board, RadioName } from './board';
export { checkPins, PIN_NAMES, type PinName, type Pins, withPins } from './common/pins';
export {
  type LoraChipName,
  type RadioChip,
  radioChipOf,
  type RadioCurrents,
  radioCurrents,
} from './common/radio-chips';
export { bleCopies, radioSettings } from './common/radio-settings';

/** What `process.env.BOARD` says on Espruino's Linux build, where any board's image runs without its radio. */
export const LINUX_BOARD = 'LINUX';

const NOT_BOARDS = ['board', 'index'];

/** Every other file in this folder describes one board, so adding a board takes no edit here. */
export const BOARDS: readonly Board[] = readdirSync(__dirname)
  .filter((file) => extname(file) === extname(__filename) && !file.endsWith('.d.ts'))
  .map((file) => file.slice(0, -extname(file).length))
  .filter((name) => !NOT_BOARDS.includes(name))
  .sort()
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  .map((name) => ({ name, ...require(join(__dirname, name)).default }));

export const BOARD_NAMES: readonly string[] = BOARDS.map((board) => board.name);

export function findBoard(name: string): Board {
  const board = BOARDS.find((candidate) => candidate.name === name.toLowerCase());
  if (!board) throw new InputError(`unknown board "${name}": choose from ${BOARD_NAMES.join(', ')}`);
  return board;
}
