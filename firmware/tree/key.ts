// The one codec of a tree message. It is of the greedy kind, which is acked and has no mate, under a mode that never
// begins greedily. Its last two words stand where the anchor does.
import type { MessageKind } from '../api';
import type { Words } from '../platform';
import { GREEDY, type Message, PEER_BITS } from '../routing/message';

/** In the key's first word. With it set again, the mode is the one to fail over to. */
export const NOT_TREE = 0x8000;

/** Two flags, above the id of the one receiver for which the message goes up, or 0. */
export const KEY_UP = 6;
export const IS_RECEIPT = 0x8000;
export const WANTS_RECEIPT = 0x4000;
/** In a receipt. */
export const IS_COMPLETE = 0x4000;
/** The sender's rank or, in a receipt, how many motes got the geocast. */
export const KEY_NUMBER = 7;
/** Above the rank: a mote on the way here has failed over, which covers the whole region. */
export const HAS_FAILED_OVER = 0x8000;

export const isTreeMessage = (key: string, message: Message): boolean =>
  message >= GREEDY && key.charCodeAt(1) < NOT_TREE >> 8;

/** For a tree message between `mote` and the peer that it names, in either direction. */
export function treeKindOf(key: Words, message: Message, mote: number): MessageKind {
  const up = key[KEY_UP] & PEER_BITS;
  return key[KEY_UP] >= IS_RECEIPT ? 'receipt' : up === mote || up === (message & PEER_BITS) ? 'up' : 'down';
}
