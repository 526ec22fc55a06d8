import type { Point } from '../../firmware/api';
import { InputError } from '../errors';
import type { MeasuredLink, Site } from '../formats/layout/types';
import { gaussian, type Random } from './random';

/** A directed link to the site with this index. */
export interface Reach {
  to: number;
  pdr: number;
}

/** For each site, by its index in the layout: who hears it. */
export type Topology = Reach[][];

export const DEFAULT_MIN_PDR = 0.3;
const MAX_LINKS = 4_000_000;
const RELATIVE_SLACK = 1e-9;
const PATH_LOSS_EXPONENT = 3;
const SHADOWING_SIGMAS = 3;

/**
 * How far past `distance` two of the points may seem to be, when they are that far apart on paper: 0.1 + 0.2 is past
 * 0.3 in binary, and far from 0, 0, as in UTM, the coordinates themselves are rounded.
 */
export function roundingSlack(points: readonly Point[], distance: number): number {
  const farthest = points.reduce((most, { x, y }) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  return distance * RELATIVE_SLACK + 2 * Number.EPSILON * farthest;
}

/** Visits each pair within `distance` once, in time that grows with the pairs found rather than with all pairs. */
export function forEachPairWithin(
  points: readonly Point[],
  distance: number,
  visit: (a: number, b: number, apart: number) => void,
): void {
  const limit = distance + roundingSlack(points, distance);
  const cellSize = limit || 1;
  const cells = new Map<string, number[]>();
  points.forEach((point, index) => {
    const column = Math.floor(point.x / cellSize);
    const row = Math.floor(point.y / cellSize);
    // A set, since a cell and the next one are the same number when the range is tiny.
    const around = new Set([-1, 0, 1].flatMap((dx) => [-1, 0, 1].map((dy) => `${column + dx},${row + dy}`)));
    for (const cell of around) {
      for (const other of cells.get(cell) ?? []) {
        const apart = Math.hypot(points[other].x - point.x, points[other].y - point.y);
        if (apart <= limit) visit(other, index, apart);
      }
    }
    const own = cells.get(`${column},${row}`);
    if (own) own.push(index);
    else cells.set(`${column},${row}`, [index]);
  });
}

function symmetric(points: readonly Point[], distance: number, isLinked: (apart: number) => boolean): Topology {
  const topology: Topology = points.map(() => []);
  let links = 0;
  forEachPairWithin(points, distance, (a, b, apart) => {
    if (!isLinked(apart)) return;
    if ((links += 2) > MAX_LINKS) {
      throw new InputError(`this range gives more than ${MAX_LINKS.toLocaleString('en')} links; use a shorter one`);
    }
    topology[a].push({ to: b, pdr: 1 });
    topology[b].push({ to: a, pdr: 1 });
  });
  return topology;
}

export function unitDisk(points: readonly Point[], range: number): Topology {
  return symmetric(points, range, () => true);
}

/** Log-normal shadowing: each pair has one fixed fade, the same both ways, cut off at three standard deviations. */
export function shadowed(points: readonly Point[], range: number, sigmaDb: number, random: Random): Topology {
  const rangeWith = (fadeDb: number): number => range * 10 ** (fadeDb / (10 * PATH_LOSS_EXPONENT));
  return symmetric(points, rangeWith(SHADOWING_SIGMAS * sigmaDb), (apart) => {
    return apart <= rangeWith(sigmaDb * gaussian(random));
  });
}

/** Leaves out self-links, and links of ids that the layout lacks. */
export function measured(sites: readonly Site[], links: readonly MeasuredLink[]): Topology {
  const indexOf = new Map(sites.map((site, index) => [site.id, index]));
  const topology: Topology = sites.map(() => []);
  for (const link of links) {
    const from = indexOf.get(link.from);
    const to = indexOf.get(link.to);
    if (from === undefined || to === undefined || from === to || link.pdr <= 0) continue;
    topology[from].push({ to, pdr: link.pdr });
  }
  return topology;
}

/** Makes about this share of the pairs one-way. */
export function withOneWayLinks(topology: Topology, share: number, random: Random): Topology {
  const cut = new Set<string>();
  topology.forEach((reaches, from) => {
    for (const { to } of reaches) {
      if (from < to && random() < share) cut.add(random() < 0.5 ? `${from},${to}` : `${to},${from}`);
    }
  });
  return topology.map((reaches, from) => reaches.filter(({ to }) => !cut.has(`${from},${to}`)));
}

/** For each site, the sites that it shares a link with that delivers at least `minPdr` both ways. */
export function twoWayLinks(topology: Topology, minPdr = DEFAULT_MIN_PDR): number[][] {
  const good = topology.map((reaches) => new Set(reaches.filter(({ pdr }) => pdr >= minPdr).map(({ to }) => to)));
  return good.map((heardBy, from) => [...heardBy].filter((to) => good[to].has(from)));
}

/** Breadth-first hop counts from `source`, by site index. Sites that cannot be reached are absent. */
export function hopsFrom(
  links: readonly (readonly number[])[],
  source: number,
  isUp: (index: number) => boolean = () => true,
): Map<number, number> {
  const hops = new Map([[source, 0]]);
  for (const [at, count] of hops) {
    for (const next of links[at]) if (!hops.has(next) && isUp(next)) hops.set(next, count + 1);
  }
  return hops;
}
