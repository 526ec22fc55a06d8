import {
  around,
  connectedTo,
  EVERYWHERE,
  gabrielLinks,
  grid,
  layoutOf,
  line,
  linksWithin,
  openTestbed,
  scatter,
} from '../../support/networks';

const SLOW_BEACON_FRAMES = 2048;
const numbers = (lists) => lists.map((list) => list.map((index) => index + 1));
const graphOf = ({ testbed, peersOf }, linkState) => testbed.layout.sites.map((site) => peersOf(site.id, linkState));
const both = (from, to, pdr = 1) => [
  { from: `${from}`, to: `${to}`, pdr },
  { from: `${to}`, to: `${from}`, pdr },
];
const clique = (ids) => ids.flatMap((a) => ids.filter((b) => a < b).flatMap((b) => both(a, b)));

test.each([
  ['a random field', scatter(60, 1000, 1), 200, {}],
  ['a grid with diagonals', grid(5), 15, {}],
  ['a field under loss and collisions', scatter(40, 1000, 2), 250, { loss: 0.2, collisions: true }],
])('beacons find every link and the Gabriel graph of %s', async (_, layout, range, faults) => {
  const network = await openTestbed({ layout, range, faults });
  expect(graphOf(network, 'linked')).toEqual(numbers(linksWithin(layout.sites, range)));
  expect(graphOf(network, 'planar')).toEqual(numbers(gabrielLinks(layout.sites, range)));
});

test('a link is dropped only for a witness that both ends hear', async () => {
  const layout = layoutOf([
    [0, 0],
    [10, 0],
    [5, 1],
  ]);
  const network = await openTestbed({ layout, links: [...both(1, 2), ...both(1, 3)] });
  expect(graphOf(network, 'planar')).toEqual([[2, 3], [1], [1]]);
});

test('a one-way link and a weak one do not count', async () => {
  const links = [{ from: '1', to: '2', pdr: 1 }, ...both(2, 3, 0.05), ...both(3, 4, 0.6)];
  expect(graphOf(await openTestbed({ layout: line(4), links }), 'linked')).toEqual([[], [], [4], [3]]);
});

test('a link outlasts a run of lost beacons, and goes when they stay poor', async () => {
  const { testbed, peersOf, frames } = await openTestbed({ layout: line(2), range: 10 });
  await frames(20 * SLOW_BEACON_FRAMES);
  let heard = 0;
  testbed.medium.intercept = (_, from) => (from === 0 && ++heard % 6 !== 0 ? Infinity : 0);
  await frames(20 * SLOW_BEACON_FRAMES);
  expect(peersOf(2, 'linked')).toEqual([1]);
  await frames(150 * SLOW_BEACON_FRAMES);
  expect([peersOf(1, 'linked'), peersOf(2, 'linked')]).toEqual([[], []]);
});

test('beacons slow down, and a mote that boots late is linked long before the next slow one', async () => {
  const { testbed, total, peersOf, frames } = await openTestbed({ layout: grid(3), range: 10 });
  await testbed.kill('5');
  await frames(30 * SLOW_BEACON_FRAMES);
  const before = total('beacons');
  await frames(10 * SLOW_BEACON_FRAMES);
  // Each interval is from a half to the whole of the slow one.
  expect(total('beacons') - before).toBeLessThanOrEqual(8 * 21);
  expect(peersOf(2, 'linked')).toEqual([1, 3]);
  await testbed.reboot('5');
  await frames(SLOW_BEACON_FRAMES / 4);
  expect(peersOf(5, 'planar')).toEqual([2, 4, 6, 8]);
});

test('links last under clocks that drift apart, and with the boot count and the clock coming round', async () => {
  const contextFor = ({ settings, clock }) => ({
    settings: { ...settings, boot: settings.boot + 65534 },
    clockOffsetMs: 2 ** 32 - 30_000 - clock.now(),
  });
  const { testbed, frames } = await openTestbed({ layout: line(3), range: 10, driftPpm: 450, contextFor });
  for (let round = 0; round < 12; round++) {
    if (round === 6) await testbed.reboot('2');
    await frames(3 * SLOW_BEACON_FRAMES);
    expect((await testbed.geocast('1', EVERYWHERE, 'hi')).delivered).toEqual(['1', '2', '3']);
  }
});

