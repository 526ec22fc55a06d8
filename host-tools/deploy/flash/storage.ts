// What flashing does to a mote's Storage. File names here are the host's own; contents travel as data.
import { crc32 } from 'node:zlib';
import { IMAGE_FILE } from '../../../firmware/espruino/settings';
import type { MoteConsole } from '../console/mote-console';
import { FlashError } from './flash-error';

export const BOOT_FILE = '.bootcde';
/** If it exists, Espruino runs it in place of `BOOT_FILE`. */
export const RESET_BOOT_FILE = '.bootrst';
const LOADER_MARK = '/*geocast*/';
const FILE_HEADER_BYTES = 32;
const ALIGNMENT = 8;
/** Compacting rewrites every page. */
const SLOW_MS = 25_000;
/** Room for the counts of some fifty restarts, in which the boot code does not run. */
const CROWDED_BYTES = 2048;
const STORAGE = 'require("Storage")';

export interface Fingerprint {
  length: number;
  crc: number;
}

export interface StoredFile extends Fingerprint {
  isLoader: boolean;
}

export function fingerprint(content: string): Fingerprint {
  return { length: content.length, crc: crc32(Buffer.from(content, 'latin1')) };
}

export function matches(stored: Fingerprint | undefined, content: string | undefined): boolean {
  if (!stored || content === undefined) return !stored && content === undefined;
  return stored.length === content.length && stored.crc === fingerprint(content).crc;
}

export function footprint(length: number): number {
  return FILE_HEADER_BYTES + Math.ceil(length / ALIGNMENT) * ALIGNMENT;
}

/**
 * The boot code, which checks the image at every start. `eval` of a Storage file leaves its functions in flash.
 * It also wins back the room that old boot counts take. That moves files, this one included, so it is done from a
 * string in memory, after this code has ended and before the image starts.
 */
export function loaderFor(image: string): string {
  const { length, crc } = fingerprint(image);
  const read = `${STORAGE}.read("${IMAGE_FILE}")`;
  const start =
    `if((c=>c&&c.length==${length}&&E.CRC32(c)==${crc})(${read}))eval(${read});` +
    `else print("${IMAGE_FILE} is damaged: run geocast flash")`;
  const isCrowded = `(s=>s.freeBytes<${CROWDED_BYTES}&&s.trashBytes*2>s.freeBytes)(${STORAGE}.getStats())`;
  return `${LOADER_MARK}if(${isCrowded})setTimeout('${STORAGE}.compact();${start}',0);else ${start}`;
}

export class MoteStorage {
  constructor(private readonly console: MoteConsole) {}

  async inspect(names: string[]): Promise<Map<string, StoredFile>> {
    const found = await this.console.evaluate<([number, number, boolean] | null)[]>(
      `${JSON.stringify(names)}.map(n=>{var c=${STORAGE}.read(n);` +
        `return c?[c.length,E.CRC32(c),c.substr(0,${LOADER_MARK.length})=="${LOADER_MARK}"]:null})`,
    );
    return new Map(
      found.flatMap((file, index) =>
        file ? [[names[index], { length: file[0], crc: file[1], isLoader: file[2] }] as const] : [],
      ),
    );
  }

  /** Counting what compacting would win back. */
  freeBytes(): Promise<number> {
    return this.console.evaluate(`(s=>s.freeBytes+s.trashBytes)(${STORAGE}.getStats())`);
  }

  async erase(names: string[]): Promise<void> {
    await this.console.evaluate(`${JSON.stringify(names)}.forEach(n=>${STORAGE}.erase(n))`);
  }

  /** Compacts only when it must, since a power cut in the middle of that can lose any file. */
  async makeRoom(bytes: number): Promise<void> {
    await this.console.evaluate(`if(${STORAGE}.getFree()<${bytes})${STORAGE}.compact()`, { timeoutMs: SLOW_MS });
  }

  async write(name: string, content: string): Promise<void> {
    await this.console.evaluate(`${STORAGE}.write("${name}",data)`, { data: content, timeoutMs: SLOW_MS });
    await this.verify(name, fingerprint(content));
  }

  async verify(name: string, expected: Fingerprint): Promise<void> {
    const stored = (await this.inspect([name])).get(name);
    if (stored?.length === expected.length && stored.crc === expected.crc) return;
    const fault = !stored ? 'it is missing' : stored.length === expected.length ? 'wrong CRC' : 'wrong length';
    throw new FlashError(
      'damaged',
      `${name} did not read back as it was sent (${fault}), so it will not run. Check the cable and run this again`,
    );
  }

  /** Renames the user's own boot code. The name holds its CRC, so that it never replaces an earlier copy. */
  async setAside(name: string, file: Fingerprint): Promise<string> {
    const copy = `${name.slice(1)}.${file.crc.toString(16).padStart(8, '0')}`;
    await this.erase([copy]);
    await this.makeRoom(footprint(file.length));
    await this.console.evaluate(
      `(s=>{for(var i=0;i<${file.length};i+=256)s.write("${copy}",s.read("${name}",i,256),i,${file.length})})(${STORAGE})`,
      { timeoutMs: SLOW_MS },
    );
    await this.verify(copy, file);
    await this.erase([name]);
    return copy;
  }
}
