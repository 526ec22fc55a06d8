import type { Context } from '../context';
import type { BeaconSender } from '../neighbours/beacon-sender';
import { IS_LINKED, type Records } from '../neighbours/records';
import type { NeighbourTable } from '../neighbours/table';
import type { Words } from '../platform';
import { PEER_BITS } from '../routing/message';
import { widen } from './box';
import { BOX, EPOCH, PARENT, RANK, STATEMENT_WORDS, statementWord, TICKET } from './extension';
import { DETACHED_HOLE_BEACONS, SILENT_HOLE_BEACONS } from './limits';

/** What the neighbours say of their places in the tree, which of them are children, and the hole that others left. */
export interface Children {
  /** By slot, the words of the neighbour's latest extension. */
  readonly statements: Uint16Array;
  /**
   * By slot, or 0. A child need not be linked, and one that has left stays until its new parent has confirmed it. A
   * message to either fails over, where otherwise none would be sent.
   */
  readonly childIds: Uint16Array;
  /** A box, for the geocasts that began before `holeUntil`. */
  hole: number[];
  holeUntil: number;
  /**
   * When a child last left, or its box changed. An older geocast may have passed a mote's new branch before this one
   * gave it up.
   */
  changedAt: number;
  hear(slot: number, beacon: Words): void;
  /** For a child that has lost its slot. */
  dropIfForgotten(slot: number): void;
}

export function createChildren(
  context: Context,
  records: Records,
  table: NeighbourTable,
  beacons: BeaconSender,
): Children {
  const statements = new Uint16Array(STATEMENT_WORDS * context.maxNeighbours);
  const childIds = new Uint16Array(context.maxNeighbours);
  const heardAt = new Float32Array(context.maxNeighbours);

  function leaveHole(slot: number, slowBeacons: number): void {
    if (children.holeUntil < context.now) children.hole = [0xffff, 0xffff, 0, 0];
    widen(children.hole, statements, STATEMENT_WORDS * slot + BOX);
    children.holeUntil = Math.max(children.holeUntil, heardAt[slot] + slowBeacons * context.slowBeacon);
    childIds[slot] = 0;
  }

  const children: Children = {
    statements,
    childIds,
    hole: [],
    holeUntil: 0,
    changedAt: 0,

    hear(slot, beacon) {
      children.dropIfForgotten(slot);
      heardAt[slot] = context.now;
      const start = STATEMENT_WORDS * slot;
      for (let index = 0; index < STATEMENT_WORDS; index++) {
        const word = statementWord(beacon, index);
        if (index > EPOCH && statements[start + index] !== word) {
          if (childIds[slot] && index >= BOX && index < TICKET) children.changedAt = context.now;
          table.reviewSoon();
        }
        statements[start + index] = word;
      }
      if ((statements[start + PARENT] & PEER_BITS) === context.id) {
        childIds[slot] = records.ids[slot];
        if (statements[start + TICKET]) beacons.announce();
      } else if (childIds[slot]) {
        if (!statements[start + TICKET]) {
          childIds[slot] = 0;
          children.changedAt = context.now;
        } else if (!(statements[start + RANK] || records.flags[slot] & IS_LINKED)) {
          // It may never join again, and cannot come back over this link.
          leaveHole(slot, DETACHED_HOLE_BEACONS);
        }
      }
    },

    dropIfForgotten(slot) {
      if (childIds[slot] && childIds[slot] !== records.ids[slot]) leaveHole(slot, SILENT_HOLE_BEACONS);
    },
  };
  return children;
}
