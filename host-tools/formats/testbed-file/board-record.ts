// Which board was given which id. It is a file of its own, so that flashing never rewrites one that people edit.
import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import { z } from 'zod';
import { MAX_ID } from '../../../firmware/limits';
import { readTextFile } from '../layout/text-file';
import { object, parseVersioned, text, whole } from './fields';
import { formatTestbed } from './format';
import { parseJsonSource } from './json-source';
import { replaceFile } from './save';

const FORMAT = { kind: 'board record', version: 1 };
const entry = object({ id: whole(1, MAX_ID), chip: text, frameVersion: whole(1, 255).optional() });
const document = object({ version: whole(1, FORMAT.version), boards: z.array(entry) });

/** `chip` is the board's `getSerial()`. `frameVersion` is absent until it has been flashed with success. */
export type RecordedBoard = z.infer<typeof entry>;

export function recordPathOf(testbedPath: string): string {
  const { dir, name } = parse(testbedPath);
  return join(dir, `${name}.boards.json`);
}

export function recordedBoards(testbedPath: string): RecordedBoard[] {
  const path = recordPathOf(testbedPath);
  if (!existsSync(path)) return [];
  const { value, errorAt } = parseJsonSource(path, readTextFile(path));
  return parseVersioned(document, value, FORMAT, errorAt).boards;
}

/** Takes the place of what was recorded for that id, and for that chip. */
export function recordBoard(testbedPath: string, board: RecordedBoard): void {
  const others = recordedBoards(testbedPath).filter(({ id, chip }) => id !== board.id && chip !== board.chip);
  const boards = [...others, board].sort((a, b) => a.id - b.id);
  replaceFile(recordPathOf(testbedPath), formatTestbed({ version: FORMAT.version, boards }));
}
