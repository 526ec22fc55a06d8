import { seededRandom } from '../../../host-tools/simulation/random';
import { layoutOf, openTestbed } from '../../support/networks';

/** In frame times. */
export const SLOW_INTERVAL = 2048;
export const LIFETIME = 4000;

/** `openTestbed` with a tree whose root is `root`, and `intervals` to let slow beacon intervals pass. */
export async function openTree(root, options) {
  const network = await openTestbed({ range: options.links ? undefined : 10, ...options, tree: { root: `${root}` } });
  const { testbed, motes, frames } = network;
  const running = () => testbed.runningIds().map(Number);
  const places = () => Object.fromEntries(running().map((id) => [id, motes[id].tree()]));
  return { ...network, places, intervals: (count) => frames(count * SLOW_INTERVAL) };
}

/** Eight motes round an empty middle, numbered along the ring. At a range of 10 each hears the two beside it. */
export const RING = layoutOf([
  [0, 0],
  [10, 0],
  [20, 0],
  [20, 10],
  [20, 20],
  [10, 20],
  [0, 20],
  [0, 10],
]);

export const bothWays = (pairs, pdr = 1) =>
  pairs.flatMap(([a, b, own = pdr]) => [
    { from: `${a}`, to: `${b}`, pdr: own },
    { from: `${b}`, to: `${a}`, pdr: own },
  ]);

/** A connected graph that has nothing to do with its motes' positions, many of which coincide. */
export function tangle(count, seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const layout = layoutOf(Array.from({ length: count }, () => [10 * below(5), 10 * below(5)]));
  const pairs = new Map();
  for (let mote = 2; mote <= count; mote++) {
    for (let links = 1 + below(2); links > 0; links--) {
      const other = 1 + below(mote - 1);
      pairs.set(`${mote} ${other}`, [mote, other]);
    }
  }
  return { layout, links: bothWays([...pairs.values()]) };
}

/** Floors of 4 by 3 motes, one above the other and joined only at a corner, which alternates. */
export function building(floors) {
  const sites = [];
  const pairs = [];
  for (let index = 0; index < 12 * floors; index++) {
    const [column, row, floor] = [index % 4, Math.floor(index / 4) % 3, Math.floor(index / 12)];
    const id = index + 1;
    sites.push({ id: `${id}`, x: 10 * column, y: 10 * row, z: 4 * floor });
    if (column > 0) pairs.push([id, id - 1]);
    if (row > 0) pairs.push([id, id - 4]);
    if (floor > 0 && index % 12 === (floor % 2 ? 0 : 11)) pairs.push([id, id - 12]);
  }
  return { layout: { sites }, links: bothWays(pairs) };
}

export function randomRegion(random, side) {
  const metres = () => Math.floor(random() * (side + 1));
  return random() < 0.5
    ? { x: metres(), y: metres(), radius: Math.floor(metres() / 2) }
    : { x1: metres(), y1: metres(), x2: metres(), y2: metres() };
}
