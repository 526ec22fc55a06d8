import { isBeacon, readLinkFrame } from '../../../host-tools/simulation/frames';
import { geocast } from '../../support/cli';
import { around, EVERYWHERE, grid, layoutOf, line, openTestbed } from '../../support/networks';

const LIFETIME_FRAMES = 4000;
const receivers = ({ deliveries }) => deliveries.map(({ mote }) => mote).sort();

test('a message to a dead mote is parked for a lifetime, and then leaves the queue', async () => {
  const { testbed, motes, frames } = await openTestbed({ layout: line(2), range: 10 });
  await testbed.kill('2');
  const { serial } = await testbed.send('1', EVERYWHERE, 'hi', { algorithm: 'sf' });
  expect(motes[1].queue()).toEqual([{ source: 1, serial, to: 2, kind: 'flood', parked: false }]);
  await frames(LIFETIME_FRAMES);
  expect(motes[1].queue()).toEqual([{ source: 1, serial, to: 2, kind: 'flood', parked: true }]);
  await frames(LIFETIME_FRAMES / 100);
  expect(motes[1].depth()).toBe(0);
  expect(motes[1].counters).toMatchObject({ frames: 14, retries: 13, parked: 1, expired: 1 });
});

test('when the greedy next hop is dead, a second attempt goes round it and is flagged', async () => {
  const { testbed } = await openTestbed({ layout: grid(3), range: 10 });
  await testbed.kill('5');
  await testbed.geocast('4', around({ x: 20, y: 10 }), 'hi');
  expect(testbed.deliveries).toMatchObject([{ mote: '6', payload: 'hi', maybeRepeat: true }]);
});

test('when only the acks of the next hop are lost, the second copy is flagged', async () => {
  const { testbed } = await openTestbed({ layout: grid(3), range: 10 });
  testbed.medium.intercept = (packet, from, to) => (from === 4 && to === 3 && !isBeacon(packet) ? Infinity : 0);
  const report = await testbed.geocast('4', around({ x: 20, y: 10 }), 'hi');
  expect(testbed.deliveries.map(({ maybeRepeat }) => maybeRepeat)).toEqual([false, true]);
  expect(report).toMatchObject({ duplicates: 0, flaggedRepeats: 1, leftInQueues: 0 });
});

test('a face walk goes round dead motes on both sides of it', async () => {
  const { testbed, total } = await openTestbed({ layout: grid(5), range: 10 });
  // A wall of dead motes across the line, with a gap at the far edge of the field.
  for (const id of ['3', '8', '13', '18']) await testbed.kill(id);
  const report = await testbed.geocast('6', around({ x: 40, y: 10 }), 'hi', { algorithm: 'spg' });
  expect(report).toMatchObject({ delivered: ['10'], duplicates: 0, leftInQueues: 0 });
  expect(total('bypassed')).toBeGreaterThan(0);
});

test('a mote refuses a geocast from before its boot, and takes the next', async () => {
  const { testbed, motes, frames } = await openTestbed({ layout: line(2), range: 10 });
  testbed.medium.intercept = (packet, from) => (from === 1 && !isBeacon(packet) ? Infinity : 0);
  await testbed.send('1', EVERYWHERE, 'old');
  await frames(2);
  await testbed.reboot('2');
  testbed.medium.intercept = undefined;
  await testbed.settle();
  await testbed.discover();
  await testbed.geocast('1', EVERYWHERE, 'new');
  expect((motes[2].counters.refusedChanged ?? 0) + (motes[2].counters.refusedStray ?? 0)).toBe(1);
  expect(testbed.deliveries.filter(({ mote }) => mote === '2').map(({ payload }) => payload)).toEqual(['old', 'new']);
});

