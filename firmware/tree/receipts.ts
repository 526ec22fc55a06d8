import type { Context } from '../context';
import { identify, KEY_BYTES_BEFORE_ANCHOR } from '../link/geocast-key';
import type { Bundle, SendQueue } from '../link/send-queue';
import type { Platform } from '../platform';
import { GREEDY, type Message } from '../routing/message';
import { IS_COMPLETE, IS_RECEIPT } from './key';

/**
 * The bundle of a step that must be answered with a receipt. Its parked messages name the branches that it awaits.
 * When none is left it turns into the receipt, which therefore never lacks room in the queue.
 */
export interface Awaiting extends Bundle {
  /** The mote that the geocast came from, or this one at the source. */
  receiptFor: number;
  deliveries: number;
  /** The branches that have not answered "complete", and one more for a hole or a change of children. */
  doubts: number;
}

export interface Receipts {
  /** Tells the application, never before its `send` has returned. */
  report(key: string, delivered: number, complete: boolean): void;
  /** Stops waiting for these branches. */
  strikeOff(bundle: Bundle, branches: Message[]): void;
  /** Returns false for a receipt that nothing awaits. */
  take(key: string, branch: Message, delivered: number, flags: number): boolean;
  /** In place of the queue's own `tidy`, once nothing is waiting. */
  tidy(bundle: Bundle): void;
}

export function createReceipts(context: Context, platform: Platform, queue: SendQueue): Receipts {
  const receipts: Receipts = {
    report(key, delivered, complete) {
      platform.startTimer(() => context.emit('receipt', identify(context.toWords(key), { delivered, complete })), 0);
    },

    strikeOff(bundle, branches) {
      for (const branch of branches) {
        for (const list of [bundle.waiting, bundle.parked]) {
          if (list.includes(branch)) list.splice(list.indexOf(branch), 1);
        }
      }
      queue.tidy(bundle);
    },

    take(key, branch, delivered, flags) {
      for (const bundle of queue.bundles as Awaiting[]) {
        if (bundle.parked.includes(branch) && bundle.mateKey.startsWith(key.substr(0, KEY_BYTES_BEFORE_ANCHOR))) {
          bundle.deliveries += delivered;
          if (flags & IS_COMPLETE) bundle.doubts--;
          receipts.strikeOff(bundle, [branch]);
          return true;
        }
      }
      return false;
    },

    tidy(tidied) {
      const bundle = tidied as Awaiting;
      const asker = bundle.receiptFor;
      // The further from the source, the sooner a mote gives up, so that what it has counted can still get back.
      bundle.dueAt = bundle.bornAt + context.lifetime - 2 * (bundle.steppedAt - bundle.bornAt);
      if (!bundle.parked.length) {
        const words = [bundle.doubts ? IS_RECEIPT : IS_RECEIPT | IS_COMPLETE, bundle.deliveries];
        bundle.mateKey = bundle.mateKey.substr(0, KEY_BYTES_BEFORE_ANCHOR) + context.toBytes(words);
        bundle.receiptFor = bundle.tries = 0;
        if (asker === context.id) {
          queue.tidy(bundle);
          return receipts.report(bundle.mateKey, bundle.deliveries, !bundle.doubts);
        }
        bundle.waiting = [asker | GREEDY];
        bundle.dueAt = context.now;
      }
      context.wakeBy(bundle.dueAt);
    },
  };
  return receipts;
}
