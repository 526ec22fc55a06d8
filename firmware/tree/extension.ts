// The one codec of what the tree adds to a beacon. docs/tree.md draws it.
import { BEACON_WORDS, hasExtension } from '../link/frame';
import { COUNT_WORDS, listEnd } from '../neighbours/neighbour-list';
import type { Words } from '../platform';

// The words, in order. A change to the first two is no news.
export const COST = 0;
export const EPOCH = 1;
/** The parent's id, or 0, below two flags. */
export const PARENT = 2;
export const RANK = 3;
export const BOX = 4;
/** A random number from the time that a mote changes parent or its box grows, until its parent repeats it. Then 0. */
export const TICKET = 8;
export const STATEMENT_WORDS = 9;

/** The sender's box may not hold its whole subtree yet. */
export const IS_FORMING = 0x8000;
/** For those who watch the air; no mote reads it. */
export const HAS_HOLE = 0x4000;

/** After the word that gives the extension's length. */
const START = BEACON_WORDS + 1;

/** A beacon without the extension reads as a detached mote's. */
export const statementWord = (beacon: Words, index: number): number => hasExtension(beacon) && beacon[START + index];

/** For those who watch the air: the words whose change is news, and whether a geocast might fail over here. */
export function treeNewsIn(beacon: Words): { place: string; isSettling: boolean } {
  const words: number[] = [];
  for (let index = PARENT; index < STATEMENT_WORDS; index++) words.push(statementWord(beacon, index));
  const isAttached = statementWord(beacon, RANK) > 0;
  const isUnsure = (words[0] & (IS_FORMING | HAS_HOLE)) > 0 || statementWord(beacon, TICKET) > 0;
  return { place: words.join(), isSettling: isAttached && isUnsure };
}

// Then come four bits of loss for each id in the beacon's neighbour list. `place` is the id's index in that list.

export const MAX_LOSS = 15;

export function addLoss(extension: number[], place: number, loss: number): void {
  extension[STATEMENT_WORDS + ((place - COUNT_WORDS) >> 2)] |= loss << (4 * (place & 3));
}

export const lossIn = (beacon: Words, place: number): number =>
  (beacon[START + STATEMENT_WORDS + ((place - COUNT_WORDS) >> 2)] >> (4 * (place & 3))) & MAX_LOSS;

// The rest are the tickets of the children that the sender confirms.

export function confirms(beacon: Words, list: Words, ticket: number): boolean {
  const end = BEACON_WORDS + beacon[BEACON_WORDS];
  for (let at = START + STATEMENT_WORDS + ((listEnd(list) - COUNT_WORDS + 3) >> 2); at < end; at++) {
    if (beacon[at] === ticket) return true;
  }
  return false;
}
