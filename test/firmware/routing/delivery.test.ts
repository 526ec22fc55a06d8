import { AtomicNetwork, messagesPerLink, runAtomic } from '../../../host-tools/experiments/atomic';
import { seededRandom } from '../../../host-tools/simulation/random';
import {
  connectedTo,
  gabrielLinks,
  grid,
  isInside,
  layoutOf,
  line,
  linksWithin,
  openTestbed,
  scatter,
} from '../../support/networks';

const VARIANTS = [
  { algorithm: 'sf' },
  { algorithm: 'spg' },
  { algorithm: 'sf+spg', flood: 'all' },
  { algorithm: 'sf+spg', flood: 'planar' },
  { algorithm: 'sf+spg+g', flood: 'all' },
  { algorithm: 'sf+spg+g', flood: 'planar' },
];

function targetsOf(sites, links, source, region) {
  const connected = connectedTo(links, source);
  return [...sites.keys()].filter((index) => connected.has(index) && isInside(region, sites[index]));
}

const deliveredBy = ({ deliveries }) => deliveries.map(({ mote }) => mote).sort((a, b) => a - b);

function randomCase(seed) {
  const random = seededRandom(seed, 7);
  const below = (limit) => Math.floor(random() * limit);
  // Small sides put motes on one another, on borders and on the line.
  const side = [6, 12, 40, 1000][seed % 4];
  const layout = scatter(2 + below(50), side, seed);
  const range = Math.ceil(side * (0.15 + 0.2 * random()));
  const [x, y, x2, y2] = [0, 1, 2, 3].map(() => below(1.4 * side) - Math.floor(0.2 * side));
  const region = random() < 0.5 ? { x, y, radius: below(side / 2) } : { x1: x, y1: y, x2, y2 };
  const links = linksWithin(layout.sites, range);
  const network = new AtomicNetwork(layout, links, { unitMetres: 1 });
  return { sites: layout.sites, range, links, network, region, source: below(links.length), order: below };
}

describe('on 1,000 random networks, in random orders of steps', () => {
  const cases = Array.from({ length: 1000 }, (_, seed) => randomCase(seed));

  // `runAtomic` returns only once every queue is empty, and throws if the run does not end.
  test.each([false, true].flatMap((backbone) => VARIANTS.map((variant) => ({ ...variant, backbone }))))(
    'every connected target gets it once, and no other mote: %j',
    (variant) => {
      const wrong = [...cases.keys()].filter((seed) => {
        const { sites, links, network, region, source, order } = cases[seed];
        const [result] = runAtomic(network, [{ source, region, ...variant }], { order, backbone: variant.backbone });
        return deliveredBy(result).join() !== targetsOf(sites, links, source, region).join();
      });
      expect(wrong).toEqual([]);
    },
  );

  test('SF sends exactly one message over every link that the source can reach', () => {
    for (const { links, network, region, source, order } of cases) {
      const [result] = runAtomic(network, [{ source, region, algorithm: 'sf' }], { order });
      const expected = [...connectedTo(links, source)].flatMap((a) =>
        links[a].filter((b) => a < b).map((b) => `${a},${b},1`),
      );
      expect([...messagesPerLink(result)].map(String).sort().join(' ')).toBe(expected.sort().join(' '));
    }
  });

  test('SPG uses planar links only, and sends at most two messages over each', () => {
    const spread = cases.filter(({ sites }) => new Set(sites.map(({ x, y }) => `${x},${y}`)).size === sites.length);
    expect(spread.length).toBeGreaterThan(cases.length / 3);
    for (const { sites, range, network, region, source, order } of spread) {
      const planar = gabrielLinks(sites, range);
      const [result] = runAtomic(network, [{ source, region, algorithm: 'spg' }], { order });
      const excess = [...messagesPerLink(result)].filter(([link, count]) => {
        const [a, b] = link.split(',').map(Number);
        return count > 2 || !planar[a].includes(b);
      });
      expect(excess).toEqual([]);
    }
  });

  test('the backbone dominates every network and is connected', () => {
    for (const { links, network } of cases) {
      const members = [...connectedTo(links, 0)].filter((index) => network.isOnBackbone(index));
      const joined = connectedTo(
        links.map((near) => near.filter((index) => members.includes(index))),
        members[0],
      );
      const covered = new Set(members.flatMap((index) => [index, ...links[index]]));
      expect([joined.size, covered.size]).toEqual([members.length, connectedTo(links, 0).size]);
    }
  });
});

