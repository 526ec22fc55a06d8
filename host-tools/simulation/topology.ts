import type { Point } from '../../firmware/api';
import { InputError } from '../errors';
import { metresApart, type Position } from '../formats/layout/floors';
import type { MeasuredLink, Site } from '../formats/layout/types';
import { gaussian, type Random, seededRandom } from './random';

/** A directed link to the site with this index. */
export interface Reach {
  to: number;
  pdr: number;
  rssiDbm?: number;
}

/** For each site, by its index in the layout: who hears it. */
export type Topology = Reach[][];

export const DEFAULT_MIN_PDR = 0.3;
const MAX_LINKS = 4_000_000;
const RELATIVE_SLACK = 1e-9;
const PATH_LOSS_EXPONENT = 3;
/** The signal strength at the range, and between motes that touch. */
const SENSITIVITY_DBM = -90;
const STRONGEST_DBM = -30;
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
  points: readonly Position[],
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
        const apart = metresApart(points[other], point);
        if (apart <= limit) visit(other, index, apart);
      }
    }
    const own = cells.get(`${column},${row}`);
    if (own) own.push(index);
    else cells.set(`${column},${row}`, [index]);
  });
}

/** How links follow from positions, so that they can be worked out again when a mote moves. */
export interface Propagation {
  /** No link is longer. */
  farthest: number;
  /** The signal strength between two sites, by index, that are this far apart. Nothing if it is too weak. */
  rssiDbm(a: number, b: number, apart: number): number | undefined;
}

/** A pair's own chance, which does not depend on the order in which pairs are met. */
function pairRandom(random: Random): (a: number, b: number) => Random {
  const seed = Math.floor(random() * 2 ** 32);
  return (a, b) => seededRandom(seed, Math.min(a, b), Math.max(a, b));
}

function pathRssiDbm(apart: number, range: number): number {
  return Math.round(Math.min(STRONGEST_DBM, SENSITIVITY_DBM + 10 * PATH_LOSS_EXPONENT * Math.log10(range / apart)));
}

export function diskPropagation(range: number): Propagation {
  return { farthest: range, rssiDbm: (_a, _b, apart) => pathRssiDbm(apart, range) };
}

/** Log-normal shadowing: each pair has one fixed fade, the same both ways, cut off at three standard deviations. */
export function shadowedPropagation(range: number, sigmaDb: number, random: Random): Propagation {
  const rangeWith = (fadeDb: number): number => range * 10 ** (fadeDb / (10 * PATH_LOSS_EXPONENT));
  const chanceOf = pairRandom(random);
  return {
    farthest: rangeWith(SHADOWING_SIGMAS * sigmaDb),
    rssiDbm(a, b, apart) {
      const pairRange = rangeWith(sigmaDb * gaussian(chanceOf(a, b)));
      return apart <= pairRange ? pathRssiDbm(apart, pairRange) : undefined;
    },
  };
}

export function linkedBy(points: readonly Position[], propagation: Propagation): Topology {
  const topology: Topology = points.map(() => []);
  let links = 0;
  forEachPairWithin(points, propagation.farthest, (a, b, apart) => {
    const rssiDbm = propagation.rssiDbm(a, b, apart);
    if (rssiDbm === undefined) return;
    if ((links += 2) > MAX_LINKS) {
      throw new InputError(`this range gives more than ${MAX_LINKS.toLocaleString('en')} links; use a shorter one`);
    }
    topology[a].push({ to: b, pdr: 1, rssiDbm });
    topology[b].push({ to: a, pdr: 1, rssiDbm });
  });
  return topology;
}

/** Works out again, in place, the links to and from one site. */
export function relink(
  topology: Topology,
  points: readonly Position[],
  moved: number,
  propagation: Propagation,
  isCut?: LinkCut,
): void {
  const limit = propagation.farthest + roundingSlack(points, propagation.farthest);
  topology[moved] = [];
  points.forEach((point, other) => {
    if (other === moved) return;
    const old = topology[other].findIndex(({ to }) => to === moved);
    if (old >= 0) topology[other].splice(old, 1);
    const apart = metresApart(point, points[moved]);
    const rssiDbm = apart <= limit ? propagation.rssiDbm(moved, other, apart) : undefined;
    if (rssiDbm === undefined) return;
    if (!isCut?.(moved, other)) topology[moved].push({ to: other, pdr: 1, rssiDbm });
    if (!isCut?.(other, moved)) topology[other].push({ to: moved, pdr: 1, rssiDbm });
  });
}

export function unitDisk(points: readonly Position[], range: number): Topology {
  return linkedBy(points, diskPropagation(range));
}

export function shadowed(points: readonly Position[], range: number, sigmaDb: number, random: Random): Topology {
  return linkedBy(points, shadowedPropagation(range, sigmaDb, random));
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

export type LinkCut = (from: number, to: number) => boolean;

/** Cuts one direction of about this share of the pairs. */
export function oneWayCut(share: number, random: Random): LinkCut {
  const chanceOf = pairRandom(random);
  return (from, to) => {
    const chance = chanceOf(from, to);
    return chance() < share && chance() < 0.5 === from < to;
  };
}

export function withoutLinks(topology: Topology, isCut: LinkCut): Topology {
  return topology.map((reaches, from) => reaches.filter(({ to }) => !isCut(from, to)));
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
