import { BYPASS_TRIES, MAX_TRIES, WINDOW_BUNDLES } from '../limits';
import { GREEDY, LEFT, type Message, PEER_BITS } from '../routing/message';
import type { Context } from '../context';
import { BUNDLE_BITS, REPLY_PARK } from './frame';
import { FAIL_OVER, KEY_SERIAL, KEY_SOURCE } from './geocast-key';
import { IS_SUSPECT, type Records } from '../neighbours/records';
import type { Router } from '../routing/router';
import type { Bundle, SendQueue } from './send-queue';

/** Ends the wait of the messages that no mate cancels: by an ack, or by parking them until no mate can come. */
export interface Retries {
  /** Takes the second word of a neighbour's reply. */
  settle(peer: number, reply: number): void;
  /** For a bundle that is due. Returns whether to send it; if not, it has been parked or has expired. */
  shouldSend(bundle: Bundle, latestBundleNumber: number): boolean;
}

export function createRetries(context: Context, records: Records, queue: SendQueue, router: Router): Retries {
  /** `messages` have left `bundle.waiting`. */
  function park(bundle: Bundle, messages: Message[]): void {
    const key = bundle.mateKey;
    const payload = bundle.cargo;
    // A greedy message has no mate to wait for. Instead the mote becomes the anchor of a second attempt.
    const isGreedy = messages[0] >= GREEDY;
    if (!isGreedy) bundle.resting = bundle.resting.concat(messages);
    queue.tidy(bundle);
    context.decide('parked', key, messages);
    if (!isGreedy || context.now - bundle.bornAt > context.lifetime) return;
    const words = context.toWords(key);
    const secondKey = context.toBytes([words[KEY_SOURCE], words[KEY_SERIAL] | FAIL_OVER]) + key.substr(4);
    if (!router.lead(secondKey, payload, bundle.bornAt, false, 'failedOver')) context.decide('refusedFull', key, []);
  }

  function noteSilence(bundle: Bundle): void {
    for (const message of bundle.waiting) {
      const slot = records.ids.indexOf(message & PEER_BITS);
      if (slot < 0) continue;
      if (message >= LEFT && message < GREEDY) router.bypass(slot, bundle, message);
      if (bundle.tries >= MAX_TRIES) records.flags[slot] |= IS_SUSPECT;
    }
  }

  return {
    settle(peer, reply) {
      const settled: Message[] = [];
      const unsettled: Message[] = [];
      let answered: Bundle | undefined;
      for (const bundle of queue.bundles) {
        if (bundle.bundleNumber === (reply & BUNDLE_BITS) && bundle.tries && bundle.waiting.length) answered = bundle;
      }
      if (!answered) return;
      for (const message of answered.waiting) ((message & PEER_BITS) === peer ? settled : unsettled).push(message);
      if (!settled.length) return;
      answered.waiting = unsettled;
      if (reply & REPLY_PARK) return park(answered, settled);
      queue.tidy(answered);
      context.decide('acked', answered.mateKey, settled);
    },

    shouldSend(bundle, latestBundleNumber) {
      if (!bundle.waiting.length) {
        const expired = bundle.resting.splice(0);
        queue.tidy(bundle);
        context.decide('expired', bundle.mateKey, expired);
        return false;
      }
      if (context.now - bundle.bornAt <= context.lifetime) {
        if (!bundle.tries) return true;
        if (bundle.tries >= BYPASS_TRIES) noteSilence(bundle);
        const isInWindow = ((latestBundleNumber - bundle.bundleNumber) & BUNDLE_BITS) < WINDOW_BUNDLES;
        if (bundle.tries < MAX_TRIES && isInWindow) return true;
      }
      park(bundle, bundle.waiting.splice(0));
      return false;
    },
  };
}
