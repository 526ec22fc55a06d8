import type { Context } from '../context';
import type { BeaconSender } from '../neighbours/beacon-sender';
import { IS_LINKED, type Records } from '../neighbours/records';
import { type NeighbourTable, SPARE_LINK } from '../neighbours/table';
import { widen } from './box';
import type { Children } from './children';
import { BOX, COST, EPOCH, HAS_HOLE, IS_FORMING, PARENT, RANK, STATEMENT_WORDS } from './extension';
import {
  CHOOSING_BEACONS,
  HOP_COST,
  LARGE_GAIN,
  LARGE_GAIN_SHARE,
  MAX_COST,
  MAX_PATIENCE,
  MAX_RANK,
  MAX_SINKING,
  NEWS_REPEATS,
  ROOT_RANK,
  SMALL_GAIN,
  TIE_BREAK,
} from './limits';
import type { LinkCosts } from './link-costs';

/** This mote's own place in the tree. */
export interface Place {
  /** 0 at the root and at a detached mote. */
  parent: number;
  rank: number;
  /** For the age rule: when either last changed. */
  changedAt: number;
  /** `IS_FORMING` from a start, or from being detached, until the mote knows its whole subtree. Then 0. */
  forming: number;
  box: number[];
  /** How many transmissions the weakest of its links in the tree takes, from 1 to `MAX_PATIENCE`. */
  patience: number;
  hearEpoch(slot: number): void;
  /** Chooses the parent and works out the box. It makes beacons fast if there is news. */
  review(): void;
  /** The words that begin the next beacon's extension. */
  nextStatement(): number[];
}

export function createPlace(
  context: Context,
  records: Records,
  table: NeighbourTable,
  beacons: BeaconSender,
  children: Children,
  links: LinkCosts,
  isRoot: boolean,
): Place {
  const statements = children.statements;
  let cost = 0;
  let epoch = 0;
  let maxRank = MAX_RANK;
  let choosingUntil = 0;
  let repeats = 0;
  let news = [0, 0, 0, 0, 0, 0];

  function relyOn(slot: number): void {
    // A full table gives it up only for a link that connectivity needs, and never while it holds a poor one.
    // eslint-disable-next-line prefer-spread -- Espruino has no spread
    records.peers[slot].maxCost = Math.min.apply(Math, records.qualities as never) < 0 ? 0 : SPARE_LINK;
    place.patience = Math.min(MAX_PATIENCE, Math.max(place.patience, links.costs[slot] / HOP_COST));
  }

  const place: Place = {
    parent: 0,
    rank: 0,
    changedAt: 0,
    forming: IS_FORMING,
    box: [0, 0, 0, 0],
    patience: 1,

    hearEpoch(slot) {
      const heard = statements[STATEMENT_WORDS * slot + EPOCH];
      if (records.flags[slot] & IS_LINKED && (heard - epoch) << 16 > 0) {
        epoch = heard;
        maxRank = MAX_RANK;
        if (!place.rank) table.reviewSoon();
      }
    },

    review() {
      context.readClock();
      const now = context.now;
      const view = table.view;
      const box = [view.x, view.y, view.x, view.y];
      // On links that lose nothing costs are exact, so until it routes a mote may move for any gain.
      const smallGain = place.forming && place.patience === 1 ? 0 : SMALL_GAIN;
      const gain =
        now < choosingUntil ? smallGain : LARGE_GAIN * place.patience * place.patience + LARGE_GAIN_SHARE * cost;
      let parent = 0;
      let rank = isRoot ? ROOT_RANK : 0;
      let least = isRoot ? -Infinity : Infinity;
      let isForced = true;
      let isWaiting = 0;
      place.patience = 1;
      for (let slot = 0, at = 0; slot < records.peers.length; slot++, at += STATEMENT_WORDS) {
        delete records.peers[slot].maxCost;
        if (children.childIds[slot]) children.dropIfForgotten(slot);
        if (children.childIds[slot]) {
          relyOn(slot);
          widen(box, statements, at + BOX);
          isWaiting |= statements[at + PARENT];
        } else if (records.flags[slot] & IS_LINKED) {
          if (!statements[at + RANK]) {
            isWaiting = IS_FORMING;
          } else if (statements[at + RANK] < maxRank && !records.peers[slot].isSuspect) {
            // Squared, since the links that take many tries are also those that come and go.
            const total = statements[at + COST] + (links.costs[slot] * links.costs[slot]) / HOP_COST;
            // Among equals the shortest link wins, which makes the boxes overlap less.
            let score = total + records.costs[slot] * TIE_BREAK;
            if (records.ids[slot] === place.parent) {
              score -= gain;
              isForced = false;
            }
            if (score < least) {
              least = score;
              cost = Math.min(MAX_COST, total);
              parent = records.ids[slot];
              rank = statements[at + RANK] + 1;
            }
          }
        }
      }
      if (parent) relyOn(records.ids.indexOf(parent));
      if (isForced) choosingUntil = now + CHOOSING_BEACONS * context.slowBeacon;
      if (rank) maxRank = Math.min(maxRank, rank + MAX_SINKING);
      if (parent !== place.parent || rank !== place.rank) place.changedAt = now;
      place.parent = parent;
      place.rank = rank;
      place.forming = !rank || beacons.startingSince ? IS_FORMING : place.forming & isWaiting;
      place.box = box;
      if (now <= children.holeUntil) {
        widen(box, children.hole, 0);
        parent |= HAS_HOLE;
      }

      const latest = [parent | place.forming, rank].concat(box);
      if (context.toBytes(latest) !== context.toBytes(news)) {
        context.wakeBy((beacons.beaconAt = table.linksChangedAt = now));
        repeats = NEWS_REPEATS * (place.patience - 1);
      }
      news = latest;
    },

    nextStatement() {
      if (isRoot) epoch++;
      if (--repeats >= 0) table.linksChangedAt = context.now;
      return [cost, epoch].concat(news);
    },
  };
  return place;
}
