import type { Point } from '../api';
import { bearing, coincide, diskPower, distanceSquared } from './point';

export interface Peer extends Point {
  id: number;
}

/**
 * The Gabriel test: whether `witness` makes the link from `a` to `b` unnecessary, given that both hear it.
 * Motes at one position form a chain by id, and the lowest id holds the links to other positions.
 */
export function isWitness(a: Peer, b: Peer, witness: Peer): boolean {
  return diskPower(a, b, witness) <= 0 && isWitnessInDisk(a, b, witness);
}

/** The rest of that test, for a mote that is known to be in the link's disk. */
export function isWitnessInDisk(a: Peer, b: Peer, witness: Peer): boolean {
  if (coincide(a, b)) return (a.id - witness.id) * (b.id - witness.id) < 0;
  return coincide(a, witness) ? witness.id < a.id : !coincide(b, witness) || witness.id < b.id;
}

/** Whether `a` and `b` are joined by two shorter links through `via`. Dropping such links never cuts a network. */
export function isShortcut(a: Point, b: Point, via: Point): boolean {
  return Math.max(distanceSquared(a, via), distanceSquared(via, b)) < distanceSquared(a, b);
}

/** Sorts in place, anticlockwise. Ties are broken here because Espruino's sort is unstable. */
export function sortByAngle<Member extends Peer>(centre: Point, peers: Member[]): Member[] {
  return peers.sort((a, b) => bearing(centre, a) - bearing(centre, b) || a.id - b.id);
}
