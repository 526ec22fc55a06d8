import type { Outcome } from '../api';
import type { Context } from '../context';
import { contains } from '../geometry/area';
import { distanceSquared } from '../geometry/point';
import { CLOCK_TOLERANCE, FORWARD_JITTER } from '../limits';
import { FAIL_OVER, KEY_BYTES_BEFORE_ANCHOR, KEY_SERIAL, KEY_SOURCE, routeOf } from '../link/geocast-key';
import type { Bundle, SendQueue } from '../link/send-queue';
import { IS_LINKED, type Records } from '../neighbours/records';
import type { NeighbourTable } from '../neighbours/table';
import { twoHopViewOf } from '../neighbours/two-hop-view';
import type { Deliver } from './delivery';
import { greedyMessage } from './greedy';
import { GREEDY, LEFT, mateOf, type Message } from './message';
import { MODE_SF, type Route } from './route';
import { step } from './step';

/** Applies the routing rules to the send queue, one whole frame at a time. */
export interface Router {
  /**
   * Makes this mote the next greedy hop or the anchor. The anchor in `key` and `route` is replaced. The decision lists
   * `cause`, or else the new messages. Returns false if there is no room.
   */
  lead(
    key: string,
    route: Route,
    payload: string,
    bornAt: number,
    isGreedy: boolean,
    outcome: Outcome,
    cause?: Message[],
  ): boolean;
  /**
   * Handles all of a frame's messages for this mote, which are one, or an L and an R. Or it changes nothing, and
   * returns why. `rivals` other motes may answer the same frame.
   */
  handle(slot: number, incoming: Message[], key: string, payload: string, age: number, rivals: number): Outcome | void;
  /** For a greedy message that was given up on: the mote becomes the anchor of a second attempt. */
  failOver(key: string, payload: string, bornAt: number): void;
  /** For a waiting message that the neighbour in `slot` does not take: an L or R goes on as if the link were gone. */
  bypass(slot: number, bundle: Bundle, message: Message): void;
}

export function createRouter(
  context: Context,
  records: Records,
  table: NeighbourTable,
  queue: SendQueue,
  deliver: Deliver,
): Router {
  const view = table.view;

  function answer(route: Route, isInside: boolean, incoming: Message): Message[] | undefined {
    const backbone = context.backbone;
    const seen = backbone ? backbone.narrow(view, route, twoHopViewOf(context.id, table.isOnBackbone)) : view;
    return step(seen, route, incoming, isInside);
  }

  /** The source surely sent a geocast of this age after the time that is returned. */
  const sentAfter = (age: number): number => context.now - age - age / CLOCK_TOLERANCE;

  /** When the part of the view last changed that a step over the whole ring depends on. */
  const ringChangedAt = (): number => (context.backbone ? table.twoHopsChangedAt : table.ringChangedAt);

  function cancel(key: string, mate: Message): void {
    const holder = queue.holderOf(key, mate);
    if (!holder) return;
    const list = holder.waiting.includes(mate) ? holder.waiting : holder.parked;
    list.splice(list.indexOf(mate), 1);
    queue.tidy(holder);
  }

  const router: Router = {
    lead(keyStart, route, payload, bornAt, isGreedy, outcome, cause) {
      const key = keyStart.substr(0, KEY_BYTES_BEFORE_ANCHOR) + context.toBytes([view.x, view.y]);
      const isInside = contains(route.area, view);
      const nextHop = isGreedy && !isInside && greedyMessage(view, route.area);
      route.anchor = view;
      const messages = nextHop ? [nextHop] : (answer(route, isInside, 0) as Message[]);
      if (!queue.enqueue(key, payload, bornAt, context.now, messages)) return false;
      context.decide(outcome, key, cause ?? messages);
      if (isInside) deliver(key, payload, bornAt);
      return true;
    },

    handle(slot, incoming, key, payload, age, rivals) {
      const bornAt = context.now - age;
      const mated: Message[] = [];
      let stepped = incoming;
      let isInside = false;
      if (queue.bundles[0]) {
        stepped = [];
        for (const message of incoming) (queue.holderOf(key, mateOf(message)) ? mated : stepped).push(message);
      }

      if (stepped[0]) {
        if (age > context.lifetime) return 'refusedOld';
        if (!(records.flags[slot] & IS_LINKED)) return 'refusedStray';
        if (sentAfter(age) <= records.watermarks[slot]) return 'refusedChanged';
        const route = routeOf(context.toWords(key));
        if (stepped[0] >= GREEDY) {
          if (context.tree && context.tree.carries(key, stepped[0])) {
            return context.tree.handle(stepped[0], key, route.area, payload, age, rivals);
          }
          // It must come nearer, or motes with stale positions could pass it round for ever.
          if (distanceSquared(view, route.area) >= distanceSquared(route.anchor, route.area)) return 'refusedStray';
          return router.lead(key, route, payload, bornAt, true, 'stepped', stepped) ? undefined : 'refusedFull';
        }

        isInside = contains(route.area, view);
        // A mote's one step answers each link by itself. A corner is made by two links and by the absence of others.
        const dependsOnRing = route.mode !== MODE_SF && (!isInside || context.backbone);
        if (dependsOnRing && sentAfter(age) <= ringChangedAt()) return 'refusedChanged';
        let outgoing = answer(route, isInside, stepped[0]);
        if (outgoing && stepped[1]) {
          // The second message has its mate in the first one's step, or else it makes a step of its own.
          const mate = outgoing.indexOf(mateOf(stepped[1]));
          if (mate >= 0) outgoing.splice(mate, 1);
          const more = mate < 0 ? answer(route, isInside, stepped[1]) : [];
          outgoing = more && outgoing.concat(more);
        }
        if (!outgoing) return 'refusedStray';
        const dueAt = context.now + (rivals && context.random() * FORWARD_JITTER * rivals);
        if (!queue.enqueue(key, payload, bornAt, dueAt, outgoing)) return 'refusedFull';
        if (context.tree) context.tree.noteAnchor(route.anchor);
      }

      records.answeredAt[slot] = context.now;
      if (mated[0]) for (const message of mated) cancel(key, mateOf(message));
      if (stepped[0]) context.decide('stepped', key, stepped);
      if (mated[0]) context.decide('mated', key, mated);
      if (isInside) deliver(key, payload, bornAt);
    },

    failOver(key, payload, bornAt) {
      if (context.now - bornAt > context.lifetime) return;
      const words = context.toWords(key);
      const secondKey = context.toBytes([words[KEY_SOURCE], words[KEY_SERIAL] | FAIL_OVER]) + key.substr(4);
      if (!router.lead(secondKey, routeOf(words), payload, bornAt, false, 'failedOver')) {
        context.decide('refusedFull', key, []);
      }
    },

    bypass(slot, bundle, message) {
      const key = bundle.mateKey;
      const mate = mateOf(message);
      const age = context.now - bundle.bornAt;
      if (slot < 0 || mate < LEFT || age > context.lifetime) return;
      // Only the neighbour's answer, or a fold, can have taken `mate` out of the queue. Without either since the
      // geocast began, its absence proves that the step it belongs to has not been taken.
      const lastNews = Math.max(records.answeredAt[slot], records.watermarks[slot], ringChangedAt());
      if (sentAfter(age) <= lastNews || queue.holderOf(key, mate)) return;
      const route = routeOf(context.toWords(key));
      const messages = answer(route, contains(route.area, view), message);
      if (!messages || !queue.enqueue(key, bundle.payload, bundle.bornAt, context.now, messages)) return;
      bundle.parked.push(mate);
      context.decide('bypassed', key, [message]);
    },
  };
  return router;
}
