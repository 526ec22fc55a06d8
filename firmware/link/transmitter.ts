import type { Context } from '../context';
import {
  BUNDLES_PER_BEACON,
  MAX_REPLIES,
  REPLY_DELAY,
  RETRY_BACK_OFF,
  RETRY_DELAY,
  RETRY_DELAY_PER_MESSAGE,
  REPLY_DELAY_PER_MESSAGE,
} from '../limits';
import type { BeaconSender } from '../neighbours/beacon-sender';
import { MAX_FRAME_BYTES } from '../radios/radio';
import type { Message } from '../routing/message';
import type { Authenticator } from './authenticator';
import { BUNDLE_BITS, encodeLinkFrame, HEADER_BYTES, KEY_BYTES, type Reply, REPLY_PEER_SHIFT } from './frame';
import type { Retries } from './retries';
import type { SendQueue } from './send-queue';
import { HMAC_TAG_BYTES } from './tag';

/** Builds each frame from the queue at the moment that the radio can send it. */
export interface Transmitter {
  repliesDueAt: number;
  /** A bundle that is due, with the replies that fit; or else replies that are due. */
  nextLinkFrame(): string | undefined;
  /** `reply` is a bundle number, with `REPLY_PARK` unless it is an ack. That bundle had `messageCount` messages. */
  queueReply(peer: number, reply: number, messageCount: number): void;
  /** A rebooted neighbour numbers its bundles afresh, so replies to its old ones must not reach it. */
  dropRepliesTo(peer: number): void;
}

/** For address words, the key and the payload. */
const ROOM_BYTES = MAX_FRAME_BYTES - HEADER_BYTES + KEY_BYTES - HMAC_TAG_BYTES;

export function createTransmitter(
  context: Context,
  queue: SendQueue,
  beacons: BeaconSender,
  retries: Retries,
  authenticator: Authenticator,
): Transmitter {
  let replies: Reply[] = [];

  const transmitter: Transmitter = {
    repliesDueAt: Infinity,

    nextLinkFrame() {
      const now = context.now;
      const bundle = queue.earliest();
      const areRepliesDue = transmitter.repliesDueAt <= now;
      let bundleNumber = retries.latestBundleNumber;
      let messages: Message[] = [];
      let body = '';
      let age = 0;
      // A bundle that is only waiting out its jitter leaves early, rather than let the replies go alone.
      if (bundle && (bundle.dueAt <= now || (areRepliesDue && !bundle.tries)) && retries.isSendable(bundle)) {
        if (bundle.tries) {
          context.count('retries');
        } else {
          bundle.bundleNumber = retries.latestBundleNumber = (bundleNumber + 1) & BUNDLE_BITS;
          if (!(bundle.bundleNumber % BUNDLES_PER_BEACON)) beacons.announce();
        }
        bundle.tries += context.tree ? (bundle.tryWeight ?? 1) : 1;
        const patience = RETRY_DELAY + RETRY_DELAY_PER_MESSAGE * bundle.waiting.length;
        bundle.dueAt = now + patience * (1 + context.random() * bundle.tries * bundle.tries * RETRY_BACK_OFF);
        bundleNumber = bundle.bundleNumber;
        messages = bundle.waiting;
        body = bundle.mateKey + bundle.payload;
        age = now - bundle.bornAt;
      } else if (!areRepliesDue) {
        return undefined;
      }

      const riding = replies.splice(0, (ROOM_BYTES - 2 * messages.length - body.length) >> 2);
      if (!replies[0]) transmitter.repliesDueAt = Infinity;
      context.count('frames');
      const words = encodeLinkFrame(context.id, bundleNumber, now, riding, messages, age);
      return authenticator.tagged(context.toBytes(words) + body, context.boot, now);
    },

    queueReply(peer, reply, messageCount) {
      const addressed = (peer << REPLY_PEER_SHIFT) | reply;
      const dueAt = context.now + (REPLY_DELAY + REPLY_DELAY_PER_MESSAGE * messageCount) * (1 + context.random());
      if (dueAt < transmitter.repliesDueAt) transmitter.repliesDueAt = dueAt;
      // One that finds no room is asked for again by the sender's retry.
      if (replies.length >= MAX_REPLIES) transmitter.repliesDueAt = 0;
      else if (!replies.includes(addressed)) replies.push(addressed);
      context.wakeBy(transmitter.repliesDueAt);
    },

    dropRepliesTo(peer) {
      replies = replies.filter((reply) => reply >> REPLY_PEER_SHIFT !== peer);
      if (!replies[0]) transmitter.repliesDueAt = Infinity;
    },
  };
  return transmitter;
}
