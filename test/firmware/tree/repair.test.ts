import { around, EVERYWHERE, grid, layoutOf, line } from '../../support/networks';
import { openTree, RING } from './support';

const AT_4 = around({ x: 20, y: 10 });
const flagsAt = ({ deliveries }, id) => deliveries.filter(({ mote }) => mote === id).map((got) => got.maybeRepeat);

describe('when a mote dies', () => {
  test('a geocast fails over at the silent link, and is flagged', async () => {
    const { testbed, motes, total } = await openTree(1, { layout: RING });
    await testbed.kill('3');
    await testbed.geocast('8', AT_4, 'hi');
    expect(flagsAt(testbed, '4')).toEqual([true]);
    expect([motes[2].counters.failedOver, total('failedOver')]).toEqual([1, 1]);
  });

  test('its orphans join elsewhere, and the hole that it left closes', async () => {
    const { testbed, places, intervals, total } = await openTree(1, { layout: RING });
    await testbed.kill('3');
    for (let step = 0; step < 60 && !places()[2].hole; step++) await intervals(0.25);
    expect(places()[2]).toMatchObject({ children: [], hole: { x1: 20, y1: 0, x2: 20 } });
    await intervals(8);
    expect(places()[4]).toMatchObject({ parent: 5, depth: 5 });
    expect(Object.values(places()).filter(({ hole }) => hole)).toEqual([]);
    await testbed.geocast('2', AT_4, 'hi');
    expect([flagsAt(testbed, '4'), total('failedOver')]).toEqual([[false], 0]);
  });

  test.each([1, 2, 3])('no geocast is lost at any stage of the repair (seed %i)', async (seed) => {
    const { testbed, intervals } = await openTree(1, { layout: RING, seed });
    await testbed.kill('3');
    for (let count = 0; count < 60; count++) {
      await testbed.send('1', AT_4, `${count}`);
      await intervals(0.25);
    }
    expect(new Set(testbed.deliveries.map(({ payload }) => payload)).size).toBe(60);
  });

  test('a mote fails over once, however many of its links fail', async () => {
    const { testbed, motes } = await openTree(5, { layout: grid(3) });
    await testbed.kill('2');
    testbed.medium.intercept = (_, from, to) => (from === 4 && to === 5 ? Infinity : 0);
    const report = await testbed.geocast('5', EVERYWHERE, 'hi');
    expect(motes[5].counters.failedOver).toBe(1);
    expect(report).toMatchObject({ missed: [{ id: '2' }], duplicates: 0, leftInQueues: 0 });
  });
});

describe('a hole', () => {
  /** A line of four from the root. Its second and fourth motes have each lost a child. */
  async function withTwoHoles() {
    const network = await openTree(1, {
      layout: layoutOf([...line(4).sites.map(({ x }) => [x, 0]), [10, 10], [30, 10]]),
    });
    for (const id of ['5', '6']) await network.testbed.kill(id);
    const isReady = () => network.places()[2].hole && network.places()[4].hole;
    for (let step = 0; step < 130 && !isReady(); step++) await network.intervals(0.1);
    expect(isReady()).toBeTruthy();
    return network;
  }

  test('costs nothing if the region is elsewhere', async () => {
    const { testbed, total } = await withTwoHoles();
    await testbed.geocast('1', around({ x: 30, y: 0 }), 'hi');
    expect([flagsAt(testbed, '4'), total('failedOver')]).toEqual([[false], 0]);
  });

  test('that meets the region causes a fail-over, and spares those further on theirs', async () => {
    const { testbed, motes, total } = await withTwoHoles();
    await testbed.geocast('1', EVERYWHERE, 'hi');
    expect([motes[2].counters.failedOver, total('failedOver')]).toEqual([1, 1]);
    expect(flagsAt(testbed, '4').sort()).toEqual([false, true]);
  });
});

describe.each([
  ['the root', '1'],
  ['a relay', '2'],
])('when %s restarts', (_, victim) => {
  test.each([1, 2, 3])('no geocast is lost while it finds its children (seed %i)', async (seed) => {
    const { testbed, places, frames } = await openTree(1, { layout: RING, seed });
    await testbed.reboot(victim);
    for (let count = 0; count < 30; count++) {
      await testbed.send('7', AT_4, `${count}`);
      await frames(30);
    }
    await testbed.settle();
    expect(new Set(testbed.deliveries.map(({ payload }) => payload)).size).toBe(30);
    await testbed.discover();
    expect([2, 3, 4].map((id) => places()[id].parent)).toEqual([1, 2, 3]);
  });
});

test('a mote that moves is found at its new place', async () => {
  const { testbed, places, total } = await openTree(1, { layout: line(4) });
  await testbed.move('4', { x: -10, y: 0 });
  await testbed.discover();
  expect(places()[4].parent).toBe(1);
  await testbed.geocast('3', around({ x: -10, y: 0 }), 'hi');
  expect([flagsAt(testbed, '4'), total('failedOver')]).toEqual([[false], 0]);
});

describe('without its root', () => {
  test.each([0, 0.2])('a network falls quiet, routes by faces, and takes the root back (loss %d)', async (loss) => {
    const { testbed, places, intervals, total } = await openTree(6, { layout: grid(4), range: 15, faults: { loss } });
    await testbed.kill('6');
    await intervals(20);
    expect(Object.values(places()).filter(({ depth }) => depth !== undefined)).toEqual([]);
    const before = total('beacons');
    await intervals(20);
    expect((total('beacons') - before) / 20 / 15).toBeCloseTo(4 / 3, 1);

    await testbed.geocast('1', around({ x: 30, y: 30 }), 'hi');
    expect(flagsAt(testbed, '16')).toEqual([false]);

    await testbed.reboot('6');
    await intervals(3);
    expect(Object.values(places()).filter(({ depth }) => depth === undefined)).toEqual([]);
  });
});
