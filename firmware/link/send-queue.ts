import type { Context } from '../context';
import { BUNDLES_ALWAYS_ALLOWED, CLOCK_TOLERANCE } from '../limits';
import type { Records } from '../neighbours/records';
import { type Message, PEER_BITS } from '../routing/message';

/** Messages of one geocast that leave in one frame. */
export interface Bundle {
  mateKey: string;
  payload: string;
  /** No later than the moment that the source sent it. */
  bornAt: number;
  /** No earlier than that moment. */
  steppedAt: number;
  /** The next transmission or, once nothing is waiting, the end of the parked messages. */
  dueAt: number;
  /** Not yet acked, mated or parked. */
  waiting: Message[];
  parked: Message[];
  tries: number;
  /** Given at the first try. */
  bundleNumber: number;
  /** On the tree: the mote that awaits a receipt for this step, which is this mote at the source. */
  receiptFor?: number;
  /** On the tree: what one transmission adds to `tries`, which is less on weak links. */
  tryWeight?: number;
}

/** All that a mote knows about geocasts. */
export interface SendQueue {
  readonly bundles: Bundle[];
  /** The bundle that holds this message, waiting or parked. */
  holderOf(key: string, message: Message): Bundle | undefined;
  /** Whether one more bundle fits under `limit` and in memory, after folding parked ones if need be. */
  makeRoom(limit: number): boolean;
  /** Returns false, and adds nothing, if there is no room. */
  enqueue(key: string, payload: string, bornAt: number, dueAt: number, messages: Message[]): boolean;
  /** To be called after messages have left the bundle's lists. */
  tidy(bundle: Bundle): void;
  /** The bundle that is due first. */
  earliest(): Bundle | undefined;
}

export function createSendQueue(context: Context, records: Records): SendQueue {
  const bundles: Bundle[] = [];
  /** After this long no mate can still arrive. */
  const parkingTicks = context.lifetime * (1 + 2 / CLOCK_TOLERANCE);

  /** Forgets a parked bundle early. The age rule then refuses its mates, with whatever else is as old. */
  function fold(bundle: Bundle): void {
    for (const message of bundle.parked.splice(0)) {
      const slot = records.ids.indexOf(message & PEER_BITS);
      if (slot >= 0 && records.watermarks[slot] < bundle.steppedAt) records.watermarks[slot] = bundle.steppedAt;
    }
    queue.tidy(bundle);
    context.count('folded');
  }

  const queue: SendQueue = {
    bundles,

    holderOf(key, message) {
      for (const bundle of bundles) {
        if (bundle.mateKey === key && (bundle.waiting.includes(message) || bundle.parked.includes(message)))
          return bundle;
      }
      return undefined;
    },

    makeRoom(limit) {
      for (;;) {
        const isShort = bundles.length >= BUNDLES_ALWAYS_ALLOWED && context.isShortOfMemory();
        if (!isShort && 2 * bundles.length < context.maxQueue) return true;
        let oldest: Bundle | undefined;
        for (const bundle of bundles)
          if (!oldest && !bundle.waiting[0] && !(context.tree && bundle.receiptFor)) oldest = bundle;
        if (!oldest) return !isShort && bundles.length < limit;
        fold(oldest);
      }
    },

    enqueue(key, payload, bornAt, dueAt, messages) {
      if (!messages[0]) return true;
      const room = 2 * context.maxNeighbours - messages.length;
      let bundle: Bundle | undefined;
      for (const other of bundles) {
        if (other.mateKey === key) {
          // One that has been on the air cannot grow: those who handled it would take the new messages for a repeat.
          const isOpen = !(other.tries && other.waiting[0]);
          if (isOpen && other.waiting.length + other.parked.length <= room) bundle = other;
        }
      }
      if (bundle) {
        if (!bundle.waiting[0]) bundle.dueAt = dueAt;
        bundle.waiting = bundle.waiting.concat(messages);
      } else {
        if (room < 0 || (bundles[0] && !queue.makeRoom(context.maxQueue))) return false;
        bundles.push((bundle = { mateKey: key, dueAt, waiting: messages, parked: [] as Message[] } as Bundle));
      }
      bundle.payload = payload;
      bundle.bornAt = bornAt;
      bundle.steppedAt = context.now;
      bundle.tries = 0;
      context.wakeBy(dueAt);
      return true;
    },

    tidy(bundle) {
      if (bundle.waiting[0]) return;
      bundle.payload = '';
      if (context.tree && bundle.receiptFor) return context.tree.awaitReceipts(bundle);
      bundle.dueAt = bundle.steppedAt + parkingTicks;
      if (!bundle.parked[0]) bundles.splice(bundles.indexOf(bundle), 1);
    },

    earliest() {
      let first = bundles[0];
      if (bundles[1]) for (const bundle of bundles) if (bundle.dueAt < first.dueAt) first = bundle;
      return first;
    },
  };
  return queue;
}
