// A rehearsal's folder: its ports, and a copy of the testbed file that names them.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../errors';
import { replaceKeepingCopy } from '../../formats/testbed-file/save';
import { formatTestbed } from '../../formats/testbed-file/format';
import type { TestbedDocument } from '../../formats/testbed-file/schema';

const COPY = 'testbed.json';
/** Holds the id of the process that rehearses here, and stays behind empty. */
const MARK = '.rehearsal';
const PORT_NAME = /^tty\d+$/;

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
  if (resolve(folder, COPY) === resolve(source)) throw new InputError(`the rehearsal's copy would replace ${source}`);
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

/** Gives every mote a stand-in's port, and `board` if it has none. Returns the copy's path. */
export function writeCopy(
  folder: string,
  { path, document }: { path: string; document: TestbedDocument },
  board: string,
  warn: (text: string) => void,
): string {
  const moved = (file?: string): string | undefined =>
    file && relative(folder, resolve(dirname(path), file.replaceAll('\\', '/')));
  const motes = document.motes.map((mote, index) => {
    const port = `./${relative(folder, portIn(folder, index))}`;
    return { ...mote, board: mote.board ?? board, port, usbSerial: undefined, baud: undefined, chipId: undefined };
  });
  const network = { ...document.network, keyFile: moved(document.network?.keyFile) };
  const copy = join(folder, COPY);
  const former = replaceKeepingCopy(copy, formatTestbed({ ...document, network, app: moved(document.app), motes }));
  if (former) warn(`the last rehearsal's testbed file is kept as ${former}`);
  return copy;
}
