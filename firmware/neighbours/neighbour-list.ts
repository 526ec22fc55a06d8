import type { Words } from '../platform';

// The end of a beacon, where a mote says whom it hears: two words of counts, the ids of its good neighbours from the
// best standing down, and then, only if its table has overflowed, a bitmap of the ids that it has no room for. With the
// standing given by an id's place, one native search answers every question about it.

export const PLANAR = 4; // linked, and no witness is known
export const LINKED = 3;
export const VERIFIED = 2; // heard well, and proved to be no replay
export const ASKING = 1; // heard well, and asked for an echo

/** Set in both count words, which tells them from ids and from echoes. */
export const COUNT_MARK = 0x8000;
export const ON_BACKBONE = 0x80;
export const COUNT_WORDS = 2;
export const OVERFLOW_WORDS = 8;
const END_BITS = 0x7f;

/** All but the bitmap. `ids[s]` are the neighbours of standing `s`. The count words say where each one ends. */
export function statementWords(ids: number[][], onBackbone: boolean): number[] {
  const planarEnd = COUNT_WORDS + ids[PLANAR].length;
  const linkedEnd = planarEnd + ids[LINKED].length;
  const verifiedEnd = linkedEnd + ids[VERIFIED].length;
  return [
    COUNT_MARK | (planarEnd << 8) | (onBackbone ? ON_BACKBONE : 0) | linkedEnd,
    COUNT_MARK | (verifiedEnd << 8) | (verifiedEnd + ids[ASKING].length),
  ].concat(ids[PLANAR], ids[LINKED], ids[VERIFIED], ids[ASKING]);
}

export function listEnd(statement: Words): number {
  return statement[1] & END_BITS;
}

/** 0 for an id that is not listed. */
export function standingIn(statement: Words, id: number): number {
  const index = statement.indexOf(id);
  if (index < 0 || index >= (statement[1] & END_BITS)) return 0;
  if (index < (statement[0] & END_BITS)) return index < ((statement[0] >> 8) & END_BITS) ? PLANAR : LINKED;
  return index < ((statement[1] >> 8) & END_BITS) ? VERIFIED : ASKING;
}

export function hears(statement: Words, id: number): boolean {
  const overflowWord = statement[(statement[1] & END_BITS) + ((id >> 4) % OVERFLOW_WORDS)];
  return (standingIn(statement, id) || (overflowWord >> (id & 15)) & 1) > 0;
}

/** Returns whether the id is news. */
export function addToOverflow(overflow: number[], id: number): boolean {
  while (overflow.length < OVERFLOW_WORDS) overflow.push(0);
  const index = (id >> 4) % OVERFLOW_WORDS;
  const before = overflow[index];
  return (overflow[index] |= 1 << (id & 15)) !== before;
}

export function linkedIn(statement: Words): number[] {
  const ids: number[] = [];
  for (let i = COUNT_WORDS; i < (statement[0] & END_BITS); i++) ids.push(statement[i]);
  return ids;
}
