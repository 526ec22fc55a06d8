import { CLOCK_TOLERANCE } from '../limits';
import type { Message } from '../routing/message';
import type { Context } from '../context';

/** Messages of one geocast that leave in one frame. */
export interface Bundle {
  mateKey: string;
  cargo: string;
  /** No later than the moment that the source sent it. */
  bornAt: number;
  /** The next transmission or, once nothing is waiting, the end of the parked messages. */
  dueAt: number;
  /** After this no mate can still arrive. */
  expiresAt: number;
  /** Not yet acked, mated or parked. */
  waiting: Message[];
  /** Parked. */
  resting: Message[];
  tries: number;
  /** Given at the first try. */
  bundleNumber: number;
}

/** All that a mote knows about geocasts. */
export interface SendQueue {
  readonly bundles: Bundle[];
  /** The bundle that holds this message, waiting or parked. */
  holderOf(key: string, message: Message): Bundle | undefined;
  /** Returns false, and changes nothing, if there is no room. */
  enqueue(key: string, payload: string, bornAt: number, dueAt: number, messages: Message[]): boolean;
  /** To be called after messages have left the bundle's lists. */
  tidy(bundle: Bundle): void;
  /** The bundle that is due first. */
  earliest(): Bundle | undefined;
}

export function createSendQueue(context: Context): SendQueue {
  const bundles: Bundle[] = [];
  return {
    bundles,

    holderOf(key, message) {
      for (const bundle of bundles) {
        if (bundle.mateKey === key && (bundle.waiting.includes(message) || bundle.resting.includes(message)))
          return bundle;
      }
      return undefined;
    },

    enqueue(key, payload, bornAt, dueAt, messages) {
      const room = 2 * context.maxNeighbours - messages.length;
      if (!messages.length) return true;
      let host: Bundle | undefined;
      for (const bundle of bundles) {
        // One that has been on the air cannot grow: those who handled it would take the new messages for a repeat.
        const isOpen = bundle.mateKey === key && !(bundle.tries && bundle.waiting.length);
        if (isOpen && bundle.waiting.length + bundle.resting.length <= room) host = bundle;
      }
      if (host) {
        if (!host.waiting.length) host.dueAt = dueAt;
        host.waiting = host.waiting.concat(messages);
      } else {
        if (bundles.length >= context.maxQueue || room < 0) return false;
        bundles.push((host = { mateKey: key, dueAt, waiting: messages, resting: [] as Message[] } as Bundle));
      }
      host.cargo = payload;
      host.bornAt = bornAt;
      host.expiresAt = context.now + context.lifetime * (1 + 2 / CLOCK_TOLERANCE);
      host.tries = 0;
      context.wakeBy(dueAt);
      return true;
    },

    tidy(bundle) {
      if (bundle.waiting.length) return;
      bundle.cargo = '';
      bundle.dueAt = bundle.expiresAt;
      if (!bundle.resting.length) bundles.splice(bundles.indexOf(bundle), 1);
    },

    earliest() {
      let first: Bundle | undefined;
      for (const bundle of bundles) if (!first || bundle.dueAt < first.dueAt) first = bundle;
      return first;
    },
  };
}
