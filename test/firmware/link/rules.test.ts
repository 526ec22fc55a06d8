// One test for each rule of the link that nothing else would miss.
import { isBeacon, readLinkFrame } from '../../../host-tools/simulation/frames';
import { mockRadio } from '../../../host-tools/simulation/mock-radio';
import { around, line, openTestbed } from '../../support/networks';

const linkFramesFrom = (sent, mote) =>
  sent.filter(({ from, frame }) => from === mote && !isBeacon(frame)).map(({ frame }) => readLinkFrame(frame));
const withSettings = (id, more) => (context) =>
  context.settings.id === id ? { settings: { ...context.settings, ...more } } : {};

test('a geocast that was sent within its lifetime and arrives after it is refused', async () => {
  const { testbed, motes } = await openTestbed({ layout: line(2), range: 10, settings: { lifetimeFrames: 50 } });
  testbed.medium.intercept = (packet, from) => (from === 0 && !isBeacon(packet) ? 55 * testbed.frameMs : 0);
  await testbed.geocast('1', around({ x: 10, y: 0 }), 'late');
  await testbed.advance(100 * testbed.frameMs);
  expect(motes[2].counters.refusedOld).toBeGreaterThan(0);
  expect(testbed.deliveries).toEqual([]);
});

test('a relay whose queue is full sends no reply, and takes the retry once it has room', async () => {
  const contextFor = withSettings(2, { maxQueue: 1 });
  const { testbed, motes, sent, frames } = await openTestbed({ layout: line(3), range: 10, contextFor });
  testbed.medium.intercept = (packet, from) => (from === 2 && !isBeacon(packet) ? Infinity : 0);
  await testbed.send('1', around({ x: 20, y: 0 }), 'first');
  await frames(8);
  sent.splice(0);
  await testbed.send('1', around({ x: 20, y: 0 }), 'second');
  await frames(40);
  expect(motes[2].counters.refusedFull).toBeGreaterThan(1);
  expect(linkFramesFrom(sent, 2).flatMap(({ replies }) => replies)).toEqual([]);
  testbed.medium.intercept = undefined;
  await testbed.settle();
  expect(testbed.deliveries.map(({ payload, maybeRepeat }) => [payload, maybeRepeat])).toEqual([
    ['first', false],
    ['second', false],
  ]);
});

test('an ack that was held up across a reboot is not sent to the new run', async () => {
  // Mote 2's radio gives no turn for a while, as with a spent duty cycle.
  let isHolding = false;
  const contextFor = ({ name, antenna }) =>
    name === '2' ? { antenna: { ...antenna, busyForMs: () => (isHolding ? 1 : antenna.busyForMs()) } } : {};
  const { testbed, motes, sent, frames } = await openTestbed({ layout: line(2), range: 10, contextFor });
  isHolding = true;
  await testbed.send('1', around({ x: 10, y: 0 }), 'hi');
  await frames(2);
  // Without a link, the new run is taken on its first beacon.
  motes[2].moveTo({ x: 10, y: 0.5 });
  await testbed.reboot('1');
  await frames(30);
  const held = sent.length;
  isHolding = false;
  await frames(200);
  expect(testbed.deliveries).toHaveLength(1);
  expect(linkFramesFrom(sent.slice(held), 2).flatMap(({ replies }) => replies)).toEqual([]);
});

test("a beacon follows every 256th bundle, which moves a bystander's window along", async () => {
  const settings = { slowBeaconFrames: 8192, lifetimeFrames: 200 };
  const { testbed, sent, frames } = await openTestbed({ layout: line(2), range: 10, settings });
  await frames(60_000);
  sent.splice(0);
  for (let count = 0; count < 1030; count++) {
    expect((await testbed.send('1', around({ x: 10, y: 0 }), '', { algorithm: 'sf' })).ok).toBe(true);
    await frames(4);
  }
  await frames(20);
  const runs = [new Set()];
  for (const { frame } of sent.filter(({ from }) => from === 1)) {
    if (isBeacon(frame)) runs.push(new Set());
    else runs.at(-1).add(readLinkFrame(frame).geocast.bundleNumber);
  }
  expect(Math.max(...runs.map(({ size }) => size))).toBeLessThan(256 + 10);
});

test('a board that is short of memory refuses to send and stays silent as a relay, and recovers', async () => {
  let isShort = true;
  const radio = (context, platform) => {
    if (context.name === '2') platform.isShortOfMemory = () => isShort;
    return mockRadio(context);
  };
  const { testbed, motes, frames } = await openTestbed({ layout: line(3), range: 10, radio });
  const results = [...'abc'].map((text) => motes[2].send(around({ x: 20, y: 0 }), text).reason);
  expect(results).toEqual([undefined, undefined, 'queue-full']);
  testbed.medium.intercept = (packet, from) => (from === 2 && !isBeacon(packet) ? Infinity : 0);
  await testbed.send('1', around({ x: 20, y: 0 }), 'd');
  await frames(20);
  expect([motes[2].depth(), motes[2].counters.refusedFull > 0]).toEqual([2, true]);
  isShort = false;
  await frames(60);
  expect(testbed.deliveries.map(({ payload }) => payload)).toEqual(['a', 'b', 'd']);
});

test('a retry of a bundle that was handled is acked again and counted, and causes no step', async () => {
  const { testbed, motes, frames } = await openTestbed({ layout: line(2), range: 10 });
  let acksLost = 0;
  testbed.medium.intercept = (packet, from) => (from === 1 && !isBeacon(packet) && acksLost++ < 2 ? Infinity : 0);
  await testbed.send('1', around({ x: 10, y: 0 }), 'hi', { algorithm: 'sf' });
  await frames(100);
  expect(motes[2].counters).toMatchObject({ stepped: 1, repeats: 2, frames: 3 });
  expect(motes[2].counters.mated).toBeUndefined();
  expect(motes[1].counters).toMatchObject({ retries: 2, acked: 1 });
});

test('an ack that is due does not hurry a retry', async () => {
  const { testbed, sent, frames } = await openTestbed({ layout: line(2), range: 10 });
  testbed.medium.intercept = (packet, from) => (from === 1 ? Infinity : 0);
  await testbed.send('2', around({ x: 0, y: 0 }), 'unanswered', { algorithm: 'sf' });
  await testbed.send('1', around({ x: 10, y: 0 }), 'answered', { algorithm: 'sf' });
  // The ack is due within 6 frame times, and the retry after 8.
  await frames(8);
  const carried = linkFramesFrom(sent, 2).map(({ messages, replies }) => [messages.length, replies.length]);
  expect(carried).toEqual([
    [1, 0],
    [0, 1],
  ]);
});
