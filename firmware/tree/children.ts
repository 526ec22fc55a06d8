import type { Context } from '../context';
import type { Records } from '../neighbours/records';
import type { NeighbourTable } from '../neighbours/table';
import type { Words } from '../platform';
import { PEER_BITS } from '../routing/message';
import { widen } from './box';
import { BOX, COST, EPOCH, PARENT, RANK, STATEMENT_WORDS, statementWord } from './extension';
import { DETACHED_HOLE_BEACONS, HOP_COST, MOVED_HOLE_BEACONS, SILENT_HOLE_BEACONS } from './limits';

/** What the neighbours say of their places in the tree, which of them are children, and the hole that others left. */
export interface Children {
  /** By slot, the words of the neighbour's latest extension. */
  readonly statements: Uint16Array;
  /** By slot, or 0. A child need not be linked: a message to it then fails over, where otherwise none would be sent. */
  readonly childIds: Uint16Array;
  /** A box, while `holeUntil` has not passed. */
  hole: number[];
  holeUntil: number;
  /** After this the hole has very likely healed. It then only keeps a receipt from saying "complete". */
  failOverUntil: number;
  hear(slot: number, beacon: Words): void;
  /** For a child that has lost its slot. */
  dropIfForgotten(slot: number): void;
}

export function createChildren(context: Context, records: Records, table: NeighbourTable): Children {
  const statements = new Uint16Array(STATEMENT_WORDS * context.maxNeighbours);
  const childIds = new Uint16Array(context.maxNeighbours);
  const heardAt = new Float32Array(context.maxNeighbours);

  function leaveHole(slot: number, until: number, failOverUntil: number): void {
    if (children.holeUntil < context.now) children.hole = [0xffff, 0xffff, 0, 0];
    widen(children.hole, statements, STATEMENT_WORDS * slot + BOX);
    children.holeUntil = Math.max(children.holeUntil, until);
    children.failOverUntil = Math.max(children.failOverUntil, failOverUntil);
    childIds[slot] = 0;
  }

  const children: Children = {
    statements,
    childIds,
    hole: [],
    holeUntil: 0,
    failOverUntil: 0,

    hear(slot, beacon) {
      children.dropIfForgotten(slot);
      if ((statementWord(beacon, PARENT) & PEER_BITS) === context.id) {
        childIds[slot] = records.ids[slot];
      } else if (childIds[slot]) {
        // A cost is a sum of squares, so this is no less than the transmissions on its new way to the root.
        const transmissions = Math.sqrt((statementWord(beacon, RANK) * statementWord(beacon, COST)) / HOP_COST);
        const joining = MOVED_HOLE_BEACONS * table.fastInterval() * transmissions;
        const until = context.now + Math.min(joining || Infinity, DETACHED_HOLE_BEACONS * context.slowBeacon);
        leaveHole(slot, until, joining ? Math.min(until, context.now + context.slowBeacon) : until);
      }
      heardAt[slot] = context.now;
      for (let index = 0, at = STATEMENT_WORDS * slot; index < STATEMENT_WORDS; index++, at++) {
        const word = statementWord(beacon, index);
        if (index > EPOCH && statements[at] !== word) table.reviewSoon();
        statements[at] = word;
      }
    },

    dropIfForgotten(slot) {
      if (childIds[slot] && childIds[slot] !== records.ids[slot]) {
        const until = heardAt[slot] + SILENT_HOLE_BEACONS * context.slowBeacon;
        leaveHole(slot, until, until);
      }
    },
  };
  return children;
}
