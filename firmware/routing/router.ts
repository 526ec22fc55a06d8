import type { Outcome } from '../api';
import { contains } from '../geometry/area';
import { distanceSquared } from '../geometry/point';
import { CLOCK_TOLERANCE, FORWARD_JITTER } from '../limits';
import { greedyMessage } from './greedy';
import { GREEDY, mateOf, type Message } from './message';
import { MODE_SF, type Route } from './route';
import { step } from './step';
import type { Context } from '../context';
import { FAIL_OVER, identify, KEY_BYTES_BEFORE_ANCHOR, KEY_SERIAL, routeOf } from '../link/geocast-key';
import { hearsayOf } from '../neighbours/two-hop-view';
import type { NeighbourTable } from '../neighbours/table';
import { IS_LINKED, type Records } from '../neighbours/records';
import type { Bundle, SendQueue } from '../link/send-queue';

/** Applies the routing rules to the send queue, one whole frame at a time. */
export interface Router {
  /**
   * Makes this mote the next greedy hop or the anchor. The anchor in `key`, if any, is replaced. The decision lists
   * `cause`, or else the new messages. Returns false if there is no room.
   */
  lead(key: string, payload: string, bornAt: number, isGreedy: boolean, outcome: Outcome, cause?: Message[]): boolean;
  /**
   * Handles all of a frame's messages for this mote, which are one, or an L and an R. Or it changes nothing, and
   * returns why. `rivals` other motes may answer the same frame.
   */
  handle(slot: number, incoming: Message[], key: string, payload: string, age: number, rivals: number): Outcome | void;
  /** For an L or R that the neighbour in `slot` leaves unanswered: goes on as if the link were gone. */
  bypass(slot: number, bundle: Bundle, message: Message): void;
}

export function createRouter(context: Context, records: Records, table: NeighbourTable, queue: SendQueue): Router {
  const view = table.view;

  function answer(route: Route, incoming: Message): Message[] | undefined {
    const backbone = context.backbone;
    return step(
      backbone ? backbone.narrow(view, route, hearsayOf(context, table.isOnBackbone)) : view,
      route,
      incoming,
    );
  }

  /** Whether a geocast of this age surely began after `time`. */
  const beganAfter = (time: number, age: number): boolean => context.now - age - age / CLOCK_TOLERANCE > time;

  /** When the part of the view last changed that a step over the whole ring depends on. */
  const ringChangedAt = (): number => (context.backbone ? table.hearsayChangedAt : table.ringChangedAt);

  function deliver(key: string, payload: string, bornAt: number): void {
    const words = context.toWords(key);
    const ageMs = (context.now - bornAt + 1) * context.tickMs;
    context.count('delivered');
    context.emit('delivery', identify(words, { payload, ageMs, maybeRepeat: words[KEY_SERIAL] >= FAIL_OVER }));
  }

  const router: Router = {
    lead(keyStart, payload, bornAt, isGreedy, outcome, cause) {
      const key = keyStart.substr(0, KEY_BYTES_BEFORE_ANCHOR) + context.toBytes([view.x, view.y]);
      const route = routeOf(context.toWords(key));
      const nextHop = isGreedy && greedyMessage(view, route.area);
      const messages = nextHop ? [nextHop] : (answer(route, 0) as Message[]);
      if (!queue.enqueue(key, payload, bornAt, context.now, messages)) return false;
      context.decide(outcome, key, cause ?? messages);
      if (!nextHop && contains(route.area, view)) deliver(key, payload, bornAt);
      return true;
    },

    handle(slot, incoming, key, payload, age, rivals) {
      const bornAt = context.now - age;
      const mated: Message[] = [];
      const stepped: Message[] = [];
      let isInside = false;
      for (const message of incoming) (queue.holderOf(key, mateOf(message)) ? mated : stepped).push(message);

      if (stepped.length) {
        if (age > context.lifetime) return 'refusedOld';
        if (!(records.flags[slot] & IS_LINKED)) return 'refusedStray';
        const route = routeOf(context.toWords(key));
        const isGreedy = stepped[0] >= GREEDY;
        isInside = contains(route.area, view);
        // A mote's one step answers each link by itself. A corner is made by two links and by the absence of others.
        const dependsOnLink = isGreedy || route.mode === MODE_SF || (isInside && !context.backbone);
        if (!beganAfter(dependsOnLink ? records.changeTimes[slot] : ringChangedAt(), age)) return 'refusedChanged';
        if (isGreedy) {
          // It must come nearer, or motes with stale positions could pass it round for ever.
          if (distanceSquared(view, route.area) >= distanceSquared(route.anchor, route.area)) return 'refusedStray';
          return router.lead(key, payload, bornAt, true, 'stepped', stepped) ? undefined : 'refusedFull';
        }

        let outgoing = answer(route, stepped[0]);
        if (outgoing && stepped.length > 1) {
          // The second message has its mate in the first one's step, or else it makes a step of its own.
          const mate = outgoing.indexOf(mateOf(stepped[1]));
          if (mate >= 0) outgoing.splice(mate, 1);
          const more = mate < 0 ? answer(route, stepped[1]) : [];
          outgoing = more && outgoing.concat(more);
        }
        if (!outgoing) return 'refusedStray';
        const dueAt = context.now + (rivals && context.random() * FORWARD_JITTER * rivals);
        if (!queue.enqueue(key, payload, bornAt, dueAt, outgoing)) return 'refusedFull';
      }

      for (const message of mated) {
        const mate = mateOf(message);
        const holder = queue.holderOf(key, mate);
        if (!holder) continue;
        const list = holder.waiting.includes(mate) ? holder.waiting : holder.resting;
        list.splice(list.indexOf(mate), 1);
        queue.tidy(holder);
      }
      if (stepped.length) context.decide('stepped', key, stepped);
      if (mated.length) context.decide('mated', key, mated);
      if (isInside) deliver(key, payload, bornAt);
    },

    bypass(slot, bundle, message) {
      const key = bundle.mateKey;
      const mate = mateOf(message);
      // If nothing has come from the neighbour since the geocast began, `mate` cannot have been acked or cancelled. Its
      // absence from the queue then proves that the step it belongs to has not been taken.
      const lastNews = Math.max(records.lastClocks[slot] + records.clockOffsets[slot], ringChangedAt());
      if (!beganAfter(lastNews, context.now - bundle.bornAt) || queue.holderOf(key, mate)) return;
      const messages = answer(routeOf(context.toWords(key)), message);
      if (!messages || !queue.enqueue(key, bundle.cargo, bundle.bornAt, context.now, messages)) return;
      bundle.resting.push(mate);
      context.decide('bypassed', key, [message]);
    },
  };
  return router;
}
