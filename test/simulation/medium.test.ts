import { VirtualClock } from '../../host-tools/simulation/clock';
import { Medium } from '../../host-tools/simulation/medium';
import { seededRandom } from '../../host-tools/simulation/random';
import {
  measured,
  oneWayCut,
  shadowed,
  twoWayLinks,
  unitDisk,
  withoutLinks,
} from '../../host-tools/simulation/topology';
import { line, linksWithin, scatter } from '../support/networks';

/** Three stations in a line. The two ends are hidden from each other. */
function bench(faults, topology = unitDisk(line(3).sites, 10)) {
  const clock = new VirtualClock();
  const medium = new Medium(topology, clock, seededRandom(1), faults);
  const heard = topology.map(() => []);
  const antennas = topology.map((_, index) => medium.antenna(index));
  antennas.forEach((antenna, index) => antenna.listen((packet) => heard[index].push(packet)));
  const sendMany = (count) => {
    for (let i = 0; i < count; i++) {
      antennas[0].transmit(`packet ${i}`, 1);
      clock.run(2);
    }
    clock.run(10_000);
    return heard[1];
  };
  return { clock, medium, antennas, heard, sendMany };
}

test('a packet reaches those in range when its airtime ends, and they sense it until then', () => {
  const { clock, antennas, heard } = bench({});
  antennas[0].transmit('a', 4);
  clock.run(3);
  expect([heard, antennas.map((antenna) => antenna.busyForMs())]).toEqual([
    [[], [], []],
    [1, 1, 0],
  ]);
  clock.run(1);
  expect(heard).toEqual([[], ['a'], []]);
});

test.each([
  ['hidden terminals destroy each other', 2, 3, [[], [], []]],
  ['packets back to back do not', 2, 4, [[], ['a', 'b'], []]],
  ['a station hears nothing while it sends', 1, 3, [[], [], ['b']]],
])('with collisions, %s', (_, second, delayMs, expected) => {
  const { clock, antennas, heard } = bench({ collisions: true });
  antennas[0].transmit('a', 4);
  clock.run(delayMs);
  antennas[second].transmit('b', 4);
  clock.run(10);
  expect(heard).toEqual(expected);
});

test.each([
  [{ loss: 0.3 }, (heard) => 5000 - heard.length],
  [{ duplicate: 0.3 }, (heard) => heard.length - 5000],
  [{ corrupt: 0.3 }, (heard) => heard.filter((packet, index) => packet !== `packet ${index}`).length],
])('%j strikes that share of packets', (faults, countStruck) => {
  // Four standard deviations of the binomial.
  expect(Math.abs(countStruck(bench(faults).sendMany(5000)) - 1500)).toBeLessThan(130);
});

test('late packets all arrive, out of order', () => {
  const inOrder = Array.from({ length: 200 }, (_, index) => `packet ${index}`);
  const heard = bench({ late: 0.5 }).sendMany(200);
  expect(heard).not.toEqual(inOrder);
  expect(heard.toSorted()).toEqual(inOrder.toSorted());
});

test('a partition holds until it is healed', () => {
  const { medium, sendMany } = bench({});
  medium.partition([0]);
  expect(sendMany(1)).toEqual([]);
  medium.partition([]);
  expect(sendMany(1)).toEqual(['packet 0']);
});

test('a measured link delivers its share, and counts only if both ways are good enough', () => {
  const links = [
    [1, 2, 0.3],
    [2, 1, 0.9],
    [2, 3, 1],
    [3, 2, 0.29],
  ].map(([from, to, pdr]) => ({ from: `${from}`, to: `${to}`, pdr }));
  const topology = measured(line(3).sites, links);
  expect(Math.abs(bench({}, topology).sendMany(5000).length - 1500)).toBeLessThan(130);
  expect(twoWayLinks(topology)).toEqual([[1], [0], []]);
});

test('the unit disk agrees with trying every pair', () => {
  const { sites } = scatter(300, 100, 1);
  const links = twoWayLinks(unitDisk(sites, 10)).map((near) => near.sort((a, b) => a - b));
  expect(links).toEqual(linksWithin(sites, 10));
});

test.each([0, 4_649_776])('a row of motes one range apart on paper is linked, also %i m from 0, 0', (start) => {
  const row = Array.from({ length: 50 }, (_, i) => ({ x: 0, y: Number((start + i / 10).toFixed(1)) }));
  expect(unitDisk(row, 0.1).flat()).toHaveLength(2 * 49);
});

test('with 4 dB of shadowing, a link one deviation past the range works 16 % of the time', () => {
  const apart = 10 * 10 ** (4 / 30);
  const pairs = Array.from({ length: 5000 }, (_, i) => [0, apart].map((x) => ({ x, y: 1000 * i }))).flat();
  expect(shadowed(pairs, 10, 4, seededRandom(1)).flat().length / 2 / 5000).toBeCloseTo(0.1587, 1.5);
});

test('one-way links keep one direction of each pair', () => {
  const topology = withoutLinks(unitDisk(line(100).sites, 10), oneWayCut(1, seededRandom(1)));
  expect([topology.flat().length, twoWayLinks(topology).flat().length]).toEqual([99, 0]);
});
