import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../../errors';

const MAX_IMAGE_BYTES = 32 * 1024 * 1024;
const UF2_BLOCK_BYTES = 512;
const UF2_MAGIC = Buffer.from('UF2\nWQ]\x9e', 'latin1');
const UF2_HAS_FAMILY = 0x2000;
/** nRF52, nRF52833 and nRF52840. */
const NRF52_FAMILIES = [0x1b57745f, 0x621e937a, 0xada52840];

export function readImageFile(path: string): Buffer {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${path} does not exist`);
  if (!stats.isFile()) throw new InputError(`${path} is not a file`);
  if (stats.size > MAX_IMAGE_BYTES) throw new InputError(`${path} is over 32 MiB, too large for an interpreter image`);
  return readFileSync(path);
}

/** A bootloader silently ignores a file that is cut short or is for another chip. */
export function checkUf2(path: string, bytes: Buffer): void {
  if (!bytes.subarray(0, UF2_MAGIC.length).equals(UF2_MAGIC)) throw new InputError(`${path} is not a UF2 image`);
  if (bytes.length < UF2_BLOCK_BYTES || bytes.length < bytes.readUInt32LE(24) * UF2_BLOCK_BYTES) {
    throw new InputError(`${path} is cut short: download it again`);
  }
  if (bytes.readUInt32LE(8) & UF2_HAS_FAMILY && !NRF52_FAMILIES.includes(bytes.readUInt32LE(28))) {
    throw new InputError(`${path} was not built for an nRF52`);
  }
}

export function checkHex(path: string, bytes: Buffer): void {
  const lines = bytes.toString('latin1').split(/\r?\n/);
  if (!lines[0].startsWith(':')) throw new InputError(`${path} is not an Intel HEX image`);
  if (!lines.some((line) => /^:00000001FF/i.test(line)))
    throw new InputError(`${path} is cut short: download it again`);
  lines.forEach((line, index) => {
    const sum = Buffer.from(line.slice(1), 'hex').reduce((total, byte) => total + byte, 0);
    if (sum % 256 !== 0) throw new InputError(`${path}, line ${index + 1}: this record is damaged: download it again`);
  });
}
