import { seededRandom } from '../../../host-tools/simulation/random';
import { around, EVERYWHERE, grid, isInside, line } from '../../support/networks';
import { bothWays, building, openTree, randomRegion, tangle } from './support';

async function expectExactDelivery(network, seed) {
  const { sites } = network.layout;
  const random = seededRandom(seed, 1);
  const anyMote = () => sites[Math.floor(random() * sites.length)].id;
  const { testbed, total } = await openTree(anyMote(), { ...network, seed });
  for (let count = 0; count < 12; count++) {
    const region = count === 0 ? EVERYWHERE : randomRegion(random, 40);
    await testbed.geocast(anyMote(), region, 'hi');
    const got = testbed.deliveries.splice(0).map(({ mote }) => mote);
    expect(got.sort((a, b) => a - b)).toEqual(sites.filter((site) => isInside(region, site)).map(({ id }) => id));
  }
  expect([total('failedOver'), total('parked')]).toEqual([0, 0]);
}

describe('exactly the motes in the region get it, once and over the tree alone', () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])('whatever the links, if they connect (seed %i)', (seed) =>
    expectExactDelivery(tangle(25, seed), seed),
  );
  test.each([1, 2])('on three floors (seed %i)', (seed) => expectExactDelivery(building(3), seed));
  test.each([1, 2])('with frames lost, repeated and colliding (seed %i)', (seed) =>
    expectExactDelivery({ ...tangle(20, seed), faults: { loss: 0.2, duplicate: 0.2, collisions: true } }, seed),
  );
  test('when tables cannot hold every neighbour', () =>
    expectExactDelivery({ layout: grid(5), range: 25, settings: { maxNeighbours: 6 } }, 1));
});

test('a geocast goes up to the root, and down only where a box meets the region', async () => {
  const { testbed, motes } = await openTree(3, { layout: line(7) });
  await testbed.geocast('1', around({ x: 40, y: 0 }), 'hi');
  const stepped = Object.keys(motes).filter((id) => motes[id].counters.stepped);
  expect(stepped).toEqual(['2', '3', '4', '5']);
});

test.each([1, 2, 3])('a weak link gets more tries before a fail-over (seed %i)', async (seed) => {
  // Of 100 messages with 14 tries each, nine would go unanswered.
  const { testbed, total } = await openTree(1, { layout: line(2), links: bothWays([[1, 2]], 0.4), seed });
  for (let count = 0; count < 100; count++) await testbed.geocast('1', around({ x: 10, y: 0 }), 'hi');
  expect(new Set(testbed.deliveries.map(({ serial }) => serial)).size).toBe(100);
  expect(total('failedOver')).toBeLessThan(2);
});

test('the other algorithms still work in a network with a tree', async () => {
  const { testbed } = await openTree(5, { layout: grid(3) });
  for (const algorithm of ['sf', 'spg', 'sf+spg', 'sf+spg+g']) {
    const report = await testbed.geocast('1', { x1: 15, y1: 0, x2: 25, y2: 20 }, 'hi', { algorithm });
    expect(report).toMatchObject({ algorithm, delivered: ['3', '6', '9'], duplicates: 0, leftInQueues: 0 });
  }
});
