// Boards that are off, restart, are replaced or move, while traffic goes on.
import { motesWithRadio } from '../../../host-tools/simulation/chips/kinds';
import { isBeacon } from '../../../host-tools/simulation/frames';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { around, EVERYWHERE, grid, layoutOf, line, openTestbed } from '../../support/networks';

const KEY = 'a network key';
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
/** At BLE's 300 ms a frame. */
const FRAMES_A_MINUTE = 200;

describe('with one mote off, steady traffic all arrives', () => {
  const layout = layoutOf(Array.from({ length: 12 }, (_, index) => [20 * (index % 4), 20 * Math.floor(index / 4)]));
  const SENDS = 100;
  test.each([
    ...['2', '3', '4', '5', '6', '7', '8', '9', '10', '11'].map((dead) => [dead, 'the mock radio']),
    ['7', 'the BLE model'],
    ['11', 'the BLE model'],
  ])('mote %s, on %s', async (dead, radio) => {
    const kind = radio.includes('BLE') ? motesWithRadio('virtual', 'ble') : undefined;
    const testbed = await Testbed.start({ layout, range: 25, kind });
    await testbed.discover();
    await testbed.kill(dead);
    for (let count = 0; count < SENDS; count++) {
      expect((await testbed.send('1', { x: 60, y: 40, radius: 25 }, `${count}`)).ok).toBe(true);
      await testbed.advance((FRAMES_A_MINUTE / 3) * testbed.frameMs);
    }
    await testbed.settle({ waitForParked: false });
    const got = testbed.deliveries.filter(({ mote }) => mote === '12');
    expect(new Set(got.map(({ payload }) => payload)).size).toBe(SENDS);
  });
});

test('a neighbour that let a message run out of tries is passed over, until it is heard again', async () => {
  const { testbed, motes, frames } = await openTestbed({ layout: grid(3), range: 15 });
  testbed.medium.intercept = (_, from) => (from === 4 ? Infinity : 0);
  await testbed.geocast('4', around({ x: 20, y: 10 }), 'finds it silent', { waitForParked: false });
  testbed.deliveries.splice(0);
  await testbed.send('4', around({ x: 20, y: 10 }), 'goes round');
  await frames(6);
  expect(testbed.deliveries).toMatchObject([{ mote: '6', payload: 'goes round', maybeRepeat: false }]);
  testbed.medium.intercept = undefined;
  await frames(3 * 2048);
  await testbed.discover();
  await testbed.send('4', around({ x: 20, y: 10 }), 'through the middle');
  expect(motes[4].queue()).toMatchObject([{ to: 5, kind: 'greedy' }]);
});

describe('the first geocast that a mote accepts arrives everywhere', () => {
  async function expectFirstToArrive({ testbed, motes, frames }) {
    const refusals = new Set();
    for (let result; !(result = motes[1].send(EVERYWHERE, 'first')).ok; await frames(1)) refusals.add(result.reason);
    await testbed.settle();
    expect(refusals).toContain('not-ready');
    expect(testbed.deliveries).toHaveLength(9);
  }
  const open = (seed, more) => openTestbed({ layout: grid(3), range: 15, seed, ...more });

  test.each(SEEDS)('after a reboot, a first fix and a move (seed %i)', async (seed) => {
    const rebooted = await open(seed);
    await rebooted.testbed.reboot('1');
    await expectFirstToArrive(rebooted);

    const moved = await open(seed);
    moved.motes[1].moveTo({ x: 2, y: 3 });
    await expectFirstToArrive(moved);

    const contextFor = ({ name, settings }) => (name === '1' ? { settings: { ...settings, position: undefined } } : {});
    const fixed = await open(seed, { contextFor });
    fixed.motes[1].moveTo({ x: 0, y: 0 });
    await expectFirstToArrive(fixed);
  });

  test.each(SEEDS)('after a reboot whose first link is slow to come (seed %i)', async (seed) => {
    const { testbed, motes, frames } = await openTestbed({ layout: grid(3), range: 12, seed });
    await testbed.reboot('1');
    while (motes[1].neighbours().length === 0) await frames(1);
    testbed.medium.intercept = (_, from, to) => (to === 0 ? Infinity : 0);
    await frames(200);
    testbed.medium.intercept = undefined;
    while (!motes[1].neighbours().some(({ linked }) => linked)) await frames(1);
    await expectFirstToArrive({ testbed, motes, frames });
  });

  test.each(SEEDS)('after all are switched on together (seed %i)', async (seed) => {
    const network = await open(seed);
    for (const { id } of network.testbed.layout.sites) await network.testbed.reboot(id);
    await expectFirstToArrive(network);
  });
});

