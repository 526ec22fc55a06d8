import { LIST_MARK } from '../link/frame';
import type { Words } from '../platform';

// The end of a beacon, where a mote says whom it hears: two words of counts, the ids of its good neighbours from the
// best link state down, and then, only if its table has overflowed, a bitmap of the ids that it has no room for. With
// the state given by an id's place, one native search answers every question about it.

export const PLANAR = 4; // linked, and no witness is known
export const LINKED = 3;
export const VERIFIED = 2; // heard well, and proved to be no replay
export const ASKING = 1; // heard well, and asked for an echo

export const ON_BACKBONE = 0x80;
export const COUNT_WORDS = 2;
const OVERFLOW_WORDS = 8;
const END_BITS = 0x7f;

/** All but the bitmap. `ids[s]` are the neighbours in link state `s`. The count words say where each state ends. */
export function encodeList(ids: number[][], onBackbone: boolean): number[] {
  const planarEnd = COUNT_WORDS + ids[PLANAR].length;
  const linkedEnd = planarEnd + ids[LINKED].length;
  const verifiedEnd = linkedEnd + ids[VERIFIED].length;
  return [
    LIST_MARK | (planarEnd << 8) | (onBackbone ? ON_BACKBONE : 0) | linkedEnd,
    LIST_MARK | (verifiedEnd << 8) | (verifiedEnd + ids[ASKING].length),
  ].concat(ids[PLANAR], ids[LINKED], ids[VERIFIED], ids[ASKING]);
}

/** Where the ids end. */
export const listEnd = (list: Words): number => list[1] & END_BITS;

/** 0 for an id that is not listed. */
export function linkStateIn(list: Words, id: number): number {
  const index = list.indexOf(id);
  if (index >>> 0 >= listEnd(list)) return 0;
  if (index < (list[0] & END_BITS)) return index < ((list[0] >> 8) & END_BITS) ? PLANAR : LINKED;
  return index < ((list[1] >> 8) & END_BITS) ? VERIFIED : ASKING;
}

export function hears(list: Words, id: number): boolean {
  const end = listEnd(list);
  return list.indexOf(id) >>> 0 < end || ((list[end + ((id >> 4) % OVERFLOW_WORDS)] >> (id & 15)) & 1) > 0;
}

/** Returns whether the id is news. */
export function addToOverflow(overflow: number[], id: number): boolean {
  while (overflow.length < OVERFLOW_WORDS) overflow.push(0);
  const index = (id >> 4) % OVERFLOW_WORDS;
  const before = overflow[index];
  return (overflow[index] |= 1 << (id & 15)) !== before;
}

export function linkedIn(list: Words): number[] {
  const ids: number[] = [];
  for (let i = COUNT_WORDS; i < (list[0] & END_BITS); i++) ids.push(list[i]);
  return ids;
}
