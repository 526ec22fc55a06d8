// Layouts, and oracles that share no code with the product.
import { seededRandom } from '../../host-tools/simulation/random';
import { Testbed } from '../../host-tools/simulation/testbed';
import { virtualMotes } from '../../host-tools/simulation/virtual-mote';

export const layoutOf = (points) => ({ sites: points.map(([x, y], index) => ({ id: String(index + 1), x, y })) });
export const line = (count, spacing = 10) => layoutOf(Array.from({ length: count }, (_, i) => [i * spacing, 0]));
export const grid = (side, spacing = 10) =>
  layoutOf(Array.from({ length: side * side }, (_, i) => [(i % side) * spacing, Math.floor(i / side) * spacing]));

/** On whole metres, so small fields have many collinear, cocircular and shared positions. */
export function scatter(count, side, seed) {
  const random = seededRandom(seed);
  return layoutOf(Array.from({ length: count }, () => [0, 1].map(() => Math.floor(random() * (side + 1)))));
}

export const EVERYWHERE = { x1: -1e5, y1: -1e5, x2: 1e5, y2: 1e5 };
export const around = ({ x, y }) => ({ x, y, radius: 1 });

const squared = (a, b) => (a.x - b.x) ** 2 + (a.y - b.y) ** 2;

/** For each site, the indices of those in range. */
export const linksWithin = (sites, range) =>
  sites.map((a) => [...sites.keys()].filter((index) => sites[index] !== a && squared(a, sites[index]) <= range ** 2));

export function connectedTo(links, source) {
  const found = new Set([source]);
  for (const at of found) for (const next of links[at]) found.add(next);
  return found;
}

export function isInside(region, point) {
  if ('radius' in region) return squared(region, point) <= region.radius ** 2;
  return (region.x1 - point.x) * (region.x2 - point.x) <= 0 && (region.y1 - point.y) * (region.y2 - point.y) <= 0;
}

/** For sites at distinct positions: the Gabriel graph, by Pythagoras. */
export const gabrielLinks = (sites, range) =>
  linksWithin(sites, range).map((near, a) =>
    near.filter((b) =>
      near.every(
        (w) => w === b || squared(sites[a], sites[w]) + squared(sites[w], sites[b]) > squared(sites[a], sites[b]),
      ),
    ),
  );

/** A discovered testbed. `motes` has each mote's firmware by its number, and `sent` every frame with its sender. */
export async function openTestbed(options) {
  const motes = {};
  const sent = [];
  const plain = virtualMotes({
    radio: options.radio,
    app: (mote) => ((motes[mote.settings.id] = mote), options.app?.(mote)),
  });
  const start = (context) =>
    plain.start({
      ...context,
      ...options.contextFor?.(context),
      onFrameSent: (frame) => (sent.push({ from: context.settings.id, frame }), context.onFrameSent(frame)),
    });
  const testbed = await Testbed.start({ ...options, kind: { ...plain, start } });
  await testbed.discover();
  const total = (counter) => Object.values(motes).reduce((sum, mote) => sum + (mote.counters[counter] ?? 0), 0);
  const peersOf = (number, linkState) =>
    motes[number]
      .neighbours()
      .filter((peer) => peer[linkState])
      .map((peer) => peer.id)
      .sort((a, b) => a - b);
  const frames = (count) => testbed.advance(count * testbed.frameMs);
  return { testbed, motes, sent, total, peersOf, frames };
}