test('a mote that moves changes the planar links', async () => {
  const network = await openTestbed({
    layout: layoutOf([
      [0, 0],
      [10, 0],
      [5, 8],
    ]),
    range: 10,
  });
  network.motes[3].moveTo({ x: 5, y: 1 });
  await network.testbed.discover();
  await network.frames(500);
  expect(graphOf(network, 'planar')).toEqual([[3], [3], [1, 2]]);
});

test('two motes with one id are reported, by each other and by a mote between them', async () => {
  for (const [twin, reporters] of [
    ['2', ['1', '2']],
    ['3', ['2']],
  ]) {
    const conflicts = new Set();
    await openTestbed({
      layout: line(3),
      range: 10,
      contextFor: ({ name, settings }) => ({ settings: { ...settings, id: name === twin ? 1 : settings.id } }),
      onTrace: (event) => event.type === 'conflict' && conflicts.add(`${event.mote} reports ${event.id}`),
    });
    expect([...conflicts]).toEqual(expect.arrayContaining(reporters.map((mote) => `${mote} reports 1`)));
  }
});

describe('with full tables', () => {
  test.each([1, 2, 3])(
    'the planar links are still the Gabriel graph, and no link is one-way (seed %i)',
    async (seed) => {
      const layout = scatter(70, 1000, seed);
      const network = await openTestbed({ layout, range: 700, seed, settings: { maxNeighbours: 10 } });
      const linked = graphOf(network, 'linked');
      expect(network.total('tableFull')).toBeGreaterThan(0);
      expect(linked.flatMap((peers, index) => peers.filter((peer) => !linked[peer - 1].includes(index + 1)))).toEqual(
        [],
      );
      expect(graphOf(network, 'planar')).toEqual(numbers(gabrielLinks(layout.sites, 700)));
    },
  );

  test('the nearest neighbour is linked even if it boots last', async () => {
    const layout = layoutOf([...grid(5).sites.map(({ x, y }) => [x, y]), [21, 22]]);
    const { testbed, peersOf } = await openTestbed({ layout, range: 100, settings: { maxNeighbours: 6 } });
    await testbed.kill('26');
    await testbed.advance(15 * SLOW_BEACON_FRAMES * testbed.frameMs);
    await testbed.reboot('26');
    await testbed.discover();
    expect(peersOf(13, 'planar')).toContain(26);
    expect((await testbed.geocast('1', around({ x: 21, y: 22 }), 'hi')).delivered).toEqual(['26']);
  });

  test('the one long link between two crowded rooms is kept, though walls hide its witnesses', async () => {
    const room = (x) => grid(5, 2).sites.map((site) => [x + site.x, site.y]);
    const ids = (first) => Array.from({ length: 25 }, (_, index) => first + index);
    const links = [...clique(ids(1)), ...clique(ids(26)), ...both(13, 38)];
    const { testbed } = await openTestbed({
      layout: layoutOf([...room(0), ...room(50)]),
      links,
      settings: { maxNeighbours: 8 },
    });
    expect((await testbed.geocast('1', EVERYWHERE, 'hi', { algorithm: 'spg' })).delivered).toHaveLength(50);
  });

  test('a hub with more planar neighbours than slots, and a pile at one position, stay connected', async () => {
    const rim = Array.from({ length: 14 }, (_, i) => [Math.cos, Math.sin].map((part) => 10 * part((i * Math.PI) / 7)));
    const pile = Array.from({ length: 20 }, () => [20, 0]);
    const network = await openTestbed({
      layout: layoutOf([[0, 0], ...rim, ...pile]),
      range: 10.5,
      settings: { maxNeighbours: 6 },
    });
    const planar = graphOf(network, 'planar').map((peers) => peers.map((peer) => peer - 1));
    expect(connectedTo(planar, 0).size).toBe(35);
  });
});
