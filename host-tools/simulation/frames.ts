import type { GeocastId, MessageKind, Point } from '../../firmware/api';
import { TICKS_PER_FRAME } from '../../firmware/limits';
import {
  ADDRESS_SHIFT,
  AGE_AND_KEY_BYTES,
  BEACON_WORDS,
  BUNDLE_BITS,
  COMMON_BYTES,
  COMMON_WORDS,
  ECHO_WORDS,
  HAS_REPLIES,
  REPLY_MORE,
  REPLY_PARK,
} from '../../firmware/link/frame';
import { identify, routeOf } from '../../firmware/link/geocast-key';
import { COUNT_MARK, listEnd } from '../../firmware/neighbours/neighbour-list';
import { kindOf, PEER_BITS } from '../../firmware/routing/message';
import { toWords } from './node-platform';

// For watching frames that the firmware has sent. It checks no tags.

export interface LinkFrame {
  replies: { peer: number; isAck: boolean }[];
  messages: { peer: number; kind: MessageKind }[];
  /** Absent from a frame of replies alone. The anchor is on the grid. */
  geocast?: GeocastId & { anchor: Point; mateKey: string; bundleNumber: number; ageFrames: number };
}

export function isBeacon(frame: string): boolean {
  return frame.charCodeAt(COMMON_BYTES - 1) >> 1 === 0;
}

/** The part of a beacon that changes when one of its sender's links does. */
export function standingsOf(beacon: string): string {
  let start = 2 * BEACON_WORDS;
  while (beacon.charCodeAt(start + 1) < COUNT_MARK >> 8) start += 2 * ECHO_WORDS;
  return beacon.slice(start, start + 2 * listEnd(toWords(beacon.slice(start, start + 4))));
}

export function readLinkFrame(frame: string): LinkFrame {
  const words = toWords(frame);
  const addressEnd = COMMON_WORDS + (words[2] >> ADDRESS_SHIFT);
  const replies: LinkFrame['replies'] = [];
  let index = COMMON_WORDS;
  for (let more = words[1] & HAS_REPLIES; more; index += 2) {
    replies.push({ peer: words[index], isAck: !(words[index + 1] & REPLY_PARK) });
    more = words[index + 1] & REPLY_MORE;
  }
  const messages = words.slice(index, addressEnd).map((word) => ({ peer: word & PEER_BITS, kind: kindOf(word) }));
  if (messages.length === 0) return { replies, messages };
  const key = words.slice(addressEnd + 1, addressEnd + AGE_AND_KEY_BYTES / 2);
  const details = {
    anchor: routeOf(key).anchor,
    mateKey: key.join(),
    bundleNumber: words[0] & BUNDLE_BITS,
    ageFrames: words[addressEnd] / TICKS_PER_FRAME,
  };
  return { replies, messages, geocast: identify(key, details) };
}