test('a face walk goes round a mote that restarts, and its neighbours keep their rings', async () => {
  const { testbed, peersOf, frames } = await openTestbed({ layout: grid(5), range: 10 });
  await testbed.send('11', around({ x: 40, y: 20 }), 'hi', { algorithm: 'spg' });
  for (const id of ['8', '13', '18']) await testbed.reboot(id);
  for (let step = 0; step < 100; step++) {
    await frames(5);
    expect(peersOf(12, 'planar')).toEqual([7, 11, 13, 17]);
  }
  expect(testbed.deliveries).toMatchObject([{ mote: '15' }]);
});

describe.each([undefined, KEY])('with key %s', (key) => {
  test.each([
    [40, 1],
    [1, 1],
    [1, 40_000],
  ])('a board at boot %i that is replaced by one at boot %i relays within five minutes', async (before, after) => {
    let boot = before;
    const contextFor = ({ name, settings }) => (name === '2' ? { settings: { ...settings, boot } } : {});
    const { testbed, frames } = await openTestbed({ layout: line(3), range: 10, key, contextFor });
    await frames(10_000);
    boot = after;
    await testbed.reboot('2');
    await frames(2 * FRAMES_A_MINUTE);
    await testbed.send('1', around({ x: 20, y: 0 }), 'anyone?');
    await frames(FRAMES_A_MINUTE);
    expect(testbed.deliveries).toMatchObject([{ mote: '3' }]);
  });

  test.each([
    ['a higher', 1],
    ['a lower', 50],
    ['the same', 40],
  ])('beacons recorded at %s boot count do not disturb a live neighbour', async (_, liveBoot) => {
    let boot = 40;
    const contextFor = ({ name, settings }) => (name === '2' ? { settings: { ...settings, boot } } : {});
    const { testbed, sent, frames } = await openTestbed({ layout: line(2), range: 10, key, contextFor });
    const recording = sent.filter(({ from, frame }) => from === 2 && isBeacon(frame));
    await frames(10_000);
    boot = liveBoot;
    await testbed.reboot('2');
    await frames(30_000);
    for (const { frame } of recording) {
      testbed.medium.inject(0, frame);
      await testbed.send('2', around({ x: 0, y: 0 }), 'still here');
      await frames(2);
    }
    expect(testbed.deliveries).toHaveLength(recording.length);
  });
});

test.each(SEEDS)('twins whose clocks agree are reported by the mote between them (seed %i)', async (seed) => {
  const { motes } = await openTestbed({
    layout: line(3),
    range: 10,
    seed,
    contextFor: ({ name, settings }) => ({ settings: { ...settings, id: name === '3' ? 1 : settings.id } }),
  });
  expect(motes[2].counters.conflicts).toBeGreaterThan(0);
});

test('restarts and lost beacons are no conflict', async () => {
  const { testbed, total, frames } = await openTestbed({ layout: grid(3), range: 15, faults: { loss: 0.4 } });
  for (const { id } of testbed.layout.sites) await testbed.reboot(id).then(() => frames(500));
  expect(total('conflicts')).toBe(0);
});

test('with maxRange, motes that all hear each other act out their layout', async () => {
  const { testbed, motes, peersOf } = await openTestbed({ layout: line(4), range: 100, settings: { maxRange: 10 } });
  expect([1, 2, 3, 4].map((id) => peersOf(id, 'linked'))).toEqual([[2], [1, 3], [2, 4], [3]]);
  motes[4].moveTo({ x: -10, y: 0 });
  await testbed.advance(3 * 2048 * testbed.frameMs);
  expect([1, 2, 3, 4].map((id) => peersOf(id, 'linked'))).toEqual([[2, 4], [1, 3], [2], [1]]);
});
