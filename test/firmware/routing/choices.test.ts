// Choices that cost only frames when they are wrong, so that no test of delivery would notice.
import fc from 'fast-check';
import { areaOf } from '../../../firmware/geometry/area';
import { backbone } from '../../../firmware/routing/backbone';
import { greedyMessage } from '../../../firmware/routing/greedy';
import { GREEDY } from '../../../firmware/routing/message';

test('greedy picks the neighbour nearest the centre that is no suspect, if that is nearer than the mote', () => {
  const point = fc.record({ x: fc.nat(20), y: fc.nat(20), isSuspect: fc.boolean() });
  const property = fc.property(point, point, fc.array(point, { maxLength: 6 }), (here, centre, peers) => {
    const distance = ({ x, y }) => (x - centre.x) ** 2 + (y - centre.y) ** 2;
    const links = peers.map((peer, index) => ({ ...peer, id: index + 1 }));
    const [nearest] = links
      .filter((peer) => !peer.isSuspect && distance(peer) < distance(here))
      .sort((a, b) => distance(a) - distance(b));
    expect(greedyMessage({ ...here, links }, areaOf(centre.x, centre.y, 0, 0))).toBe(nearest ? GREEDY + nearest.id : 0);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ['the highest id of a clique', '12 13 23', [3]],
  ['the inner motes of a line', '12 23 34', [2, 3]],
  ['the hub of a wheel', '12 13 14 15 23 34 45 52', [1]],
  ['not a mote whose neighbours two joined seniors cover', '12 13 14 15 45 24 35 46 57 48 59', [4, 5]],
  ['a mote whose seniors are not joined', '12 13 24 25 36 37', [1, 2, 3]],
])('the backbone is %s', (_, pairs, members) => {
  const edges = pairs.split(' ').map((pair) => [...pair].map(Number));
  const linksOf = ({ id }) => edges.filter((edge) => edge.includes(id)).map(([a, b]) => a + b - id);
  const isMember = (id) => backbone.isMember({ id, links: linksOf({ id }).map((id) => ({ id })) }, { linksOf });
  expect([...new Set(edges.flat())].sort().filter(isMember)).toEqual(members);
});
