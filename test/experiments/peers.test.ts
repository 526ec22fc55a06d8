import { classicFlooding } from '../../host-tools/experiments/peers/classic-flooding';
import { geoBroadcast } from '../../host-tools/experiments/peers/geobroadcast';
import { managedFlooding, windowSlots } from '../../host-tools/experiments/peers/managed-flooding';
import { runPeer } from '../../host-tools/experiments/peers/run-peer';
import { yardstick } from '../../host-tools/experiments/peers/yardstick';
import { seededRandom } from '../../host-tools/simulation/random';
import { randomField } from '../../host-tools/simulation/random-field';
import { ascending, distancesFrom, inside, linksWithin, sitesAt } from './support';

const RANGE = 100;

function arenaOf(sites, faults = {}) {
  const goodLinks = linksWithin(sites, RANGE);
  const topology = goodLinks.map((links) => links.map((to) => ({ to, pdr: 1 })));
  return { sites, goodLinks, topology, range: RANGE, faults, frameMs: 4 };
}

/** From mote 0, to a region that is centred on the first of its motes. */
const errandTo = (sites, ...motes) => ({
  source: 0,
  regionCentre: sites[motes[0]],
  inRegion: new Set(motes),
  payloadBytes: 10,
});
const send = (peer, sites, motes, faults = {}, seed = 1) =>
  runPeer(peer, arenaOf(sites, faults), errandTo(sites, ...motes), seededRandom(seed));
const overSeeds = (count, run) => Array.from({ length: count }, (_, seed) => run(seed));
const shareThat = (outcomes, holds) => outcomes.filter(holds).length / outcomes.length;
const line = (count) => sitesAt(...Array.from({ length: count }, (_, index) => [90 * index, 0]));

describe('classic flooding', () => {
  test.each([1, 3])('sends %d frames from every connected mote, and reaches every target', (copies) => {
    for (let seed = 0; seed < 10; seed++) {
      const { layout, region } = randomField({ fieldSide: 6, density: 5, regionSide: 3 }, seededRandom(seed));
      const hops = distancesFrom(linksWithin(layout.sites, RANGE), 0);
      const connected = hops.filter(Number.isFinite).length;
      const inRegion = inside(layout.sites, region);
      const outcome = send(classicFlooding(copies), layout.sites, inRegion);
      expect(outcome).toMatchObject({
        frames: copies * connected,
        bytes: 28 * copies * connected,
        remembered: connected,
      });
      expect(ascending(outcome.delivered)).toEqual(inRegion.filter((mote) => hops[mote] < Infinity));
    }
  });

  test.each([1, 3])('with %d copies, crosses three lossy hops as often as chance says', (copies) => {
    const outcomes = overSeeds(2000, (seed) => send(classicFlooding(copies), line(4), [3], { loss: 0.4 }, seed));
    expect(shareThat(outcomes, ({ delivered }) => delivered.length)).toBeCloseTo((1 - 0.4 ** copies) ** 3, 1);
  });

  test('loses to hidden terminals only on a medium with collisions', () => {
    const diamond = sitesAt([0, 0], [60, 70], [60, -70], [120, 0]);
    const reached = (faults) =>
      shareThat(
        overSeeds(1000, (seed) => send(classicFlooding(1), diamond, [3], faults, seed)),
        (outcome) => outcome.delivered.length,
      );
    expect(reached({})).toBe(1);
    // Two frames of 0.55 frame times, each begun at random within 4.
    expect(reached({ collisions: true })).toBeCloseTo((1 - 0.55 / 4) ** 2, 1);
  });
});

