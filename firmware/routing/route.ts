import type { Point } from '../api';
import type { Area } from '../geometry/area';
import type { Peer } from '../geometry/planar';

/** For a flag on each neighbour: Espruino keeps a small integer in the property's own variable, but not a boolean. */
export type Bit = 0 | 1;

export interface Link extends Peer {
  /** A message to it ran out of tries, and nothing has come from it since. */
  isSuspect?: Bit;
}

/** What a mote knows of its surroundings, on the grid. Its own `id`, `x` and `y` are the mote's. */
export interface View extends Peer {
  /** Every neighbour whose link is good both ways. */
  links: Link[];
  /** The planar ones, sorted by angle. */
  ring: Peer[];
}

// How a geocast travels once it has an anchor. SF+SPG+G is SF+SPG that begins with a greedy message.
export const MODE_SF = 0;
export const MODE_SPG = 1;
export const MODE_FLOOD_PLANAR = 2;
export const MODE_FLOOD_ALL = 3;

/** All of a header that routing reads. */
export interface Route {
  mode: number;
  area: Area;
  /** In a greedy message, the sender's position. */
  anchor: Point;
}
