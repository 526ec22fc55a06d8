import { contains } from '../../../firmware/geometry/area';
import { type Field, type FieldShape, randomField } from '../../simulation/random-field';
import { hopsFrom, unitDisk } from '../../simulation/topology';
import { AtomicNetwork, runAtomic } from '../atomic';
import { exactGrid, fieldRandom } from '../fields';
import { VARIANTS } from './plan';

/** One geocast on a field of its own. The lists have an entry for each of `VARIANTS`. */
export interface Run {
  inRegion: number;
  /** The motes in the region that are connected to the source. */
  targets: number;
  /** From the source to the region's centre, in ranges. */
  distance: number;
  messages: number[];
  /** NaN if there is no target but the source. */
  stretch: number[];
  /** Targets that were missed, and deliveries that were not a target's first. */
  faults: number[];
}

export interface Batch {
  shape: FieldShape;
  seed: number;
  first: number;
  count: number;
}

export function measureField({ layout, range, region, source: sourceId }: Field, shape: FieldShape): Run {
  const links = unitDisk(layout.sites, range).map((reaches) => reaches.map(({ to }) => to));
  const network = new AtomicNetwork(layout, links, exactGrid(shape));
  const source = layout.sites.findIndex(({ id }) => id === sourceId);
  const area = network.areaOf(region);
  const inRegion = network.views.filter((view) => contains(area, view)).map(({ id }) => id - 1);
  const hops = hopsFrom(links, source);
  const targets = new Set(inRegion.filter((mote) => hops.has(mote)));
  const mostHops = Math.max(0, ...[...targets].map((mote) => hops.get(mote) as number));
  const farthest = [...targets].find((mote) => hops.get(mote) === mostHops);

  const { x, y } = layout.sites[source];
  const distance = Math.hypot((region.x1 + region.x2) / 2 - x, (region.y1 + region.y2) / 2 - y) / range;
  const run: Run = {
    inRegion: inRegion.length,
    targets: targets.size,
    distance,
    messages: [],
    stretch: [],
    faults: [],
  };
  for (const { algorithm, flood, backbone } of VARIANTS) {
    const [{ messages, deliveries }] = runAtomic(network, [{ source, region, algorithm, flood }], { backbone });
    const missed = new Set(targets);
    const extra = deliveries.filter(({ mote }) => !missed.delete(mote));
    run.messages.push(messages.length);
    run.stretch.push((deliveries.find(({ mote }) => mote === farthest)?.hops ?? NaN) / mostHops);
    run.faults.push(missed.size + extra.length);
  }
  return run;
}

export function runBatch({ shape, seed, first, count }: Batch): Run[] {
  return Array.from({ length: count }, (_, index) =>
    measureField(randomField(shape, fieldRandom(seed, shape, first + index)), shape),
  );
}
