// For watching frames that the firmware has sent, through its own codec. It checks no tags.
import type { GeocastId, MessageKind, Point } from '../../firmware/api';
import { TICKS_PER_FRAME } from '../../firmware/limits';
import {
  addressBytesOf,
  ageOf,
  bundleNumberOf,
  decodeAddresses,
  decodeBeacon,
  keyOf,
  REPLY_PARK,
  REPLY_PEER_SHIFT,
  senderOf,
} from '../../firmware/link/frame';
import { identify, routeOf } from '../../firmware/link/geocast-key';
import { listEnd } from '../../firmware/neighbours/neighbour-list';
import { kindOf, PEER_BITS } from '../../firmware/routing/message';
import { treeNewsIn } from '../../firmware/tree/extension';
import { isTreeMessage, treeKindOf } from '../../firmware/tree/key';
import { toWords } from './node-platform';

export interface LinkFrame {
  replies: { peer: number; isAck: boolean }[];
  messages: { peer: number; kind: MessageKind }[];
  /** Absent from a frame of replies alone. The anchor is on the grid, and means nothing in a tree message. */
  geocast?: GeocastId & { anchor: Point; mateKey: string; bundleNumber: number; ageFrames: number };
}

export interface BeaconSummary {
  /** The part that changes when one of its sender's links does, or its place in the tree. */
  linkStates: string;
  /** Its sender would still refuse to send, as `not-ready`, or fail over from a tree that is still settling. */
  isStarting: boolean;
}

export function isBeacon(frame: string): boolean {
  return addressBytesOf(frame) === 0;
}

export function readBeacon(frame: string): BeaconSummary {
  const words = toWords(frame);
  const { listStart, isStarting } = decodeBeacon(words, 0, 0);
  const end = listStart + listEnd(words.slice(listStart));
  const tree = treeNewsIn(words);
  return {
    linkStates: frame.slice(2 * listStart, 2 * end) + tree.place,
    isStarting: isStarting > 0 || tree.isSettling,
  };
}

export function readLinkFrame(frame: string): LinkFrame {
  const words = toWords(frame);
  const addresses = decodeAddresses(words, 0, 0);
  const replies = addresses.replies.map((reply) => ({ peer: reply >> REPLY_PEER_SHIFT, isAck: !(reply & REPLY_PARK) }));
  if (addresses.messages.length === 0) return { replies, messages: [] };
  const keyBytes = keyOf(frame, addresses.end);
  const key = toWords(keyBytes);
  const isOnTree = isTreeMessage(keyBytes, addresses.messages[0]);
  const messages = addresses.messages.map((message) => ({
    peer: message & PEER_BITS,
    kind: isOnTree ? treeKindOf(key, message, senderOf(words)) : kindOf(message),
  }));
  const details = {
    anchor: routeOf(key).anchor,
    mateKey: key.join(),
    bundleNumber: bundleNumberOf(words),
    ageFrames: ageOf(words, addresses.end) / TICKS_PER_FRAME,
  };
  return { replies, messages, geocast: identify(key, details) };
}
