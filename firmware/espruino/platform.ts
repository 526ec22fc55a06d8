import { RESERVED_VARIABLES } from '../limits';
import type { Platform } from '../platform';
import type { Utilities } from './globals';

declare const E: Utilities;
declare function getTime(): number;
declare const process: { memory(collectsGarbage: boolean): { free: number; blocksize: number } };

/** A computer's blocks are larger than this, and it makes more of them when they run out. */
const LARGEST_BOARD_BLOCK = 20;

/** Built-ins are handed over bare where they fit, since a wrapper would double the cost of each call. */
export const espruinoPlatform: Platform = {
  nowMs: () => getTime() * 1000,
  startTimer: setTimeout,
  stopTimer: clearTimeout as Platform['stopTimer'],
  random: Math.random,
  crc32: E.CRC32,
  toWords: (bytes) => new Uint16Array(E.toArrayBuffer(bytes), 0, bytes.length >> 1),
  toBytes: (words) => E.toString(new Uint16Array(words).buffer),
  defer: (job, input) => setTimeout(job, 0, input),
  isShortOfMemory() {
    const memory = process.memory(true);
    return memory.free < RESERVED_VARIABLES && memory.blocksize < LARGEST_BOARD_BLOCK;
  },
};
