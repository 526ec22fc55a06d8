import fc from 'fast-check';
import { isInPolygon } from '../../../firmware/geometry/polygon';
import { seededRandom } from '../../../host-tools/simulation/random';
import { around, connectedTo, grid, layoutOf, line, linksWithin, openTestbed, scatter } from '../../support/networks';

const points = (...pairs) => pairs.map(([x, y]) => ({ x, y }));
const receivers = ({ deliveries }) => deliveries.map(({ mote }) => +mote).sort((a, b) => a - b);

function isWoundRound(corners, at) {
  const edges = corners.map((corner, index) => [corner, corners.at(index - 1)]);
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  const isOnBorder = edges.some(([a, b]) => apart(a, at) + apart(at, b) - apart(a, b) < 1e-9);
  const bearing = ({ x, y }) => Math.atan2(y - at.y, x - at.x);
  const turn = ([a, b]) => Math.atan2(Math.sin(bearing(b) - bearing(a)), Math.cos(bearing(b) - bearing(a)));
  const windings = Math.round(edges.reduce((sum, edge) => sum + turn(edge), 0) / (2 * Math.PI));
  return isOnBorder || windings % 2 !== 0;
}

test('a point is in a polygon if it is on the border, or the border winds round it an odd number of times', () => {
  const point = fc.record({ x: fc.integer({ min: 1, max: 9 }), y: fc.integer({ min: 1, max: 9 }) });
  const property = fc.property(fc.array(point, { minLength: 3, maxLength: 12 }), point, (corners, at) => {
    return isInPolygon(corners, at) === isWoundRound(corners, at);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test.each(['sf', 'spg', 'sf+spg', 'sf+spg+g'])(
  '%s reaches both arms of a U, and nothing between',
  async (algorithm) => {
    const { testbed, motes } = await openTestbed({ layout: grid(5), range: 10, settings: { polygons: true } });
    const corners = points([20, 10], [40, 10], [40, 40], [35, 40], [35, 15], [25, 15], [25, 40], [20, 40]);
    motes[1].send({ corners }, 'hi', { algorithm });
    await testbed.settle();
    expect(receivers(testbed)).toEqual([8, 9, 10, 13, 15, 18, 20, 23, 25]);
    expect(new Set(testbed.deliveries.map(({ payload }) => payload))).toEqual(new Set(['hi']));
  },
);

test.each([1, 2, 3])('stars on a field with voids reach just their connected motes, once (seed %i)', async (seed) => {
  const layout = scatter(60, 55, seed);
  const { sites } = layout;
  const links = linksWithin(sites, 10);
  const [group] = sites.map((_, index) => [...connectedTo(links, index)]).sort((a, b) => b.length - a.length);
  const settings = { polygons: true, tree: { root: group[0] + 1 } };
  const { testbed, motes } = await openTestbed({ layout, range: 10, settings });
  const random = seededRandom(seed);
  const anyMote = () => group[Math.floor(random() * group.length)];
  for (const algorithm of ['spg', 'sf+spg', 'sf+spg+g', 'tree']) {
    const middle = sites[anyMote()];
    const corners = Array.from({ length: 12 }, (_, index) => {
      const [reach, angle] = [index % 2 ? 4 : 15 + 20 * random(), (index * Math.PI) / 6];
      return { x: middle.x + Math.round(reach * Math.cos(angle)), y: middle.y + Math.round(reach * Math.sin(angle)) };
    });
    const inside = group.filter((index) => isWoundRound(corners, sites[index])).map((index) => index + 1);
    testbed.deliveries.length = 0;
    motes[anyMote() + 1].send({ corners }, 'hi', { algorithm, receipt: algorithm === 'tree' });
    await testbed.settle();
    expect(receivers(testbed)).toEqual(inside.sort((a, b) => a - b));
  }
  expect(testbed.receipts).toMatchObject([{ delivered: testbed.deliveries.length, complete: true }]);
});

test('a polygon is refused past its limits, and in a network without them', async () => {
  const ring = (count) => ({
    corners: Array.from({ length: count }, (_, i) => ({ x: 10 + Math.cos(i), y: Math.sin(i) })),
  });
  const { testbed, motes } = await openTestbed({ layout: line(2), range: 10, settings: { polygons: true } });
  expect(() => motes[1].send(ring(2), '')).toThrow('corners must be from 3 to 12, not 2');
  expect(() => motes[1].send(ring(13), '')).toThrow('corners must be from 3 to 12, not 13');
  // A frame of 255 bytes, less the header, the tag, 32 addresses, the envelope and the corners.
  const room = 255 - 24 - 8 - 64 - 8 - 48;
  const square = { corners: [...points([9, -1], [11, -1], [11, 1]), ...Array(9).fill({ x: 9, y: 1 })] };
  expect(() => motes[1].send(square, 'x'.repeat(room + 1))).toThrow(`from 0 to ${room}`);
  motes[1].send(square, 'x'.repeat(room));
  await testbed.settle();
  expect(testbed.deliveries).toMatchObject([{ mote: '2', payload: 'x'.repeat(room) }]);
  const plain = await openTestbed({ layout: line(2), range: 10 });
  expect(() => plain.motes[1].send(square, '')).toThrow('polygons are off');
});

test('a reply reaches the source alone, though another mote stands at its position', async () => {
  const app = (mote) => mote.on('delivery', (delivery) => delivery.returnAddress && mote.reply(delivery, 'pong'));
  const layout = layoutOf([0, 0, 10, 20].map((x) => [x, 3]));
  const { testbed, motes } = await openTestbed({ layout, range: 10, app });
  motes[2].send(around({ x: 20, y: 3 }), 'x'.repeat(128), { returnAddress: true });
  await testbed.settle();
  expect(testbed.deliveries).toMatchObject([
    { mote: '4', payload: 'x'.repeat(128), returnAddress: { x: expect.closeTo(0), y: expect.closeTo(3) } },
    { mote: '2', payload: 'pong', source: 4 },
  ]);
  expect(() => motes[2].reply(testbed.deliveries[1], 'again')).toThrow('no returnAddress');
});
