import { closeSync, existsSync, fsyncSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../errors';
import { checkHex, checkUf2, readImageFile } from './image-file';

export interface DriveKind {
  method: 'uf2' | 'hex';
  /** The labels that the drive may have. */
  drives: string[];
}

/** What the bootloaders put on their drives: UF2; DAPLink; J-Link. */
const MARKERS = { uf2: ['INFO_UF2.TXT'], hex: ['DETAILS.TXT', 'MICROBIT.HTM', 'SEGGER.HTML'] };
/** A bootloader restarts as the last block arrives, which takes the drive away before the file is closed. */
const DRIVE_LEFT = ['EIO', 'ENODEV', 'ENXIO', 'ENOENT'];
const VERDICT_WAIT_MS = 8000;

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

const entryNamed = (folder: string, names: string[]): string | undefined =>
  entriesOf(folder).find((entry) => names.includes(entry.toUpperCase()));

function mountFolders(): string[] {
  const { username } = userInfo();
  return [`/media/${username}`, `/run/media/${username}`, '/media', '/Volumes'];
}

export function findDrive({ method, drives: labels }: DriveKind, folders = mountFolders()): string {
  const isLabel = (name: string): boolean => labels.some((label) => name.startsWith(label));
  const drives = folders
    .flatMap((folder) => entriesOf(folder).flatMap((name) => (isLabel(name) ? [join(folder, name)] : [])))
    .filter((path) => entryNamed(path, MARKERS[method]));
  if (drives.length === 1) return drives[0];
  if (drives.length > 1) throw new InputError(`choose one of ${drives.join(', ')} with --drive`);
  const how = method === 'uf2' ? 'Press reset twice' : 'Plug the board in';
  throw new Error(`no ${labels.join(' or ')} drive is mounted. ${how}, or give its folder with --drive`);
}

export async function copyToDrive(image: string, kind: DriveKind, given?: string): Promise<string> {
  const bytes = readImageFile(image);
  (kind.method === 'uf2' ? checkUf2 : checkHex)(image, bytes);
  const drive = given ?? findDrive(kind);
  if (!entryNamed(drive, MARKERS[kind.method])) {
    throw new InputError(
      `${drive} is not a board's ${kind.drives[0]} drive: it has no ${MARKERS[kind.method].join(' or ')}`,
    );
  }
  const copy = join(drive, `espruino.${kind.method}`);
  const file = openSync(copy, 'w');
  writeFileSync(file, bytes);
  try {
    fsyncSync(file);
    closeSync(file);
  } catch (error) {
    if (!DRIVE_LEFT.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
  if (kind.method === 'hex') await awaitVerdict(drive, copy);
  return drive;
}

/** A hex drive comes back without the file once it has taken it, and with FAIL.TXT if it could not. */
async function awaitVerdict(drive: string, copy: string): Promise<void> {
  const isBack = (): boolean => !existsSync(copy) && entryNamed(drive, MARKERS.hex) !== undefined;
  for (const deadline = Date.now() + VERDICT_WAIT_MS; !isBack() && Date.now() < deadline;) await sleep(100);
  const failure = isBack() && entryNamed(drive, ['FAIL.TXT']);
  if (failure) throw new Error(`the board refused the image: ${readFileSync(join(drive, failure), 'utf8').trim()}`);
}
