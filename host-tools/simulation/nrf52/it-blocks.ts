// Unicorn never stops within a Thumb IT block, but goes on to its end. If its translated code ends there too, it leaves
// the program counter at the last instruction that it ran, and a restart would run that again, without its condition.

const MAX_BLOCK_BYTES = 16;
const PAGE_BITS = 10;
const LITERAL_REACH_BYTES = 4096;

const startsWide = (halfword: number): boolean => halfword >= 0xe800;
const isIt = (halfword: number): boolean => halfword >> 8 === 0xbf && (halfword & 0xf) !== 0;

/** How many instructions the low four bits of an IT instruction, or of the IT state, stand for. */
const slotsIn = (mask: number): number => (mask === 0 ? 0 : Math.clz32(mask & -mask) - 27);

/** Halfwords that could each begin a wide instruction pair up from the first, so their number tells. */
function startsInstruction(code: Buffer, at: number): boolean {
  let run = 0;
  while (at - 2 * run >= 2 && startsWide(code.readUInt16LE(at - 2 * run - 2))) run++;
  return run % 2 === 0;
}

/** How far from the program counter a load of a constant reaches, and how many bytes it takes. */
function constantLoaded(first: number, second: number): [offset: number, bytes: number] | undefined {
  if (first >> 11 === 0b01001) return [4 * (first & 0xff), 4];
  if (first >> 11 === 0b10100) return [4 * (first & 0xff), 8];
  if (first === 0xf8df) return [second & 0xfff, 4];
  if (first === 0xe9df || (first & 0xffbf) === 0xed9f) return [4 * (second & 0xff), first === 0xe9df ? 8 : 4];
  return undefined;
}

/** Constants and jump tables lie among the code, and may look like an IT instruction. */
function isData(code: Buffer, at: number): boolean {
  // The upper half of an address in flash reads as a `movs`, which no IT block may hold.
  if (code.readUInt16LE(at + 2) < 0x40) return true;
  for (let load = at - 2; load >= Math.max(0, at - LITERAL_REACH_BYTES); load -= 2) {
    const [offset, bytes] = constantLoaded(code.readUInt16LE(load), code.readUInt16LE(load + 2)) ?? [0, 0];
    const start = ((load + 4) & ~3) + offset;
    if (at >= start && at < start + bytes && startsInstruction(code, load)) return true;
  }
  return false;
}

/** `b`, `bl`, `bx`, `blx`, and the loads that may take the program counter. */
function mayBranch(code: Buffer, at: number): boolean {
  const [first, second] = [code.readUInt16LE(at), code.readUInt16LE(at + 2)];
  if (!startsWide(first)) return first >> 11 === 0b11100 || first >> 8 === 0x47 || first >> 8 === 0xbd;
  if ((first & 0xff70) === 0xf850) return second >> 12 === 0xf;
  return (first >> 11 === 0b11110 || (first & 0xfe50) === 0xe810) && second >> 15 === 1;
}

/** Where a `b` or a `bl` goes. */
function branchTarget(code: Buffer, at: number): number | undefined {
  const [first, second] = [code.readUInt16LE(at), code.readUInt16LE(at + 2)];
  if (first >> 11 === 0b11100) return at + 4 + ((first << 21) >> 20);
  if (first >> 11 !== 0b11110 || (second & 0x9000) !== 0x9000) return undefined;
  const sign = (first >> 10) & 1;
  const [i1, i2] = [13, 11].map((bit) => 1 ^ sign ^ ((second >> bit) & 1));
  return at + 4 + ((-sign << 24) | (i1 << 23) | (i2 << 22) | ((first & 0x3ff) << 12) | ((second & 0x7ff) << 1));
}

/**
 * Where the program really is, when the engine says `at`. Both are offsets into `code`. `itMask` gives the low four
 * bits of the processor's IT state.
 */
export function resumeOffset(code: Buffer, at: number, itMask: () => number): number {
  for (let it = at - 2; it >= Math.max(0, at - MAX_BLOCK_BYTES); it -= 2) {
    if (!isIt(code.readUInt16LE(it))) continue;
    const starts = [it + 2];
    for (let slots = slotsIn(code[it] & 0xf); slots > 0; slots--) {
      const last = starts[starts.length - 1];
      starts.push(last + (startsWide(code.readUInt16LE(last)) ? 4 : 2));
    }
    const [last, end] = starts.slice(-2);
    const mayEndTranslation = mayBranch(code, last) || (end + 2) >> PAGE_BITS !== it >> PAGE_BITS;
    if (at === end || !starts.includes(at) || !mayEndTranslation) continue;
    if (!startsInstruction(code, it) || isData(code, it)) continue;
    const slotsLeft = slotsIn(itMask());
    return (slotsLeft === 0 ? branchTarget(code, at) : undefined) ?? starts[starts.length - 1 - slotsLeft];
  }
  return at;
}
