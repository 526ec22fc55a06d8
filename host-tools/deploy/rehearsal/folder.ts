// A rehearsal's folder: its ports, and a copy of the testbed file that names them.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../errors';

/** Holds the id of the process that rehearses here, and stays behind empty. */
const MARK = '.rehearsal';
const PORT_NAME = /^tty\d+$/;

export const copyIn = (folder: string): string => join(folder, 'testbed.json');
export const portIn = (folder: string, index: number): string => join(folder, `tty${index + 1}`);

function isRehearsing(folder: string): boolean {
  try {
    const pid = Number(readFileSync(join(folder, MARK), 'utf8'));
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The stand-ins' ports, or nothing if this is not a rehearsal's folder. */
export function standInPorts(folder: string): string[] | undefined {
  if (!existsSync(join(folder, MARK))) return undefined;
  const names = isRehearsing(folder) ? readdirSync(folder).filter((name) => PORT_NAME.test(name)) : [];
  return names.map((name) => resolve(folder, name));
}

/** Takes a new or empty folder, or that of an earlier rehearsal. The result gives it up. */
export function claimFolder(folder: string, source: string): () => void {
  if (resolve(copyIn(folder)) === resolve(source)) throw new InputError(`the rehearsal's copy would replace ${source}`);
  if (isRehearsing(folder))
    throw new InputError(`a rehearsal is running in ${folder}: end it, or give another --folder`);
  if (existsSync(folder) && !existsSync(join(folder, MARK)) && readdirSync(folder).length > 0) {
    throw new InputError(`${folder} holds other files: give another --folder`);
  }
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) if (PORT_NAME.test(name)) rmSync(join(folder, name));
  writeFileSync(join(folder, MARK), String(process.pid));
  return () => void (existsSync(folder) && writeFileSync(join(folder, MARK), ''));
}
