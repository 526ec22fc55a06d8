import { AtomicNetwork, messagesPerLink, runAtomic } from '../../host-tools/experiments/atomic';
import { seededRandom } from '../../host-tools/simulation/random';
import { randomField } from '../../host-tools/simulation/random-field';
import { Testbed } from '../../host-tools/simulation/testbed';
import { ascending, distancesFrom, inside, linksWithin, sitesAt } from './support';

const ALGORITHMS = ['sf', 'spg', 'sf+spg', 'sf+spg+g'];

function fieldOf(seed) {
  const { layout, range, region, source } = randomField(
    { fieldSide: 5, density: 8, regionSide: 2 },
    seededRandom(seed),
  );
  const links = linksWithin(layout.sites, range);
  const network = new AtomicNetwork(layout, links, { unitMetres: 0.1 });
  return { layout, range, region, source: Number(source) - 1, links, network };
}

const line = sitesAt([0, 0], [10, 0], [20, 0], [30, 0]);
const lineNetwork = new AtomicNetwork({ sites: line }, linksWithin(line, 10));
const toLineEnd = { source: 0, region: { x: 30, y: 0, radius: 1 } };

test.each(ALGORITHMS)('%s takes three hops along a line of four', (algorithm) => {
  const [{ deliveries }] = runAtomic(lineNetwork, [{ ...toLineEnd, algorithm }]);
  expect(deliveries).toEqual([{ mote: 3, hops: 3 }]);
});

test('a run throws at the first message past its cap', () => {
  const geocasts = [{ ...toLineEnd, algorithm: 'sf' }];
  expect(runAtomic(lineNetwork, geocasts, { maxMessages: 3 })[0].messages).toHaveLength(3);
  expect(() => runAtomic(lineNetwork, geocasts, { maxMessages: 2 })).toThrow('still running after 2 messages');
});

test('the order decides which of two mates is sent, and the other is not counted', () => {
  const sites = sitesAt([0, 0], [10, 0], [5, 8]);
  const triangle = new AtomicNetwork({ sites }, linksWithin(sites, 10));
  const path = (order) =>
    runAtomic(triangle, [{ ...toLineEnd, algorithm: 'sf' }], { order })[0].messages.map(
      ({ from, to }) => `${from}>${to}`,
    );
  expect(path(undefined)).toEqual(['0>1', '0>2', '1>2']);
  expect(path((count) => count - 1)).toEqual(['0>2', '2>1', '1>0']);
});

test('first in, first out, SF finds the shortest paths with one message on each link', () => {
  for (let seed = 0; seed < 20; seed++) {
    const { network, links, source, region } = fieldOf(seed);
    const hops = distancesFrom(links, source);
    const [result] = runAtomic(network, [{ source, region, algorithm: 'sf' }]);
    expect(result.deliveries).toEqual(result.deliveries.map(({ mote }) => ({ mote, hops: hops[mote] })));
    const connected = links.flatMap((others, a) =>
      others.filter((b) => a < b && hops[a] < Infinity).map((b) => [`${a},${b}`, 1]),
    );
    expect(messagesPerLink(result)).toEqual(new Map(connected));
  }
});

test.each([false, true])('geocasts that run together each reach their targets once (backbone: %s)', (backbone) => {
  for (let seed = 0; seed < 20; seed++) {
    const { layout, network, links, source, region } = fieldOf(seed);
    const random = seededRandom(seed, 1);
    const hops = distancesFrom(links, source);
    const geocasts = [...ALGORITHMS, ...ALGORITHMS].map((algorithm) => ({ source, region, algorithm }));
    const results = runAtomic(network, geocasts, { backbone, order: (count) => Math.floor(random() * count) });
    const targets = inside(layout.sites, region).filter((mote) => hops[mote] < Infinity);
    for (const { deliveries } of results) expect(ascending(deliveries.map(({ mote }) => mote))).toEqual(targets);
  }
});

test('the views are the ones that motes discover over the radio', async () => {
  const { layout, range, network } = fieldOf(3);
  const testbed = await Testbed.start({ layout, range, settings: { unitMetres: 0.1, maxNeighbours: 40 } });
  await testbed.discover();
  for (const view of network.views) {
    const { neighbours } = await testbed.status(String(view.id));
    const planar = neighbours.filter((peer) => peer.planar).map(({ id }) => id);
    expect(ascending(view.ring.map(({ id }) => id))).toEqual(ascending(planar));
  }
  await testbed.close();
});
