// The one codec of the radio frame, which is little-endian 16-bit words. docs/protocol.md draws it. The tag that ends
// a frame is the authenticator's, and the words that stay the same at every hop are in geocast-key.ts.
import type { Point } from '../api';
import type { Words } from '../platform';
import { type Message, PEER_BITS } from '../routing/message';

export const FRAME_VERSION = 2;

// Word 0 is the version above a bundle number.
const VERSION_SHIFT = 12;
export const BUNDLE_BITS = 0xfff;
// Word 1 is the sender's id, below these flags. The first is for link frames, and the others for beacons.
const HAS_REPLIES = 0x4000;
const HAS_EXTENSION = 0x4000;
const IS_STARTING = 0x8000;
// Word 2 is the number of address words above the low bits of the sender's clock. A beacon has no address words, and
// its own number in place of the clock.
const ADDRESS_SHIFT = 9;
export const STAMP_BITS = 0x1ff;
const COMMON_WORDS = 3;
export const COMMON_BYTES = 2 * COMMON_WORDS;

export const isCurrentVersion = (words: Words): boolean => words[0] >> VERSION_SHIFT === FRAME_VERSION;
/** In a frame without messages, the sender's latest. */
export const bundleNumberOf = (words: Words): number => words[0] & BUNDLE_BITS;
export const senderOf = (words: Words): number => words[1] & PEER_BITS;
/** Only the low `STAMP_BITS` count. */
export const stampOf = (words: Words): number => words[2];
/** 0 in a beacon. */
export const addressBytesOf = (frame: string): number => frame.charCodeAt(COMMON_BYTES - 1) & 0xfe;

/** One native search shows that most frames are for others. `idLowByte` is one character. */
export const isForOthers = (frame: string, addressBytes: number, idLowByte: string): boolean =>
  (frame.indexOf(idLowByte, COMMON_BYTES) - COMMON_BYTES) >>> 0 >= addressBytes;

// Link frames. The address words are replies of two words, then messages of one. If there are messages, an age, the
// geocast's key and the payload follow.

/** An id in the high 16 bits. In the low ones, a bundle number, with `REPLY_PARK` unless it is an ack. */
export type Reply = number;
export const REPLY_PEER_SHIFT = 16;
export const REPLY_PARK = 0x1000;
const REPLY_MORE = 0x2000;
export const KEY_BYTES = 16;
const AGE_AND_KEY_BYTES = 2 + KEY_BYTES;
export const HEADER_BYTES = COMMON_BYTES + AGE_AND_KEY_BYTES;

export interface Addresses {
  replies: Reply[];
  messages: Message[];
  /** How many messages there are for any mote. */
  messageCount: number;
  /** The index of the word after them. */
  end: number;
}

/** Reads what is addressed to `id`, or with 0 for both `id` and `idBits`, to anyone. */
export function decodeAddresses(words: Words, id: number, idBits: number): Addresses {
  const end = COMMON_WORDS + (words[2] >> ADDRESS_SHIFT);
  const replies: Reply[] = [];
  const messages: Message[] = [];
  let index = COMMON_WORDS;
  for (let more = words[1] & HAS_REPLIES; more && index < end; more = words[index++] & REPLY_MORE) {
    if ((words[index++] & idBits) === id) replies.push((words[index - 1] << REPLY_PEER_SHIFT) | words[index]);
  }
  const messageCount = end - index;
  for (; index < end; index++) if ((words[index] & idBits) === id) messages.push(words[index]);
  return { replies, messages, messageCount, end };
}

export const ageOf = (words: Words, addressEnd: number): number => words[addressEnd];
export const keyOf = (frame: string, addressEnd: number): string => frame.substr(2 * addressEnd + 2, KEY_BYTES);
export const payloadStartOf = (addressEnd: number): number => 2 * addressEnd + AGE_AND_KEY_BYTES;

/** The words before the key. */
export function encodeLinkFrame(
  sender: number,
  bundleNumber: number,
  clock: number,
  replies: Reply[],
  messages: Message[],
  age: number,
): number[] {
  let left = replies.length;
  const words = [
    (FRAME_VERSION << VERSION_SHIFT) | bundleNumber,
    sender | (left && HAS_REPLIES),
    ((2 * left + messages.length) << ADDRESS_SHIFT) | (clock & STAMP_BITS),
  ];
  for (const reply of replies) words.push(reply >> REPLY_PEER_SHIFT, reply | (--left && REPLY_MORE));
  return messages[0] ? words.concat(messages, age) : words;
}

// Beacons. After the common words come the clock, the boot count and the position; then perhaps an extension, whose
// first word is its length in words; then the echoes; and then the neighbour list.

export const BEACON_WORDS = 8;
/** A neighbour's id, its boot count, and the two words of its clock as the sender reckons it. */
const ECHO_WORDS = 4;
/** Set in the first words of a neighbour list, which tells them from ids and from echoes. */
export const LIST_MARK = 0x8000;

export interface Beacon extends Point {
  boot: number;
  clock: number;
  /** The sender has booted or moved, and is still finding its neighbours. */
  isStarting: number;
  /** The clock in the echo for the listener, or NaN. */
  echoedClock: number;
  /** The index of the neighbour list's first word. */
  listStart: number;
}

export const hasExtension = (words: Words): number => words[1] & HAS_EXTENSION;

export function decodeBeacon(words: Words, listener: number, listenerBoot: number): Beacon {
  let echoedClock = NaN;
  let index = BEACON_WORDS + (hasExtension(words) && words[BEACON_WORDS] | 0);
  // On Espruino, every word of a frame that is shorter than one word reads as 0.
  for (; words[index] && words[index] < LIST_MARK; index += ECHO_WORDS) {
    if (words[index] === listener && words[index + 1] === listenerBoot) {
      echoedClock = words[index + 2] + words[index + 3] * 0x10000;
    }
  }
  return {
    clock: words[3] + words[4] * 0x10000,
    boot: words[5],
    x: words[6],
    y: words[7],
    isStarting: words[1] & IS_STARTING,
    echoedClock,
    listStart: index,
  };
}

/** The words before the echoes. `extension` leaves out its length. */
export function encodeBeacon(
  sender: Point & { id: number },
  latestBundleNumber: number,
  beaconNumber: number,
  clock: number,
  boot: number,
  isStarting: boolean,
  extension?: number[],
): number[] {
  const id = isStarting ? sender.id | IS_STARTING : sender.id;
  const words = [
    (FRAME_VERSION << VERSION_SHIFT) | latestBundleNumber,
    extension ? id | HAS_EXTENSION : id,
    beaconNumber & STAMP_BITS,
    clock,
    clock >>> 16,
    boot,
    sender.x,
    sender.y,
  ];
  return extension ? words.concat(extension.length + 1, extension) : words;
}

export function addEcho(words: number[], id: number, boot: number, clock: number): void {
  words.push(id, boot, clock, clock >>> 16);
}
