import type { Context } from '../context';
import type { BeaconSender } from '../neighbours/beacon-sender';
import { IS_LINKED, IS_TREE_LINK, type Records } from '../neighbours/records';
import { type NeighbourTable, SPARE_LINK } from '../neighbours/table';
import type { Words } from '../platform';
import { PEER_BITS } from '../routing/message';
import { outgrows, widen } from './box';
import type { Children } from './children';
import { BOX, confirms, COST, EPOCH, HAS_HOLE, IS_FORMING, PARENT, RANK, STATEMENT_WORDS, TICKET } from './extension';
import {
  CHOOSING_BEACONS,
  HOP_COST,
  LARGE_GAIN,
  LARGE_GAIN_SHARE,
  MAX_CONFIRMED,
  MAX_COST,
  MAX_PATIENCE,
  MAX_RANK,
  MAX_SINKING,
  NEWS_REPEATS,
  ROOT_RANK,
  SMALL_GAIN,
  TICKET_REPEATS,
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
  /** `IS_FORMING` from a start or a detachment until the mote is confirmed and knows its whole subtree. Then 0. */
  forming: number;
  /** The mote's statement as of the last review, from `PARENT` on. */
  news: Words;
  /** How many transmissions the weakest of its links in the tree takes, from 1 to `MAX_PATIENCE`. */
  patience: number;
  /** Takes the epoch, and the parent's confirmation. */
  hear(slot: number, beacon: Words): void;
  /** Chooses the parent and works out the box. It makes beacons fast if there is news. */
  review(): void;
  /** For the next beacon. */
  extension(): number[];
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
  let ticket = 0;
  /** The children's tickets whose boxes the root is known to reach. */
  let confirmed: number[] = [];

  function relyOn(slot: number): void {
    records.flags[slot] |= IS_TREE_LINK;
    place.patience = Math.min(MAX_PATIENCE, Math.max(place.patience, links.costs[slot] / HOP_COST));
  }

  const place: Place = {
    parent: 0,
    rank: 0,
    changedAt: 0,
    forming: IS_FORMING,
    news: context.toWords(context.toBytes([0, 0, 0, 0, 0, 0])),
    patience: 1,

    hear(slot, beacon) {
      if (ticket && records.ids[slot] === place.parent && confirms(beacon, records.peers[slot].list, ticket)) {
        ticket = 0;
        table.reviewSoon();
      }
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
      confirmed = [];
      // A full table gives up a tree link only for one that connectivity needs, and never while it holds a poor one.
      // eslint-disable-next-line prefer-spread -- Espruino has no spread
      table.treeLinkCost = Math.min.apply(Math, records.qualities as never) < 0 ? 0 : SPARE_LINK;
      for (let slot = 0, at = 0; slot < records.peers.length; slot++, at += STATEMENT_WORDS) {
        records.flags[slot] &= ~IS_TREE_LINK;
        if (children.childIds[slot]) children.dropIfForgotten(slot);
        if (children.childIds[slot]) {
          relyOn(slot);
          widen(box, statements, at + BOX);
          isWaiting |= statements[at + PARENT];
          if (statements[at + TICKET] && (statements[at + PARENT] & PEER_BITS) === context.id) {
            confirmed.push(statements[at + TICKET]);
          }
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
      if (now <= children.holeUntil) widen(box, children.hole, 0);
      if (!isRoot && (parent !== place.parent || outgrows(box, place.news, BOX - PARENT))) {
        ticket = 1 + Math.floor(context.random() * 0xffff);
      }
      confirmed.splice(ticket ? 0 : MAX_CONFIRMED);
      if (parent !== place.parent || rank !== place.rank) place.changedAt = now;
      place.parent = parent;
      place.rank = rank;
      place.forming = !rank || beacons.startingSince ? IS_FORMING : ticket ? place.forming : place.forming & isWaiting;

      const flags = now <= children.holeUntil ? place.forming | HAS_HOLE : place.forming;
      const latest = context.toBytes([parent | flags, rank].concat(box, ticket));
      if (latest !== context.toBytes(place.news)) {
        context.wakeBy((beacons.beaconAt = table.linksChangedAt = now));
        repeats = (ticket && parent ? TICKET_REPEATS : NEWS_REPEATS) * (place.patience - 1);
        place.news = context.toWords(latest);
      }
    },

    extension() {
      if (isRoot) epoch++;
      if (--repeats >= 0) table.linksChangedAt = context.now;
      const words = [cost, epoch];
      for (let index = 0; index < STATEMENT_WORDS - PARENT; index++) words.push(place.news[index]);
      links.addLosses(words, table.ownList);
      return words.concat(confirmed);
    },
  };
  return place;
}
