import { fieldRandom } from '../../host-tools/experiments/fields';
import type { Site } from '../../host-tools/formats/layout/types';
import { type Field, PAPER_FIELD, randomField } from '../../host-tools/simulation/random-field';
import { Testbed } from '../../host-tools/simulation/testbed';
import { hopsFrom, twoWayLinks, unitDisk } from '../../host-tools/simulation/topology';

export interface HostCost {
  motes: number;
  discoverySeconds: number;
  geocastSeconds: number;
  /** On all threads, so with the garbage collector's. */
  cpuSeconds: number;
  /** Of the whole process, which is why each size runs in one of its own. */
  peakMiB: number;
  beacons: number;
  frames: number;
  targets: number;
  reached: number;
}

const TRIED_MOTES = 10;

/** The corners of a random field may be islands, so these are the two corners of its main part. */
function oppositeCorners({ layout: { sites }, range }: Field): [Site, Site] {
  const links = twoWayLinks(unitDisk(sites, range));
  const parts = Array.from({ length: TRIED_MOTES }, (_, mote) => [...hopsFrom(links, mote).keys()]);
  const [main] = parts.sort((a, b) => b.length - a.length);
  const diagonal = main.map((mote) => sites[mote]).sort((a, b) => a.x + a.y - b.x - b.y);
  return [diagonal[0], diagonal[diagonal.length - 1]];
}

/** Discovery and one geocast, from one corner of a random field to the opposite one. */
export async function measureHost(motes: number, density: number): Promise<HostCost> {
  const shape = { ...PAPER_FIELD, density, fieldSide: Math.sqrt((motes * Math.PI) / density) };
  const field = randomField(shape, fieldRandom(1, shape, 0));
  const { layout, range } = field;
  const [source, { x, y }] = oppositeCorners(field);
  const side = shape.regionSide * range;
  const region = { x1: x - side, y1: y - side, x2: x, y2: y };

  const startCpu = process.cpuUsage();
  const startMs = performance.now();
  const testbed = await Testbed.start({ layout, range, region });
  await testbed.discover();
  const discoveredMs = performance.now();
  const beacons = testbed.traffic.beacons.frames;

  const report = await testbed.geocast(source.id, region, 'benchmark');
  const endMs = performance.now();
  const { user, system } = process.cpuUsage(startCpu);
  await testbed.close();
  return {
    motes: layout.sites.length,
    discoverySeconds: (discoveredMs - startMs) / 1000,
    geocastSeconds: (endMs - discoveredMs) / 1000,
    cpuSeconds: (user + system) / 1e6,
    peakMiB: process.resourceUsage().maxRSS / 1024,
    beacons,
    frames: report.frames,
    targets: report.reachable.length,
    reached: report.delivered.length,
  };
}
