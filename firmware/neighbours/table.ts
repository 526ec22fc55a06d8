import { isShortcut, isWitness, type Peer, sortByAngle } from '../geometry/planar';
import { distanceSquared } from '../geometry/point';
import { EXPIRY_BEACONS, MAX_ID, SUSPECT_EXPIRY_BEACONS } from '../limits';
import type { View } from '../routing/route';
import type { Context } from '../context';
import { hearsayOf } from './two-hop-view';
import { IS_LINKED, IS_PLANAR, IS_SUSPECT, IS_VERIFIED, type Neighbour, type Records } from './records';
import { addToOverflow, ASKING, hears, LINKED, PLANAR, standingIn, statementWords, VERIFIED } from './neighbour-list';

/** Decides who gets a slot, and which links are good and planar. */
export interface NeighbourTable {
  /** What routing sees. `x` is 0 while the mote has no position. */
  readonly view: View;
  /** For the age rule: the last change to the ring, and the last to anything that a backbone depends on. */
  ringChangedAt: number;
  hearsayChangedAt: number;
  /** When a review last changed the standing of a neighbour. */
  standingChangedAt: number;
  /** Our own, as of the last review. */
  ownStatement: string;
  isOnBackbone: boolean;
  /** Returns the newcomer's slot, whose flags are clear, or -1. `onNews` is called if our statement will change. */
  admit(newcomer: Neighbour, onNews: () => void): number;
  hasExpired(slot: number): boolean;
  /** Forgets the expired, and works out the view and our statement again. It is costly, so changes are batched. */
  review(): void;
}

// Costs in order: links that connectivity needs, other planar links, the same two from motes that do not hear us, and
// links that have a witness. Within a rank, the nearest is cheapest.
const RANK = 1e10;
const DEAF_RANKS = 2;
const WITNESSED = 4 * RANK;

export function createNeighbourTable(context: Context, records: Records): NeighbourTable {
  const view: View = { id: context.id, x: 0, y: 0, links: [], ring: [] };
  // Ids that found no room: in this expiry period or the one before, and in this one alone.
  let overflow: number[] = [];
  let recentOverflow: number[] = [];
  let overflowExpiresAt = 0;
  /** The possible witnesses: neighbours that are heard well and hear us, whether or not they have room for us. */
  let mutual: Neighbour[] = [];

  function costOf(neighbour: Neighbour): number {
    const statement = context.toWords(neighbour.statement);
    const isBypassed = (test: (a: Peer, b: Peer, via: Peer) => boolean): boolean =>
      mutual.some(
        (via) =>
          test(view, neighbour, via) && hears(statement, via.id) && hears(context.toWords(via.statement), neighbour.id),
      );
    const nearness = distanceSquared(view, neighbour) + Math.abs(neighbour.id - context.id) / MAX_ID;
    if (isBypassed(isWitness)) return WITNESSED + nearness;
    return ((isBypassed(isShortcut) ? 1 : 0) + (hears(statement, context.id) ? 0 : DEAF_RANKS)) * RANK + nearness;
  }

  const table: NeighbourTable = {
    view,
    ringChangedAt: 0,
    hearsayChangedAt: 0,
    standingChangedAt: 0,
    ownStatement: '',
    isOnBackbone: false,

    admit(newcomer, onNews) {
      const cost = costOf(newcomer);
      let slot = records.ids.indexOf(0);
      if (slot < 0) {
        let worst = cost;
        for (let other = 0; other < context.maxNeighbours; other++) {
          if (records.costs[other] > worst) worst = records.costs[(slot = other)];
        }
        const loser = slot < 0 ? newcomer.id : records.ids[slot];
        context.count('tableFull');
        addToOverflow(recentOverflow, loser);
        if (addToOverflow(overflow, loser) || slot >= 0) onNews();
        if (slot < 0) return slot;
        records.ids[slot] = 0;
        if (records.flags[slot] & IS_LINKED) table.review();
      }
      records.ids[slot] = newcomer.id;
      records.peers[slot] = newcomer;
      records.costs[slot] = cost;
      records.flags[slot] = 0;
      return slot;
    },

    hasExpired: (slot) =>
      context.now - records.lastClocks[slot] - records.clockOffsets[slot] >
      (records.flags[slot] & IS_SUSPECT ? SUSPECT_EXPIRY_BEACONS : EXPIRY_BEACONS) * context.slowBeacon,

    review() {
      const now = context.now;
      const ids: number[][] = [[], [], [], [], []];
      const ring: Peer[] = [];
      mutual = [];
      // Our standing with each neighbour that could be linked, and 0 for the others.
      const standingsThere = records.peers.map((peer, slot) => {
        if (table.hasExpired(slot)) records.ids[slot] = 0;
        if (!records.ids[slot]) records.flags[slot] = 0;
        const statement = context.toWords(peer.statement);
        if (!records.ids[slot] || records.qualities[slot] < 0 || !hears(statement, context.id)) return 0;
        mutual.push(peer);
        return records.flags[slot] & IS_VERIFIED && standingIn(statement, context.id);
      });
      view.links = records.peers.filter((_, slot) => standingsThere[slot] >= VERIFIED);

      records.peers.forEach((peer, slot) => {
        if (!records.ids[slot]) return;
        const before = records.flags[slot];
        const cost = (records.costs[slot] = costOf(peer));
        let after = before & ~(IS_LINKED | IS_PLANAR);
        let standing = records.qualities[slot] < 0 ? 0 : before & IS_VERIFIED ? VERIFIED : ASKING;
        if (standingsThere[slot] >= VERIFIED) {
          standing = cost < WITNESSED ? PLANAR : LINKED;
          after |= IS_LINKED;
        }
        // Both ends must agree, since a full table may hide a witness from one of them.
        if (standing === PLANAR && standingsThere[slot] === PLANAR) {
          if (!(before & IS_PLANAR)) table.ringChangedAt = now;
          ring.push(peer);
          after |= IS_PLANAR;
        }
        if (after !== before) records.changeTimes[slot] = now;
        records.flags[slot] = after;
        ids[standing].push(peer.id);
      });
      if (ring.length !== view.ring.length) table.ringChangedAt = now;
      view.ring = sortByAngle(view, ring);

      if (now >= overflowExpiresAt) {
        overflow = recentOverflow;
        recentOverflow = [];
        overflowExpiresAt = now + EXPIRY_BEACONS * context.slowBeacon;
      }
      if (context.backbone) table.isOnBackbone = context.backbone.isMember(view, hearsayOf(context, false));
      const standings = context.toBytes(statementWords(ids, table.isOnBackbone));
      if (!table.ownStatement.startsWith(standings)) table.standingChangedAt = table.hearsayChangedAt = now;
      table.ownStatement = standings + context.toBytes(overflow);
    },
  };
  return table;
}
