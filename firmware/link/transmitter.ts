import { BUNDLES_PER_BEACON, MAX_REPLIES, REPLY_DELAY, RETRY_DELAY, RETRY_DELAY_PER_LINK } from '../limits';
import { MAX_FRAME_BYTES } from '../radios/radio';
import type { BeaconSender } from '../neighbours/beacon-sender';
import type { Context } from '../context';
import {
  ADDRESS_SHIFT,
  BUNDLE_BITS,
  COMMON_BYTES,
  FRAME_VERSION,
  HAS_REPLIES,
  REPLY_MORE,
  STAMP_BITS,
  VERSION_SHIFT,
} from './frame';
import type { NeighbourTable } from '../neighbours/table';
import type { Retries } from './retries';
import type { Seal } from './authenticator';
import type { Bundle, SendQueue } from './send-queue';
import { HMAC_TAG_BYTES } from './tag';

/** Builds each frame from the queue at the moment that the radio can send it. */
export interface Transmitter {
  /** Does what has fallen due, and asks to be woken for what is next. */
  nextFrame(): string | undefined;
  /** Owes `peer` a reply: a bundle number, with `REPLY_PARK` unless it is an ack. */
  owe(peer: number, reply: number): void;
  /** A rebooted neighbour numbers its bundles afresh, so replies to its old ones must not reach it. */
  dropRepliesTo(peer: number): void;
}

const VERSION_BITS = FRAME_VERSION << VERSION_SHIFT;
const ROOM_BYTES = MAX_FRAME_BYTES - COMMON_BYTES - HMAC_TAG_BYTES;

export function createTransmitter(
  context: Context,
  table: NeighbourTable,
  queue: SendQueue,
  beacons: BeaconSender,
  retries: Retries,
  seal: Seal,
): Transmitter {
  /** Each is a reply's two words, the id above. */
  let replies: number[] = [];
  let repliesDueAt = Infinity;
  let latestBundleNumber = 0;
  let sentAt = 0;

  function linkFrame(bundle: Bundle | undefined): string {
    const now = context.now;
    let messages: number[] = [];
    let body = '';
    if (bundle) {
      if (bundle.tries++) {
        context.count('retries');
      } else {
        bundle.bundleNumber = latestBundleNumber = (latestBundleNumber + 1) & BUNDLE_BITS;
        if (latestBundleNumber % BUNDLES_PER_BEACON === 0) beacons.announce();
      }
      const patience = RETRY_DELAY + RETRY_DELAY_PER_LINK * table.view.links.length;
      bundle.dueAt = now + patience * (1 + (context.random() * bundle.tries) / 4);
      messages = bundle.waiting.concat([now - bundle.bornAt]);
      body = bundle.mateKey + bundle.cargo;
    }

    const riding = replies.splice(0, (ROOM_BYTES - 2 * messages.length - body.length) >> 2);
    let left = riding.length;
    const words = [
      VERSION_BITS | (bundle ? bundle.bundleNumber : latestBundleNumber),
      context.id | (left && HAS_REPLIES),
      ((2 * left + (bundle ? bundle.waiting.length : 0)) << ADDRESS_SHIFT) | (now & STAMP_BITS),
    ];
    for (const reply of riding) words.push(reply >> 16, reply | (--left && REPLY_MORE));
    if (!replies.length) repliesDueAt = Infinity;
    context.count('frames');
    return seal.tagged(context.toBytes(words.concat(messages)) + body, context.boot, now);
  }

  return {
    nextFrame() {
      let first = queue.earliest();
      while (first && first.dueAt <= context.now && !retries.shouldSend(first, latestBundleNumber)) {
        first = queue.earliest();
      }
      const now = context.now;
      let frame: string | undefined;
      // Neighbours tell the order of frames by their clocks, so no two may share a tick.
      if (now > sentAt) {
        if (beacons.beaconAt <= now) {
          context.count('beacons');
          frame = seal.tagged(
            context.toBytes([VERSION_BITS | latestBundleNumber, context.id]) + beacons.compose(),
            0,
            0,
          );
        } else if (first && first.dueAt <= now) {
          frame = linkFrame(first);
        } else if (repliesDueAt <= now) {
          // A bundle that is only waiting out its jitter leaves early, rather than let the replies go alone.
          frame = linkFrame(first && !first.tries && first.waiting.length ? first : undefined);
        }
      }
      if (frame) sentAt = now;
      first = queue.earliest();
      const dueAt = Math.min(beacons.beaconAt, beacons.reviewAt, repliesDueAt, first ? first.dueAt : Infinity);
      context.wakeBy(dueAt > now ? dueAt : now + 1);
      return frame;
    },

    owe(peer, reply) {
      const both = (peer << 16) | reply;
      if (!replies.length) repliesDueAt = context.now + REPLY_DELAY * (1 + context.random());
      // One that finds no room is asked for again by the sender's retry.
      if (replies.length >= MAX_REPLIES) repliesDueAt = 0;
      else if (!replies.includes(both)) replies.push(both);
      context.wakeBy(repliesDueAt);
    },

    dropRepliesTo(peer) {
      replies = replies.filter((both) => both >> 16 !== peer);
      if (!replies.length) repliesDueAt = Infinity;
    },
  };
}
