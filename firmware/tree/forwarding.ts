import type { Context } from '../context';
import { type Area, contains } from '../geometry/area';
import { coincide } from '../geometry/point';
import { CLOCK_TOLERANCE, FORWARD_JITTER } from '../limits';
import { KEY_BYTES_BEFORE_ANCHOR, KEY_SOURCE } from '../link/geocast-key';
import type { SendQueue } from '../link/send-queue';
import type { NeighbourTable } from '../neighbours/table';
import type { Deliver } from '../routing/delivery';
import { GREEDY, type Message, PEER_BITS } from '../routing/message';
import type { Router } from '../routing/router';
import { meets } from './box';
import type { Children } from './children';
import { BOX, STATEMENT_WORDS } from './extension';
import type { Tree } from './hooks';
import { HAS_FAILED_OVER, IS_RECEIPT, KEY_NUMBER, KEY_UP, NOT_TREE, WANTS_RECEIPT } from './key';
import type { Place } from './place';
import type { Awaiting, Receipts } from './receipts';

/** Takes geocasts up and down the tree, and hands them to the face algorithms where it is broken. */
export type Forwarding = Pick<Tree, 'send' | 'handle' | 'giveUp' | 'noteAnchor'>;

/** Two attempts from one anchor would have one key, and so repeat each other's steps. */
type Forwarded = Awaiting & { hasFailedOver: number };

export function createForwarding(
  context: Context,
  table: NeighbourTable,
  queue: SendQueue,
  router: Router,
  deliver: Deliver,
  children: Children,
  place: Place,
  receipts: Receipts,
): Forwarding {
  /** When this mote last took a step for an anchor at its own position, such as a mote on another floor. */
  let twinStepAt = 0;

  function failOver(attempt: [string, string, number]): void {
    // The twin's attempt may be of this geocast. It then has the key that ours would, and this mote has had its step.
    if (attempt[2] - (context.now - attempt[2]) / CLOCK_TOLERANCE <= twinStepAt) return;
    const key = attempt[0];
    const restored = context.toBytes([context.toWords(key)[KEY_SOURCE] | NOT_TREE]) + key.substr(2);
    router.failOver(restored, attempt[1], attempt[2]);
  }

  /** `cause` is the message that came, or 0 at the source. Returns false, and does nothing, if there is no room. */
  function step(
    oldKey: string,
    area: Area,
    payload: string,
    bornAt: number,
    dueAt: number,
    cause: Message,
    wantsReceipt: number,
    wasFailedOver: number,
  ): boolean {
    const from = cause & PEER_BITS;
    const up = place.parent === from ? 0 : place.parent;
    const meetsHole = bornAt <= children.holeUntil && meets(area, children.hole, 0);
    const hasFailedOver = meetsHole ? HAS_FAILED_OVER : wasFailedOver;
    const key =
      oldKey.substr(0, KEY_BYTES_BEFORE_ANCHOR) + context.toBytes([up | wantsReceipt, place.rank | hasFailedOver]);
    const messages = up ? [up | GREEDY] : [];
    let at = BOX;
    for (const id of children.childIds) {
      if (id && id !== from && id !== up && meets(area, children.statements, at)) messages.push(id | GREEDY);
      at += STATEMENT_WORDS;
    }

    let bundle = {} as Forwarded;
    if (wantsReceipt || messages.length) {
      // A leaf has nothing to send but the receipt, for which this takes the room.
      if (!queue.enqueue(key, payload, bornAt, dueAt, [GREEDY])) return false;
      bundle = queue.bundles[queue.bundles.length - 1] as Forwarded;
      bundle.waiting = messages;
      bundle.tryWeight = 1 / place.patience;
      bundle.hasFailedOver = hasFailedOver;
    }
    if (wantsReceipt) {
      bundle.receiptFor = from || context.id;
      bundle.parked = messages.slice();
      bundle.doubts = messages.length + +(meetsHole || bornAt <= children.changedAt);
    }
    context.decide(cause ? 'stepped' : 'started', cause ? oldKey : key, cause ? [cause] : messages);
    const isDelivered = contains(area, table.view) && deliver(key, payload, bornAt);
    if (wantsReceipt) {
      bundle.deliveries = +isDelivered;
      queue.tidy(bundle);
    }
    if (hasFailedOver > wasFailedOver) context.defer(failOver, [key, payload, bornAt]);
    return true;
  }

  return {
    send(words, route, payload, wantsReceipt) {
      const now = context.now;
      if (!place.forming) words[KEY_SOURCE] ^= NOT_TREE;
      const key = context.toBytes(words);
      if (!place.forming) return step(key, route.area, payload, now, now, 0, wantsReceipt ? WANTS_RECEIPT : 0, 0);
      const isQueued = router.lead(key, route, payload, now, true, 'started');
      if (isQueued && wantsReceipt) receipts.report(key, 0, false);
      return isQueued;
    },

    handle(message, key, area, payload, age, rivals) {
      const words = context.toWords(key);
      const flags = words[KEY_UP];
      const rank = words[KEY_NUMBER] & ~HAS_FAILED_OVER;
      if (flags >= IS_RECEIPT) {
        return receipts.take(key, message, rank, flags) ? context.decide('mated', key, [message]) : 'refusedStray';
      }
      if (place.forming || context.now - age - age / CLOCK_TOLERANCE <= place.changedAt) return 'refusedChanged';
      const isFromParent = (message & PEER_BITS) === place.parent;
      const goesUp = (flags & PEER_BITS) === context.id;
      if (goesUp ? isFromParent || rank <= place.rank : !isFromParent || rank >= place.rank) return 'refusedStray';
      const dueAt = context.now + context.random() * FORWARD_JITTER * rivals;
      if (!step(key, area, payload, context.now - age, dueAt, message, flags & WANTS_RECEIPT, words[KEY_NUMBER] - rank))
        return 'refusedFull';
    },

    noteAnchor(anchor) {
      if (coincide(anchor, table.view)) twinStepAt = context.now;
    },

    giveUp(given, messages, payload) {
      const bundle = given as Forwarded;
      if (context.toWords(bundle.mateKey)[KEY_UP] >= IS_RECEIPT) return;
      // The parent may have become a suspect.
      table.reviewSoon();
      if (bundle.receiptFor) receipts.strikeOff(bundle, messages);
      if (bundle.hasFailedOver) return;
      bundle.hasFailedOver = HAS_FAILED_OVER;
      context.defer(failOver, [bundle.mateKey, payload, bundle.bornAt]);
    },
  };
}
