// Espruino's Storage, as it lies in flash: each file is its size, its name and its bytes.

/** By name. Contents have one byte a character. */
export type Files = Record<string, string>;

const NAME_AT = 4;
const HEADER_BYTES = 32;
const SIZE_BYTES = 3;
const ERASED = 0xffffffff;

const footprint = (size: number): number => HEADER_BYTES + Math.ceil(size / 4) * 4;

/** Replaces what `storage` holds, but for the files of other names, which keep their flags. */
export function writeFiles(storage: Buffer, files: Files): void {
  const records: Buffer[] = [];
  for (let at = 0; at + HEADER_BYTES <= storage.length && storage.readUInt32LE(at) !== ERASED;) {
    const record = storage.subarray(at, (at += footprint(storage.readUIntLE(at, SIZE_BYTES))));
    const [name] = record.toString('latin1', NAME_AT, HEADER_BYTES).split('\0');
    if (name !== '' && !Object.hasOwn(files, name)) records.push(record);
  }
  for (const [name, content] of Object.entries(files)) {
    const record = Buffer.alloc(footprint(content.length), 0xff).fill(0, 0, HEADER_BYTES);
    record.writeUInt32LE(content.length);
    record.write(name, NAME_AT, 'latin1');
    record.write(content, HEADER_BYTES, 'latin1');
    records.push(record);
  }
  const all = Buffer.concat(records);
  if (all.length > storage.length)
    throw new Error(`its files take ${all.length} bytes of ${storage.length} in Storage`);
  all.copy(storage.fill(0xff));
}