describe('managed flooding', () => {
  test('the window runs from 8 slots at the edge of range to 256 next to the sender', () => {
    expect([150, 100, 50, 10, 0].map((distance) => windowSlots(distance, RANGE))).toEqual([8, 8, 16, 256, 256]);
  });

  test('where all hear each other, one mote relays and the rest stay quiet', () => {
    const cluster = sitesAt([0, 0], [10, 0], [0, 20], [30, 30], [50, 0], [0, 60]);
    for (const outcome of overSeeds(20, (seed) => send(managedFlooding, cluster, [5], {}, seed))) {
      expect(outcome).toMatchObject({ frames: 2, delivered: [5] });
    }
  });

  test('the far mote goes first, but for the few times that the near one silences it', () => {
    const sites = sitesAt([0, 0], [5, 0], [95, 0], [190, 0]);
    const outcomes = overSeeds(2000, (seed) => send(managedFlooding, sites, [3], {}, seed));
    // A draw from 256 slots comes before one from 8 once in 64 times.
    expect(shareThat(outcomes, ({ delivered }) => delivered.length === 0)).toBeCloseTo(1 / 64, 2);
  });

  test('a source that hears no relay tries three more times', () => {
    expect(send(managedFlooding, line(2), [1], { loss: 1 }).frames).toBe(4);
  });
});

describe('greedy, then flooding', () => {
  test('spends a frame and an ack on each hop, floods the region, and stops at its border', () => {
    const outcome = send(geoBroadcast, line(8), [4, 3, 5]);
    expect(outcome).toMatchObject({ frames: 3 + 3 + 3, bytes: 6 * 32 + 3 * 10, delivered: [3, 4, 5], remembered: 6 });
  });

  test('tries a hop seven times', () => {
    expect(send(geoBroadcast, line(3), [2], { loss: 1 }).frames).toBe(7);
    const outcomes = overSeeds(1000, (seed) => send(geoBroadcast, line(3), [2], { loss: 0.7 }, seed));
    expect(shareThat(outcomes, ({ delivered }) => delivered.length)).toBeCloseTo((1 - 0.7 ** 7) ** 2, 1);
  });

  test('gets round a shallow void by a broadcast, but not round a deep one', () => {
    const shallow = sitesAt([0, 0], [0, 90], [80, 110], [150, 60], [200, 0]);
    expect(send(geoBroadcast, shallow, [4]).delivered).toEqual([4]);
    const deep = sitesAt([0, 0], [0, 90], [0, 180], [90, 180], [180, 180], [200, 90], [200, 0]);
    expect(send(classicFlooding(1), deep, [6]).delivered).toEqual([6]);
    expect(send(geoBroadcast, deep, [6]).delivered).toEqual([]);
  });
});

describe('the yardstick', () => {
  /** The smallest set of senders that reaches the targets, by trying every set. */
  function fewestFrames(links, targets) {
    let fewest = Infinity;
    for (let senders = 0; senders < 2 ** links.length; senders++) {
      const holders = new Set([0]);
      for (const mote of holders) if (senders & (1 << mote)) links[mote].forEach((other) => holders.add(other));
      if (targets.every((mote) => holders.has(mote)))
        fewest = Math.min(fewest, senders.toString(2).replace(/0/g, '').length);
    }
    return fewest;
  }

  test('reaches every target, with at least the fewest possible frames and on average within 10 % of them', () => {
    let [spent, least] = [0, 0];
    for (let seed = 0; seed < 60; seed++) {
      const { layout, region } = randomField({ fieldSide: 2.4, density: 6, regionSide: 1.5 }, seededRandom(seed));
      const arena = arenaOf(layout.sites);
      const inRegion = inside(layout.sites, region);
      const hops = distancesFrom(arena.goodLinks, 0);
      const targets = inRegion.filter((mote) => hops[mote] < Infinity);
      const { frames, delivered } = yardstick(arena, errandTo(layout.sites, ...inRegion));
      const fewest = fewestFrames(arena.goodLinks, targets);
      expect(delivered).toEqual(targets);
      expect(frames).toBeGreaterThanOrEqual(fewest);
      [spent, least] = [spent + frames, least + fewest];
    }
    expect(least).toBeGreaterThan(60);
    expect(spent / least).toBeLessThan(1.1);
  });

  test('takes one airtime a hop', () => {
    // 28 bytes, where 64 take 4 ms and the radio adds the time of 16 to each frame.
    expect(yardstick(arenaOf(line(5)), errandTo(line(5), 4))).toMatchObject({
      frames: 4,
      latencyMs: expect.closeTo(4 * 2.2),
    });
  });
});
