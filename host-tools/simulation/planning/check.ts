import { gridOf } from '../../../firmware/geometry/grid';
import type { Peer } from '../../../firmware/geometry/planar';
import { DEFAULT_NEIGHBOURS, DEFAULT_UNIT_METRES } from '../../../firmware/limits';
import { coordinateRange } from '../../formats/layout/coordinate-range';
import { hasFloors } from '../../formats/layout/floors';
import type { Layout, MeasuredLink } from '../../formats/layout/types';
import { moteNumbers } from '../../formats/layout/roster';
import { DEFAULT_MIN_PDR, measured, roundingSlack, type Topology, twoWayLinks } from '../topology';
import { connectivityOf } from './connectivity';
import { crossingPairs, type Link, planarLinks } from './crossings';
import { type Graph, graphInRange, graphOfLinks } from './graph';
import { widestGap } from './widest-gap';

export const MAX_CROSSINGS = 10_000;

export type CheckOptions = (
  { range: number } | { range?: undefined; links: readonly MeasuredLink[]; minPdr?: number }
) & {
  maxNeighbours?: number;
};

export type IdPair = [string, string];

export interface OneWayLink extends MeasuredLink {
  pdrBack: number;
}

/** What `geocast check --json` prints. */
export interface CheckReport {
  motes: number;
  links: number;
  range?: number;
  minPdr?: number;
  components: string[][];
  cutMotes: { id: string; cutsOff: number }[];
  leastRange: number;
  /** Absent for a single mote. */
  widestGap?: IdPair;
  maxNeighbours: number;
  overfull: { id: string; neighbours: number }[];
  unitMetres: number;
  sharedPositions: string[][];
  /** Present if some motes are on a floor above others. */
  floors?: true;
  oneWayLinks?: OneWayLink[];
  crossings?: [IdPair, IdPair][];
}

function sharedPositions(peers: Peer[]): number[][] {
  const motesAt = new Map<string, number[]>();
  peers.forEach(({ x, y }, mote) => {
    const motes = motesAt.get(`${x},${y}`);
    if (motes) motes.push(mote);
    else motesAt.set(`${x},${y}`, [mote]);
  });
  return [...motesAt.values()].filter((motes) => motes.length > 1);
}

function oneWayLinks(ids: string[], topology: Topology, minPdr: number): OneWayLink[] {
  const pdrs = topology.map((reaches) => new Map(reaches.map(({ to, pdr }) => [to, pdr])));
  return topology.flatMap((reaches, from) =>
    reaches
      .map(({ to, pdr }) => ({ from: ids[from], to: ids[to], pdr, pdrBack: pdrs[to].get(from) ?? 0 }))
      .filter(({ pdr, pdrBack }) => pdr >= minPdr && (pdrBack < minPdr || pdrBack === 0)),
  );
}

/** Up, so that the printed range does connect the layout. Binary noise must not add a millimetre. */
function toMillimetre(metres: number, sites: Layout['sites']): number {
  return Math.max(0, Math.ceil(1000 * (metres - roundingSlack(sites, metres) / 2))) / 1000;
}

/** Finds the weak spots of a layout, without running any motes. */
export function checkLayout({ sites }: Layout, options: CheckOptions): CheckReport {
  const { maxNeighbours = DEFAULT_NEIGHBOURS } = options;
  const ids = sites.map(({ id }) => id);
  const named = (motes: number[]): string[] => motes.map((mote) => ids[mote]);
  const pair = (link: Link): IdPair => named(link.toSorted((a, b) => a - b)) as IdPair;
  const settings = coordinateRange(sites);
  const grid = gridOf(settings);
  const peers = moteNumbers(sites).map((id, mote) => ({ id, ...grid.snap(sites[mote]) }));

  const reportOn = (graph: Graph): CheckReport => {
    const { components, cutMotes } = connectivityOf(graph);
    const degrees = ids.map((id, mote) => ({ id, neighbours: graph.neighboursOf(mote).length }));
    const gap = widestGap(sites);
    return {
      motes: sites.length,
      links: degrees.reduce((sum, { neighbours }) => sum + neighbours, 0) / 2,
      components: components.map(named),
      cutMotes: cutMotes.map(({ mote, cutsOff }) => ({ id: ids[mote], cutsOff })),
      leastRange: toMillimetre(gap?.metres ?? 0, sites),
      widestGap: gap && pair(gap.between),
      maxNeighbours,
      overfull: degrees
        .filter(({ neighbours }) => neighbours > maxNeighbours)
        .sort((a, b) => b.neighbours - a.neighbours),
      unitMetres: settings.unitMetres ?? DEFAULT_UNIT_METRES,
      sharedPositions: sharedPositions(peers).map(named),
      ...(hasFloors({ sites }) && { floors: true }),
    };
  };
  if (options.range !== undefined) return { range: options.range, ...reportOn(graphInRange(sites, options.range)) };

  const { minPdr = DEFAULT_MIN_PDR } = options;
  const topology = measured(sites, options.links);
  const links = twoWayLinks(topology, minPdr);
  const crossings = crossingPairs(peers, planarLinks(peers, links), MAX_CROSSINGS);
  return {
    minPdr,
    ...reportOn(graphOfLinks(links)),
    oneWayLinks: oneWayLinks(ids, topology, minPdr),
    crossings: crossings.map(([one, other]) => [pair(one), pair(other)]),
  };
}
