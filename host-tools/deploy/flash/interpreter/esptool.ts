import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError } from '../../../errors';
import { readImageFile } from './image-file';

const PARTITIONS_OFFSET = 0x8000;
const APPLICATION_OFFSET = 0x10000;
const IMAGE_MAGIC = 0xe9;
const PARTITION_MAGIC = 0x50aa;
const CHIP_ID_AT = 12;
const CHIPS_BY_ID: Record<number, string> = { 0: 'esp32', 2: 'esp32s2', 5: 'esp32c3', 9: 'esp32s3' };
const TIMEOUT_MS = 10 * 60_000;

export interface EspChip {
  chip: string;
  bootloaderOffset: number;
}

export interface Part {
  offset: number;
  file: string;
}

const hex = (offset: number): string => `0x${offset.toString(16)}`;
const hasPartitionsAt = (bytes: Buffer, at: number): boolean =>
  bytes.length >= at + 2 && bytes.readUInt16LE(at) === PARTITION_MAGIC;

function checkProgram(file: string, bytes: Buffer, chip: string): void {
  if (bytes.length < CHIP_ID_AT + 2 || bytes[0] !== IMAGE_MAGIC) throw new InputError(`${file} is not an ESP32 image`);
  const builtFor = CHIPS_BY_ID[bytes.readUInt16LE(CHIP_ID_AT)] ?? 'another chip';
  if (builtFor !== chip) throw new InputError(`${file} was built for ${builtFor}, not for ${chip}`);
}

function onlyFile(folder: string, pattern: RegExp, what: string): string {
  const names = readdirSync(folder).filter((name) => pattern.test(name) && name.endsWith('.bin'));
  if (names.length === 1) return join(folder, names[0]);
  throw new InputError(
    names.length === 0
      ? `${folder} lacks ${what}: give the unpacked folder of Espruino's build, which holds three .bin files`
      : `${folder} has more than one candidate for ${what}: ${names.join(', ')}`,
  );
}

/** What goes where, from Espruino's folder of three files, the interpreter's file in it, or one merged image. */
export function partsOf(image: string, { chip, bootloaderOffset }: EspChip): Part[] {
  const path = resolve(image);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const application = isFolder ? onlyFile(path, /^espruino/i, 'the interpreter (espruino*.bin)') : path;
  if (/\.(tgz|gz|zip)$/i.test(application)) throw new InputError(`unpack ${image} first, and give the folder`);
  const bytes = readImageFile(application);

  // A merged image starts at 0 or at the bootloader.
  const start = [0, bootloaderOffset].find((offset) => hasPartitionsAt(bytes, PARTITIONS_OFFSET - offset));
  if (start !== undefined && bytes[APPLICATION_OFFSET - start] === IMAGE_MAGIC) {
    checkProgram(application, bytes.subarray(APPLICATION_OFFSET - start), chip);
    return [{ offset: start, file: application }];
  }

  checkProgram(application, bytes, chip);
  const bootloader = onlyFile(dirname(application), /^bootloader/i, 'bootloader.bin');
  const partitions = onlyFile(dirname(application), /^partition/i, 'the partition table (partition*.bin)');
  if (application === bootloader) throw new InputError(`${image} is only the bootloader: give its folder`);
  checkProgram(bootloader, readImageFile(bootloader), chip);
  if (!hasPartitionsAt(readImageFile(partitions), 0)) throw new InputError(`${partitions} is not a partition table`);
  return [
    { offset: bootloaderOffset, file: bootloader },
    { offset: PARTITIONS_OFFSET, file: partitions },
    { offset: APPLICATION_OFFSET, file: application },
  ];
}

function findEsptool(given?: string): { program: string; major: number } {
  for (const program of given ? [given] : ['esptool', 'esptool.py']) {
    const { status, stdout } = spawnSync(program, ['version'], { encoding: 'utf8', timeout: 30_000 });
    if (status === 0) return { program, major: Number(/(\d+)\.\d/.exec(stdout)?.[1] ?? 0) };
  }
  throw new Error(`${given ?? 'esptool'} was not found: install it with "pip install esptool", or give --esptool PATH`);
}

export interface EsptoolJob extends EspChip {
  parts: Part[];
  port: string;
  baudRate: number;
  esptool?: string;
}

/** Writes only the parts, so what Espruino keeps in Storage survives an update. */
export async function runEsptool(job: EsptoolJob, onLine: (line: string) => void): Promise<void> {
  const { program, major } = findEsptool(job.esptool);
  const args = [
    ...['--chip', job.chip, '--port', job.port, '--baud', String(job.baudRate)],
    // Version 5 renamed the command and the long options. DIO works with every flash chip.
    ...[major >= 5 ? 'write-flash' : 'write_flash', '-fm', 'dio'],
    ...job.parts.flatMap(({ offset, file }) => [hex(offset), file]),
  ];
  onLine([program, ...args].join(' '));
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], timeout: TIMEOUT_MS });
  for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', onLine);
  const [code, signal] = await once(child, 'close');
  if (code !== 0) {
    throw new Error(
      `esptool failed (${signal ?? `exit ${code}`}). If it could not connect, hold the BOOT button while it starts; ` +
        'if it broke off, try --baud 115200',
    );
  }
}
