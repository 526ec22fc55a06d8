import type { Context } from '../context';
import { isShortcut, isWitnessInDisk, sortByAngle } from '../geometry/planar';
import { diskPower, distanceSquared } from '../geometry/point';
import { EXPIRY_BEACONS, FAST_BEACON, FAST_BEACON_PER_NEIGHBOUR, LINKS_PER_JOB, MAX_ID } from '../limits';
import type { View } from '../routing/route';
import { addToOverflow, ASKING, encodeList, hears, LINKED, PLANAR, VERIFIED } from './neighbour-list';
import { IS_LINKED, IS_PLANAR, IS_TREE_LINK, IS_VERIFIED, type Neighbour, type Records } from './records';
import { twoHopViewOf } from './two-hop-view';

/** Decides who gets a slot, and which links are good and planar. */
export interface NeighbourTable {
  /** What routing sees. Its links change only at the end of a review. `x` is 0 while the mote has no position. */
  readonly view: View;
  /** For the age rule: the last change to the ring, and the last to any list within two hops. */
  ringChangedAt: number;
  twoHopsChangedAt: number;
  /** When a review last changed the state of a link. */
  linksChangedAt: number;
  /** When there was last a reason for a review. */
  newsAt: number;
  /** Our neighbour list, as of the last review. */
  ownList: string;
  isOnBackbone: boolean;
  /** A full table takes the cost of a link of the tree to be no more than this. */
  treeLinkCost: number;
  /** When the next review begins, and how many of its jobs have run. */
  reviewAt: number;
  isReviewing: number;
  /** The pace of reviews and beacons after a change. */
  fastInterval(): number;
  /** A review is costly, so changes are batched. */
  reviewSoon(): void;
  /** Does one job of a review. Returns true after the last, which works out the view and our list again. */
  reviewSome(): boolean;
  /** Returns the newcomer's slot, whose flags are clear, or -1. */
  admit(newcomer: Neighbour): number;
  /** For the age rule it is a new link once a review has restored it, which comes at once. */
  unlink(slot: number): void;
  forget(slot: number): void;
}

// Costs in order: links that connectivity needs, other planar links, the same two from motes that do not hear us, and
// links that have a witness. Within a rank, the nearest is cheapest.
const RANK = 1e10;
/** The least cost of a link that connectivity can do without. */
export const SPARE_LINK = RANK;
const DEAF_RANKS = 2;
const WITNESSED = 4 * RANK;

