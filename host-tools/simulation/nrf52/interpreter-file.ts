import { readFileSync } from 'node:fs';
import MemoryMap from 'nrf-intel-hex';
import { InputError, messageOf } from '../../errors';
import { APPLICATION_START, FLASH_BYTES, RAM_BYTES, RAM_START } from './memory-map';

const ELF_MAGIC = '\x7fELF';
const ELF_32_BIT_LITTLE_ENDIAN = '\x01\x01';
const ELF_LOADED_SEGMENT = 1;

type Block = [address: number, bytes: Uint8Array];

function elfBlocks(file: Buffer): Block[] {
  if (file.toString('latin1', 4, 6) !== ELF_32_BIT_LITTLE_ENDIAN) throw new Error('it is for another processor');
  const [table, entryBytes, entries] = [file.readUInt32LE(28), file.readUInt16LE(42), file.readUInt16LE(44)];
  return Array.from({ length: entries }, (_, index) => file.subarray(table + index * entryBytes))
    .filter((header) => header.readUInt32LE(0) === ELF_LOADED_SEGMENT)
    .map((header) => {
      const [offset, address, bytes] = [4, 12, 16].map((field) => header.readUInt32LE(field));
      return [address, file.subarray(offset, offset + bytes)];
    });
}

function blocksOf(file: Buffer): Block[] {
  const text = file.toString('latin1');
  if (text.startsWith(ELF_MAGIC)) return elfBlocks(file);
  if (text.startsWith('PK')) throw new Error('it is a .zip, for updates over Bluetooth');
  if (!text.startsWith(':')) throw new Error('it is neither Intel HEX nor ELF');
  return [...MemoryMap.fromHex(text.trimEnd())];
}

/** A chip's flash with this `.hex` or `.elf` in it. A SoftDevice and a bootloader may be there too, and are not run. */
export function readInterpreterFile(path: string): Buffer {
  const flash = Buffer.alloc(FLASH_BYTES, 0xff);
  try {
    for (const [address, bytes] of blocksOf(readFileSync(path))) {
      if (address < FLASH_BYTES) flash.set(bytes.subarray(0, FLASH_BYTES - address), address);
    }
    const [stackTop, entry] = [0, 4].map((offset) => flash.readUInt32LE(APPLICATION_START + offset));
    if (stackTop <= RAM_START || stackTop > RAM_START + RAM_BYTES || entry < APPLICATION_START || entry > FLASH_BYTES) {
      throw new Error('it has no program where an nRF52832 with the S132 SoftDevice starts one');
    }
  } catch (error) {
    throw new InputError(`cannot use ${path} as Espruino's .hex or .elf: ${messageOf(error)}`);
  }
  return flash;
}
