import { seededRandom } from '../../host-tools/simulation/random';
import { Testbed } from '../../host-tools/simulation/testbed';
import { virtualMotes } from '../../host-tools/simulation/virtual-mote';
import { around, grid, line, linksWithin, openTestbed, scatter } from '../support/networks';

const heardBy = ({ medium }) => medium.topology.map((reaches) => reaches.map(({ to }) => to).sort((a, b) => a - b));

describe('a move', () => {
  test('changes what the mote believes, who hears it, and which regions it is in', async () => {
    const layout = line(4);
    const events = [];
    const { testbed, peersOf } = await openTestbed({ layout, range: 10, onTrace: (event) => events.push(event) });
    await testbed.move('1', { x: 40, y: 0 });
    await testbed.discover();

    expect((await testbed.status('1')).position).toEqual({ x: 40, y: 0 });
    expect(peersOf(1, 'linked')).toEqual([4]);
    expect(testbed.hopsFrom('2').get('1')).toBe(3);
    expect(await testbed.geocast('2', around({ x: 40, y: 0 }), 'hi')).toMatchObject({
      reachable: ['1'],
      delivered: ['1'],
    });
    expect(await testbed.geocast('2', around({ x: 0, y: 0 }), 'hi')).toMatchObject({ inRegion: [], delivered: [] });
    expect(events.filter(({ type }) => type === 'move')).toMatchObject([{ mote: '1', x: 40, y: 0 }]);
    expect(events.findLast(({ type, mote }) => type === 'neighbours' && mote === '1').linked).toEqual(['4']);
    expect([layout.sites[0].x, testbed.layout.sites[0].x]).toEqual([0, 40]);
  });

  test.each([{}, { shadowingDb: 6, oneWay: 0.3 }])('gives the links of a fresh start there: %j', async (more) => {
    const options = { layout: scatter(40, 50, 1), range: 15, ...more };
    const testbed = await Testbed.start(options);
    for (const site of scatter(40, 50, 2).sites.filter((_, index) => index % 2)) await testbed.move(site.id, site);
    const { layout } = testbed;
    const fresh = more.oneWay ? heardBy(await Testbed.start({ ...options, layout })) : linksWithin(layout.sites, 15);
    expect(heardBy(testbed)).toEqual(fresh);
  });

  test('keeps the height, and holds for a mote that is off', async () => {
    const sites = [0, 9].map((z) => ({ id: `z${z}`, x: z, y: 0, z }));
    const testbed = await Testbed.start({ layout: { sites }, range: 10 });
    await testbed.kill('z9');
    await testbed.move('z9', { x: 5, y: 0 });
    expect(heardBy(testbed)).toEqual([[], []]);
    await testbed.move('z9', { x: 4, y: 0 });
    expect(heardBy(testbed)).toEqual([[1], [0]]);
    await testbed.reboot('z9');
    expect((await testbed.status('z9')).position).toEqual({ x: 4, y: 0 });
  });

  test.each([
    [{ links: [{ from: '1', to: '2', pdr: 1 }] }, { x: 1, y: 0 }, /measured links say nothing/],
    [{ range: 10 }, { x: 1e6, y: 0 }, /mote "1" at 1000000,0 is off the grid/],
    [{ range: 10 }, { lat: 1, lon: 0 }, /must move to { x, y }/],
  ])('is refused, and changes nothing: %#', async (medium, position, cause) => {
    const testbed = await Testbed.start({ layout: line(2), ...medium });
    await expect(testbed.move('1', position)).rejects.toThrow(cause);
    expect([testbed.layout, testbed.roster.idsIn(around({ x: 0, y: 0 }))]).toEqual([line(2), ['1']]);
  });
});

test.each([
  ['a reboot', (testbed) => testbed.reboot('1')],
  ['a move', (testbed) => testbed.move('1', { x: 5, y: 5 })],
])('right after %s, send is refused and geocast waits', async (_, disturb) => {
  const { testbed } = await openTestbed({ layout: line(4), range: 10 });
  await disturb(testbed);
  const region = around({ x: 30, y: 0 });
  expect((await testbed.send('1', region, 'hi')).ok).toBe(false);
  const startMs = testbed.clock.now();
  const { delivered, waitedMs, latencyMs } = await testbed.geocast('1', region, 'hi');
  expect(delivered).toEqual(['4']);
  expect(waitedMs + latencyMs).toBeCloseTo(testbed.deliveries[0].atMs - startMs, 0);
});

test('a replacement has the old id, counts its boots from 1, and keeps nothing', async () => {
  const seen = [];
  const plain = virtualMotes();
  const start = (context) => {
    const { storage } = context.peripherals();
    if (context.name === '2') seen.push([context.settings.id, context.settings.boot, storage.size]);
    storage.set('note', 'kept');
    return plain.start(context);
  };
  const testbed = await Testbed.start({ layout: line(3), range: 10, kind: { ...plain, start } });
  await testbed.reboot('2');
  await testbed.discover();
  await testbed.replace('2');
  await testbed.discover();
  expect(seen.map(String)).toEqual(['2,1,0', '2,2,1', '2,1,0']);
  expect((await testbed.geocast('1', around({ x: 20, y: 0 }), 'hi')).delivered).toEqual(['3']);
});

describe('a position error', () => {
  test('has the size that is asked for, and leaves the links true', async () => {
    const layout = grid(20);
    const testbed = await Testbed.start({ layout, range: 10, positionError: 5, region: around({ x: 0, y: 0 }) });
    let squares = 0;
    for (const { id, x, y } of layout.sites) {
      const { position } = await testbed.status(id);
      squares += (position.x - x) ** 2 + (position.y - y) ** 2;
    }
    expect(Math.sqrt(squares / 400)).toBeCloseTo(5, 0);
    expect(heardBy(testbed)).toEqual(linksWithin(layout.sites, 10));
  });

  test('is named as the cause of a miss', async () => {
    const { testbed } = await openTestbed({ layout: line(2), range: 10, positionError: 3 });
    const { missed } = await testbed.geocast('1', { x: 10, y: 0, radius: 0.01 }, 'hi');
    expect(missed).toEqual([{ id: '2', why: 'its position error puts it outside the region' }]);
  });
});

test('a polygon holds the motes that its rectangles do, and exactly those get the geocast', async () => {
  const random = seededRandom(3);
  const { testbed } = await openTestbed({ layout: grid(6), range: 10, settings: { polygons: true } });
  for (let round = 0; round < 5; round++) {
    // An L, whose border runs through motes.
    const [a, b] = [0, 1].map(() => 10 + 10 * Math.floor(3 * random()));
    const corners = [`0,0`, `50,0`, `50,${b}`, `${a},${b}`, `${a},50`, `0,50`]
      .map((pair) => pair.split(',').map(Number))
      .map(([x, y]) => ({ x, y }));
    const inside = testbed.layout.sites.filter(({ x, y }) => x <= a || y <= b).map(({ id }) => id);
    expect(await testbed.geocast('36', { corners }, 'hi')).toMatchObject({ inRegion: inside, delivered: inside });
  }
});
