import { onlyMembers } from './unsupported';

const MAX_NAME_BYTES = 28;
const ERASED = '\xff';

/** A string, an object as JSON, or anything that holds numbers, of which the low bytes count. */
function bytesOf(data: unknown): string {
  if (typeof data === 'string') return data;
  if (typeof data === 'number' || typeof data === 'boolean') return String.fromCharCode(Number(data) & 0xff);
  if (data === undefined || data === null) throw new Error("Can't get pointer to data to write");
  if (data instanceof ArrayBuffer) return bytesOf(new Uint8Array(data));
  const isList = Array.isArray(data) || ArrayBuffer.isView(data);
  return isList ? Array.from(data as unknown[], bytesOf).join('') : JSON.stringify(data);
}

/** Espruino's `Storage` module, on files that outlive the mote. It never fills up. */
export function storageModule(files: Map<string, string>): object {
  const keyOf = (name: unknown): string => String(name).slice(0, MAX_NAME_BYTES);

  function read(name: string, offset = 0, length = 0): string | undefined {
    const start = Math.max(offset, 0);
    return files.get(keyOf(name))?.slice(start, length > 0 ? start + length : undefined);
  }

  /** As in flash, a part of a file can be written once. A write at offset 0 begins the file anew. */
  function write(name: string, data: unknown, offset = 0, size = 0): boolean {
    const bytes = bytesOf(data);
    if (!size && !bytes) throw new Error("Can't create zero length file");
    const before = offset > 0 ? read(name) : ERASED.repeat(size || bytes.length);
    if (before === undefined) throw new Error('Unable to find or create file');
    const end = offset + bytes.length;
    if (end > before.length) throw new Error('Too much data for file size');
    if (/[^\xff]/.test(before.slice(offset, end))) throw new Error('File already written with different data');
    const after = before.slice(0, offset) + bytes + before.slice(end);
    if (offset === 0 && after !== read(name)) files.delete(keyOf(name));
    files.set(keyOf(name), after);
    return true;
  }

  return onlyMembers('Storage', {
    read,
    write,
    readJSON(name: string, undefinedIfBroken?: boolean): unknown {
      const text = read(name);
      try {
        return text === undefined ? undefined : JSON.parse(text);
      } catch (error) {
        if (!undefinedIfBroken) throw error;
      }
    },
    readArrayBuffer(name: string): ArrayBufferLike | undefined {
      const bytes = read(name);
      return bytes === undefined ? undefined : Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)).buffer;
    },
    writeJSON: (name: string, value: unknown) => write(name, JSON.stringify(value) ?? 'null'),
    erase: (name: string) => void files.delete(keyOf(name)),
    eraseAll: () => files.clear(),
    list: (filter: RegExp | string = '') =>
      [...files.keys()].filter((name) => (typeof filter === 'string' ? name.includes(filter) : name.match(filter))),
    compact: () => undefined,
  });
}
