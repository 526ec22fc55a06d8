import type { Context } from '../context';
import { BYPASS_TRIES, MAX_TRIES, SUSPECT_TRIES, WINDOW_BUNDLES } from '../limits';
import type { Records } from '../neighbours/records';
import { GREEDY, type Message, PEER_BITS } from '../routing/message';
import type { Router } from '../routing/router';
import { BUNDLE_BITS, type Reply, REPLY_PARK } from './frame';
import type { Bundle, SendQueue } from './send-queue';

/** Ends the wait of the messages that no mate cancels: by an ack, or by parking them until no mate can come. */
export interface Retries {
  latestBundleNumber: number;
  takeReply(slot: number, peer: number, reply: Reply): void;
  /** Whether the bundle has messages waiting, and may go on the air once more. */
  isSendable(bundle: Bundle): boolean;
  /** For a bundle that is due again: gives up on the messages that have been tried enough, or have expired. */
  review(bundle: Bundle): void;
}

export function createRetries(context: Context, records: Records, queue: SendQueue, router: Router): Retries {
  /** Takes `messages` out of those that are waiting. */
  function park(bundle: Bundle, messages: Message[]): void {
    const payload = bundle.payload;
    for (const message of messages) {
      bundle.waiting.splice(bundle.waiting.indexOf(message), 1);
      // A greedy message has no mate to wait for.
      if (message < GREEDY) bundle.parked.push(message);
    }
    queue.tidy(bundle);
    context.decide('parked', bundle.mateKey, messages);
    if (context.tree && context.tree.carries(bundle.mateKey, messages[0]))
      context.tree.giveUp(bundle, messages, payload);
    else if (messages[0] >= GREEDY) router.failOver(bundle.mateKey, payload, bundle.bornAt);
  }

  const retries: Retries = {
    latestBundleNumber: 0,

    takeReply(slot, peer, reply) {
      let answered: Bundle | undefined;
      for (const bundle of queue.bundles) {
        if (bundle.bundleNumber === (reply & BUNDLE_BITS) && bundle.tries && bundle.waiting[0]) answered = bundle;
      }
      if (!answered) return;
      const settled: Message[] = [];
      const unsettled: Message[] = [];
      for (const message of answered.waiting) ((message & PEER_BITS) === peer ? settled : unsettled).push(message);
      if (!settled[0]) return;
      if (reply & REPLY_PARK) {
        router.bypass(slot, answered, settled[0]);
        return park(answered, settled);
      }
      records.answeredAt[slot] = context.now;
      answered.waiting = unsettled;
      queue.tidy(answered);
      context.decide('acked', answered.mateKey, settled);
    },

    isSendable: (bundle) =>
      bundle.waiting.length > 0 &&
      context.now - bundle.bornAt <= context.lifetime &&
      (!bundle.tries ||
        (bundle.tries < MAX_TRIES &&
          ((retries.latestBundleNumber - bundle.bundleNumber) & BUNDLE_BITS) < WINDOW_BUNDLES)),

    review(bundle) {
      if (!bundle.waiting[0]) {
        const expired = bundle.parked.splice(0);
        queue.tidy(bundle);
        return context.decide('expired', bundle.mateKey, expired);
      }
      const isSpent = !retries.isSendable(bundle);
      const givenUp: Message[] = [];
      for (const message of bundle.waiting) {
        const slot = records.ids.indexOf(message & PEER_BITS);
        const peer = records.peers[slot] ?? {};
        if (bundle.tries >= MAX_TRIES) peer.isSuspect = 1;
        if (bundle.tries >= (peer.isSuspect ? 1 : BYPASS_TRIES)) router.bypass(slot, bundle, message);
        if (isSpent || (peer.isSuspect && bundle.tries >= SUSPECT_TRIES)) givenUp.push(message);
      }
      if (givenUp[0]) park(bundle, givenUp);
    },
  };
  return retries;
}
