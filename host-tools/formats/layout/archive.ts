// Unpacks in memory, and never more than the limit, whatever an archive says of its own size.
import { gunzipSync } from 'node:zlib';
import { InputError, messageOf } from '../../errors';
import { zipLibrary } from './libraries';
import { sizeText } from './text-file';

const MAX_ENTRIES = 5000;
const STORED = 0;
const SYSTEM_FILE = /(^|\/)(__MACOSX\/|\.DS_Store$|Thumbs\.db$)/;

/** An archive's files by their names. */
export type Files = Map<string, Buffer>;

function tooLarge(path: string, maxBytes: number): InputError {
  return new InputError(`${path}: unpacked, the file is larger than the limit of ${sizeText(maxBytes)}`);
}

function damaged(path: string, error: unknown): InputError {
  return new InputError(`${path}: the archive is damaged or cut short (${messageOf(error)})`);
}

const isPastLimit = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';

export function gunzip(path: string, bytes: Buffer, maxBytes: number): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    throw isPastLimit(error) ? tooLarge(path, maxBytes) : damaged(path, error);
  }
}

export function unzip(path: string, bytes: Buffer, maxBytes: number): Files {
  try {
    const archive = new (zipLibrary())(bytes);
    if (archive.getEntryCount() > MAX_ENTRIES) {
      throw new InputError(`${path}: more than the limit of ${MAX_ENTRIES.toLocaleString('en')} files in an archive`);
    }
    const entries = archive.getEntries().filter((entry) => !entry.isDirectory && !SYSTEM_FILE.test(entry.entryName));
    if (entries.some(({ header }) => header.encrypted)) throw new InputError(`${path}: the archive has a password`);
    // The library stops an entry at the size that it states. One that is stored is as long as its packed size.
    const sizes = entries.map(({ header }) => (header.method === STORED ? header.compressedSize : header.size));
    if (sizes.reduce((sum, size) => sum + size, 0) > maxBytes) throw tooLarge(path, maxBytes);
    return new Map(entries.map((entry) => [entry.entryName, entry.getData()]));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw damaged(path, isPastLimit(error) ? 'a file in it is larger than it says' : error);
  }
}

/** An archive with nothing left to inflate, for a library that would do so without a limit. */
export function storedZip(files: Files): Buffer {
  const archive = new (zipLibrary())();
  for (const [name, bytes] of files) archive.addFile(name, bytes).header.method = STORED;
  return archive.toBuffer();
}