export function createNeighbourTable(context: Context, records: Records): NeighbourTable {
  const view: View = { id: context.id, x: 0, y: 0, links: [], ring: [] };
  // Ids that found no room: in this expiry period or the one before, and in this one alone.
  let overflow: number[] = [];
  let recentOverflow: number[] = [];
  let overflowExpiresAt = 0;

  function costOf(neighbour: Neighbour): number {
    const length = distanceSquared(view, neighbour);
    const nearness = length + Math.abs(neighbour.id - context.id) / MAX_ID;
    let rank = 0;
    for (const via of records.peers) {
      const power = diskPower(view, neighbour, via);
      // Every witness and every shortcut passes this test, and few others do.
      if (2 * power <= length && via !== neighbour) {
        const isWitness = power <= 0 && isWitnessInDisk(view, neighbour, via);
        if (via.isMutual && (isWitness || (!rank && isShortcut(view, neighbour, via)))) {
          if (hears(neighbour.list, via.id) && hears(via.list, neighbour.id)) {
            if (isWitness) return WITNESSED + nearness;
            rank = 1;
          }
        }
      }
    }
    return (hears(neighbour.list, context.id) ? rank : rank + DEAF_RANKS) * RANK + nearness;
  }

  function finishReview(): void {
    const now = context.now;
    const ids: number[][] = [[], [], [], [], []];
    const ring: Neighbour[] = [];
    let slot = 0;
    view.links = [];
    for (const peer of records.peers) {
      const before = records.flags[slot];
      let after = before & ~(IS_LINKED | IS_PLANAR);
      let state = !records.ids[slot] || records.qualities[slot] < 0 ? 0 : before & IS_VERIFIED ? VERIFIED : ASKING;
      if (state === VERIFIED && records.statesThere[slot] >= VERIFIED) {
        state = records.costs[slot] < WITNESSED ? PLANAR : LINKED;
        view.links.push(peer);
        after |= IS_LINKED;
        // Both ends must agree, since a full table may hide a witness from one of them.
        if (state === PLANAR && records.statesThere[slot] === PLANAR) {
          if (!(before & IS_PLANAR)) table.ringChangedAt = now;
          ring.push(peer);
          after |= IS_PLANAR;
        }
      }
      if (after !== before) {
        records.watermarks[slot] = table.twoHopsChangedAt = now;
        records.flags[slot] = after;
      }
      ids[state].push(peer.id);
      slot++;
    }
    if (ring.length !== view.ring.length) table.ringChangedAt = now;
    view.ring = table.ringChangedAt === now ? sortByAngle(view, ring) : view.ring;

    if (now >= overflowExpiresAt) {
      overflow = recentOverflow;
      recentOverflow = [];
      overflowExpiresAt = now + EXPIRY_BEACONS * context.slowBeacon;
    }
    if (context.backbone) table.isOnBackbone = context.backbone.isMember(view, twoHopViewOf(context.id, false));
    const linkStates = context.toBytes(encodeList(ids, table.isOnBackbone));
    if (!table.ownList.startsWith(linkStates)) table.linksChangedAt = table.twoHopsChangedAt = now;
    table.ownList = linkStates + context.toBytes(overflow);
  }

  const table: NeighbourTable = {
    view,
    ringChangedAt: 0,
    twoHopsChangedAt: 0,
    linksChangedAt: 0,
    newsAt: 0,
    ownList: '',
    isOnBackbone: false,
    treeLinkCost: 0,
    reviewAt: Infinity,
    isReviewing: 0,

    fastInterval: () => FAST_BEACON + FAST_BEACON_PER_NEIGHBOUR * records.peers.length,

    reviewSoon() {
      table.newsAt = context.now;
      if (table.reviewAt === Infinity) {
        context.wakeBy((table.reviewAt = context.now + (table.fastInterval() * (1 + context.random())) / 2));
      }
    },

    reviewSome() {
      if (!table.isReviewing) table.reviewAt = Infinity;
      let slot = LINKS_PER_JOB * table.isReviewing++;
      if (slot >= records.peers.length) {
        table.isReviewing = 0;
        finishReview();
      }
      for (; slot < LINKS_PER_JOB * table.isReviewing; slot++) {
        if (records.ids[slot]) records.costs[slot] = costOf(records.peers[slot]);
      }
      return !table.isReviewing;
    },

    admit(newcomer) {
      const cost = costOf(newcomer);
      let slot = records.ids.indexOf(0);
      if (slot < 0) {
        let worst = cost;
        for (let other = 0; other < context.maxNeighbours; other++) {
          let held = records.costs[other];
          if (context.tree && records.flags[other] & IS_TREE_LINK) held = Math.min(held, table.treeLinkCost);
          if (held > worst) {
            worst = held;
            slot = other;
          }
        }
        const loser = slot < 0 ? newcomer.id : records.ids[slot];
        context.count('tableFull');
        addToOverflow(recentOverflow, loser);
        if (addToOverflow(overflow, loser)) table.reviewSoon();
        if (slot < 0) return slot;
        table.forget(slot);
      }
      records.ids[slot] = newcomer.id;
      records.peers[slot] = newcomer;
      records.costs[slot] = cost;
      return slot;
    },

    unlink(slot) {
      if (records.flags[slot] & IS_LINKED) context.wakeBy((table.reviewAt = table.twoHopsChangedAt = context.now));
      records.flags[slot] &= IS_VERIFIED;
      table.reviewSoon();
    },

    forget(slot) {
      table.unlink(slot);
      records.ids[slot] = records.flags[slot] = 0;
      records.peers[slot].isMutual = 0;
    },
  };
  return table;
}