test("a rebooted source's geocast is not taken for the mate of its earlier one, which is still parked", async () => {
  const { testbed, motes, frames } = await openTestbed({
    layout: layoutOf([
      [0, 0],
      [10, 0],
      [5, 8],
    ]),
    range: 10,
  });
  // Mote 2 never hears mote 3, and parks its message for it.
  testbed.medium.intercept = (packet, from, to) => (from === 2 && to === 1 && !isBeacon(packet) ? Infinity : 0);
  await testbed.send('1', EVERYWHERE, 'same');
  await testbed.reboot('1').then(() => testbed.discover());
  await testbed.send('1', EVERYWHERE, 'same');
  await testbed.settle({ waitForParked: false });
  expect(motes[2].queue()).toMatchObject([{ to: 3, parked: true }]);
  testbed.deliveries.splice(0);
  await testbed.reboot('1').then(() => testbed.discover());
  // Now mote 2 can get it only from mote 3, over the link that the parked message waits on.
  testbed.medium.intercept = (packet, from, to) => (from === 0 && to === 1 && !isBeacon(packet) ? Infinity : 0);
  await testbed.send('1', EVERYWHERE, 'same');
  await frames(100);
  expect(receivers(testbed)).toEqual(['1', '2', '3']);
});

test('a frame that is held back for minutes causes no step', async () => {
  const { testbed, total, frames } = await openTestbed({ layout: line(3), range: 10 });
  testbed.medium.intercept = (packet) => (isBeacon(packet) ? 0 : 180_000);
  await testbed.send('1', EVERYWHERE, 'stale');
  await frames(60_000);
  expect(receivers(testbed)).toEqual(['1']);
  expect(total('droppedLate') + total('droppedBad')).toBe(14);
});

test('the age that an application is told is never less than the true one', async () => {
  const faults = { loss: 0.2, late: 0.3, lateMs: 400 };
  const { testbed } = await openTestbed({ layout: grid(6), range: 10, faults, driftPpm: 400 });
  const sentAtMs = testbed.clock.now();
  await testbed.geocast('1', EVERYWHERE, 'x'.repeat(128));
  expect(testbed.deliveries).toHaveLength(36);
  expect(testbed.deliveries.filter(({ ageMs, atMs }) => ageMs < atMs - sentAtMs)).toEqual([]);
});

test.each(['--loss 0.3', '--loss 0.3 --collisions'])(
  "with %s, latency is under four times flooding's",
  async (medium) => {
    const args = `compare --contenders sf+spg+g --field 6 --density 7 --networks 1 --geocasts 10 --cores 1 --json ${medium}`;
    const [ours, flooding] = JSON.parse((await geocast(args.split(' '))).out);
    expect([ours.delivery.mean, flooding.contender]).toEqual([1, 'classic flooding']);
    expect(ours.latencyMs.mean).toBeLessThan(4 * flooding.latencyMs.mean);
  },
);

test('a geocast that outlives its lifetime is refused, and counted', async () => {
  const { testbed, total } = await openTestbed({ layout: line(60), range: 10, settings: { lifetimeFrames: 50 } });
  const report = await testbed.geocast('1', around({ x: 590, y: 0 }), 'hi', { algorithm: 'sf' });
  expect(report).toMatchObject({ delivered: [], leftInQueues: 0 });
  expect(total('parked')).toBe(1);
});

test('serials and bundle numbers come round without a loss or a repeat, under 10 % loss', async () => {
  const settings = { lifetimeFrames: 1000 };
  const { testbed, sent, frames } = await openTestbed({ layout: line(3), range: 10, settings, faults: { loss: 0.1 } });
  const texts = Array.from({ length: 4300 }, (_, index) => String(index));
  for (const text of texts) {
    expect((await testbed.send('1', around({ x: 20, y: 0 }), text, { algorithm: 'sf' })).ok).toBe(true);
    await frames(25);
  }
  await testbed.settle();
  expect(testbed.deliveries.map(({ payload }) => payload).sort((a, b) => a - b)).toEqual(texts);
  const bundles = sent
    .filter(({ from, frame }) => from === 1 && !isBeacon(frame))
    .map(({ frame }) => readLinkFrame(frame));
  expect(new Set(bundles.map(({ geocast }) => geocast.bundleNumber)).size).toBe(4096);
});
