import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { readLinks } from '../../../host-tools/formats/layout/read-links';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { dataFile, describeWithData } from '../../support/conditions';
import { grid, layoutOf, line, linksWithin, scatter } from '../../support/networks';
import { bothWays, openTree, SLOW_INTERVAL } from './support';

function hopsFromFirst(links) {
  const hops = new Map([[0, 0]]);
  for (const [at, count] of hops) for (const next of links[at]) if (!hops.has(next)) hops.set(next, count + 1);
  return hops;
}

function boxRound(sites) {
  const [xs, ys] = ['x', 'y'].map((axis) => sites.map((site) => site[axis]));
  return { x1: Math.min(...xs), y1: Math.min(...ys), x2: Math.max(...xs), y2: Math.max(...ys) };
}

test.each([1, 2, 3, 4])('motes join by shortest paths, and know the box round each subtree (seed %i)', async (seed) => {
  const layout = scatter(30, 40, seed);
  const { places } = await openTree(1, {
    layout,
    range: 12,
    seed,
    settings: { unitMetres: 1, centre: { x: 0, y: 0 } },
  });
  const tree = places();
  const links = linksWithin(layout.sites, 12);
  const hops = hopsFromFirst(links);
  const ids = layout.sites.map(({ id }) => Number(id));
  const childrenOf = (id) => ids.filter((other) => tree[other].parent === id);
  const subtree = (id) => [layout.sites[id - 1], ...childrenOf(id).flatMap(subtree)];

  expect(hops.size).toBeGreaterThan(10);
  for (const id of ids) {
    const { parent, depth, children, box, hole } = tree[id];
    expect({ id, depth, box, hole }).toEqual({ id, depth: hops.get(id - 1), box: boxRound(subtree(id)) });
    if (depth > 0) expect(links[id - 1]).toContain(parent - 1);
    expect(children.toSorted((a, b) => a.id - b.id)).toEqual(
      childrenOf(id).map((child) => ({ id: child, box: boxRound(subtree(child)) })),
    );
  }
});

test.each([1, 2, 3])('two good hops are preferred to a weak one (seed %i)', async (seed) => {
  const links = bothWays([
    [1, 2],
    [2, 3],
    [1, 3, 0.45],
  ]);
  const { places, peersOf } = await openTree(1, { layout: line(3), links, seed });
  expect(peersOf(3, 'linked')).toEqual([1, 2]);
  expect(places()[3]).toMatchObject({ parent: 2, depth: 2 });
});

test('a link that works one way is no link of the tree', async () => {
  const pairs = [
    [1, 2],
    [2, 3],
  ];
  const { places } = await openTree(1, {
    layout: line(3),
    links: [...bothWays(pairs), { from: '1', to: '3', pdr: 1 }],
  });
  expect(places()[3].parent).toBe(2);
});

test('a full table keeps its child, however many nearer motes come', async () => {
  // Mote 3 is a witness against the link from 1 to 2, which makes that link the first to go from a table of six.
  const crowd = [-2, -1, 0, 1, 2].map((y) => [-1, y]);
  const layout = layoutOf([[0, 0], [9, 0], [4, 0], ...crowd]);
  const { testbed, places, total } = await openTree(1, { layout, settings: { maxNeighbours: 6 } });
  for (const id of ['5', '7', '8']) await testbed.kill(id);
  await testbed.reboot('1');
  await testbed.reboot('2');
  await testbed.discover();
  expect(places()[2].parent).toBe(1);
  for (const id of ['5', '7', '8']) await testbed.reboot(id);
  await testbed.discover();
  expect(total('tableFull')).toBeGreaterThan(0);
  expect(places()[2].parent).toBe(1);
});

describe('a settled tree causes no fast beacons', () => {
  /** For each mote and slow interval. */
  async function beaconRate(options) {
    const testbed = await Testbed.start(options);
    const intervals = (count) => testbed.advance(count * SLOW_INTERVAL * testbed.frameMs);
    await testbed.discover();
    await intervals(4);
    const before = testbed.traffic.beacons.frames;
    await intervals(24);
    return (testbed.traffic.beacons.frames - before) / 24 / options.layout.sites.length;
  }

  test.each([0, 0.3])('at a loss of %d', async (loss) => {
    // A wait is a half to a whole interval.
    expect(await beaconRate({ layout: grid(4), range: 15, tree: true, faults: { loss } })).toBeCloseTo(4 / 3, 1);
  });

  describeWithData('on measured links, whose weakest come and go with or without a tree', () => {
    const intelLab = () => ({
      layout: readLayout(dataFile('intel-lab/mote_locs.txt')),
      links: readLinks(dataFile('intel-lab/connectivity.txt'), () => {}).filter(({ from, to }) => +from && +to),
    });

    test('the Intel Lab', async () => {
      const without = await beaconRate(intelLab());
      expect(await beaconRate({ ...intelLab(), tree: true })).toBeLessThan(1.2 * without);
    });

    // Those links make the number of beacons vary by a fifth from run to run, so this counts the tree's own news.
    test('in the Intel Lab, hardly a mote changes its place', async () => {
      const testbed = await Testbed.start({ ...intelLab(), tree: true });
      await testbed.discover();
      const seen = new Set();
      for (let interval = -4; interval < 24; interval++) {
        await testbed.advance(SLOW_INTERVAL * testbed.frameMs);
        for (const id of interval < 0 ? [] : testbed.runningIds()) {
          const { parent, depth, box } = (await testbed.status(id)).tree;
          seen.add(JSON.stringify([id, parent, depth, box]));
        }
      }
      const changes = seen.size - testbed.layout.sites.length;
      expect(changes).toBeLessThan(10);
    });
  });
});
