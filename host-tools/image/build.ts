import { statSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { type Board, checkPins, findBoard, type Pins, withPins } from '../../boards';
import { InputError } from '../errors';
import { bundle } from './bundle';
import { type ImageChoice, imageEntry, type ImageRadio } from './entry';
import { FIRMWARE_ROOT, isFirmwareFile } from './paths';
import type { SourcePlaces } from './source-places';

export interface ImageOptions {
  board: string;
  /** Default: the board's first. `none` is for a mote that only ever runs on the host's medium. */
  radio?: string;
  gps?: boolean;
  /** A TypeScript or JavaScript file whose default export is an `Application`. */
  app?: string;
  /** Whether frames are signed. The key itself is stored apart from the image. */
  key?: boolean;
  backbone?: boolean;
  /** For a network whose settings have `polygons`. */
  polygons?: boolean;
  /** For a network whose settings have `tree`. */
  tree?: boolean;
  /** Pins that are not wired as in the board's description. */
  pins?: Pins;
}

export interface Image {
  board: Board;
  radio: ImageRadio;
  /** As stored on the mote: pretokenised, one byte a character. */
  code: string;
  /** The same program as ASCII JavaScript. */
  text: string;
  /** The length of `code`. */
  bytes: number;
  /** A hash of the program, which the mote reports. */
  version: string;
  /** Stored bytes by part, largest first. They add up to `bytes`. */
  parts: Record<string, number>;
  /** For `applicationError`. */
  sources: SourcePlaces;
  warnings: string[];
}

/** Checks the options against the board. */
export function chooseImage(options: ImageOptions): ImageChoice {
  const { gps = false, key = false, backbone = false, polygons = false, tree = false, pins = {} } = options;
  const board = findBoard(options.board);
  const wanted = options.radio ?? board.radios[0];
  const radio = [...board.radios, 'none' as const].find((name) => name === wanted);
  if (!radio) throw new InputError(`${board.name} has no radio "${wanted}": choose from ${board.radios.join(', ')}`);
  if (key && !board.sha256) {
    throw new InputError(`${board.name} cannot use a network key: Espruino's build for it has no SHA-256 to sign with`);
  }
  if (options.app !== undefined && !statSync(options.app, { throwIfNoEntry: false })?.isFile()) {
    throw new InputError(`the application ${options.app} is not a file`);
  }
  checkPins(board, pins, { radio, gps });
  return {
    board: withPins(board, pins),
    radio,
    gps,
    key,
    backbone,
    polygons,
    tree,
    app: options.app && resolve(options.app),
  };
}

const PART_NAMES: Record<string, string> = { espruino: 'boot', radios: 'radio', position: 'position' };

function partOf(path: string): string {
  if (!isFirmwareFile(path)) return /\.m?[jt]s$/.test(path) ? 'application' : 'boot';
  const [folder, file] = relative(FIRMWARE_ROOT, path).split(sep);
  return file === undefined ? 'mote' : (PART_NAMES[folder] ?? folder);
}

async function build(choice: ImageChoice): Promise<Image> {
  const { board, radio } = choice;
  const { text, code, bytesByFile, sources, warnings } = await bundle(imageEntry(choice));
  const sizes = new Map<string, number>();
  for (const [path, bytes] of Object.entries(bytesByFile))
    sizes.set(partOf(path), (sizes.get(partOf(path)) ?? 0) + bytes);
  const parts = Object.fromEntries([...sizes].sort((a, b) => b[1] - a[1]));
  if (code.length > board.imageBudgetBytes) {
    const byPart = Object.entries(parts).map(([part, bytes]) => `${part} ${bytes}`);
    throw new Error(
      `the image takes ${code.length} bytes, over ${board.name}'s budget of ${board.imageBudgetBytes} (${byPart.join(', ')})`,
    );
  }
  const version = /version:"(\w+)"/.exec(text)![1];
  return { board, radio, code, text, bytes: code.length, version, parts, sources, warnings };
}

const stockImages = new Map<string, Promise<Image>>();

/** Builds the image for one board, with only the parts that the options use. It fails past the board's budget. */
export async function buildImage(options: ImageOptions): Promise<Image> {
  const choice = chooseImage(options);
  // The user's files may change from one build to the next. The firmware's do not.
  if (choice.app) return build(choice);
  const name = JSON.stringify(choice);
  if (!stockImages.has(name)) stockImages.set(name, build(choice));
  return stockImages.get(name)!;
}