const ring = layoutOf(
  Array.from({ length: 20 }, (_, i) => [Math.cos, Math.sin].map((part) => Math.round(30 * part((i * Math.PI) / 10)))),
);
const comb = layoutOf(
  [0, 20, 40].flatMap((x) => [
    [x, 0],
    [x + 10, 0],
    [x, 10],
    [x, 20],
    [x, 30],
  ]),
);
const stacks = layoutOf(
  [0, 10, 20, 30].flatMap((x) => [
    [x, 0],
    [x, 0],
    [x, 0],
  ]),
);

// [what, layout, range, source, region, the ids that must get it]
const SHAPES = [
  ['a grid, with motes on the border', grid(5), 10, 1, { x1: 30, y1: 30, x2: 40, y2: 40 }, [19, 20, 24, 25]],
  ['a grid with diagonals, and motes on the line', grid(5), 15, 1, { x: 40, y: 40, radius: 10 }, [20, 24, 25]],
  ['a line', line(8), 10, 1, { x: 60, y: 0, radius: 10 }, [6, 7, 8]],
  ['a line where motes hear past each other', line(8), 30, 8, { x: 0, y: 0, radius: 0 }, [1]],
  ['a ring that the region cuts twice', ring, 11, 6, { x1: -40, y1: -2, x2: 40, y2: 2 }, [1, 11]],
  ['a tree whose targets connect only from outside', comb, 10, 5, { x1: -5, y1: 25, x2: 45, y2: 35 }, [5, 10, 15]],
  ['a source at the centre', grid(3), 10, 5, { x: 10, y: 10, radius: 10 }, [2, 4, 5, 6, 8]],
  ['a source alone, inside', line(3, 50), 10, 2, { x: 50, y: 0, radius: 60 }, [2]],
  ['a source alone, outside', line(3, 50), 10, 1, { x: 100, y: 0, radius: 5 }, []],
  ['an empty region', grid(4), 10, 1, { x: 25, y: 25, radius: 2 }, []],
  ['a region off the field', grid(4), 10, 1, { x: -500, y: 300, radius: 20 }, []],
  ['motes stacked at one position', stacks, 10, 2, { x: 30, y: 0, radius: 0 }, [10, 11, 12]],
];

test('a long payload crosses 600 hops straight after discovery, though each hop overstates its age', async () => {
  const { testbed } = await openTestbed({ layout: line(601), range: 10 });
  expect((await testbed.geocast('1', { x: 6000, y: 0, radius: 1 }, 'x'.repeat(128))).delivered).toEqual(['601']);
});

describe.each([false, true])('through the whole firmware, with backbone %s', (backbone) => {
  test.each(SHAPES)('%s', async (_, layout, range, source, region, expected) => {
    const { testbed } = await openTestbed({ layout, range, region, backbone });
    for (const variant of VARIANTS) {
      const report = await testbed.geocast(String(source), region, 'hello', variant);
      expect({ ...variant, ...report }).toMatchObject({
        delivered: expected.map(String),
        duplicates: 0,
        leftInQueues: 0,
      });
    }
  });

  test('on random networks, with several geocasts at once that share a region and a payload', async () => {
    for (let seed = 0; seed < 24; seed++) {
      const { sites, range, links, region, source } = randomCase(seed);
      const { testbed } = await openTestbed({ layout: { sites }, range, seed, backbone });
      const sources = [source, source, 0, 1];
      const results = [];
      for (const from of sources) results.push(await testbed.send(sites[from].id, region, 'same', VARIANTS[seed % 6]));
      expect(await testbed.settle()).toBe(0);
      const got = results.map(({ source, serial }) =>
        testbed.deliveries
          .filter((delivery) => delivery.source === source && delivery.serial === serial)
          .map(({ mote }) => mote - 1)
          .sort((a, b) => a - b),
      );
      expect({ seed, got }).toEqual({ seed, got: sources.map((from) => targetsOf(sites, links, from, region)) });
    }
  });
});
