import { isBeacon } from '../../../host-tools/simulation/frames';
import { seededRandom } from '../../../host-tools/simulation/random';
import { around, EVERYWHERE, grid, isInside, line } from '../../support/networks';
import { bothWays, building, LIFETIME, openTree, randomRegion, RING, tangle } from './support';

const RECEIPT = { receipt: true };

test.each([
  ['a tangle', tangle(25, 1)],
  ['a building', building(2)],
  ['a lossy grid', { layout: grid(5), range: 15, faults: { loss: 0.3, duplicate: 0.2 } }],
])('in %s a receipt counts the motes in the region, for at most twice the frames', async (_, network) => {
  const { sites } = network.layout;
  const { testbed } = await openTree(8, network);
  const random = seededRandom(1);
  let [plain, answered] = [0, 0];
  for (let count = 0; count < 40; count++) {
    const [source, region] = [sites[count % sites.length].id, randomRegion(random, 40)];
    plain += (await testbed.geocast(source, region, 'hi')).frames;
    const report = await testbed.geocast(source, region, 'hi', RECEIPT);
    answered += report.frames;
    const delivered = sites.filter((site) => isInside(region, site)).length;
    expect(testbed.receipts.splice(0)).toMatchObject([{ mote: source, delivered, complete: true }]);
    expect(report.leftInQueues).toBe(0);
  }
  expect(answered).toBeLessThanOrEqual(2 * plain);
});

test('the event comes after send has returned, and names the geocast', async () => {
  const { motes, frames } = await openTree(1, { layout: line(2) });
  const receipts = [];
  motes[1].on('receipt', (receipt) => receipts.push(receipt));
  const { serial } = motes[1].send(around({ x: 0, y: 0 }), 'to myself', RECEIPT);
  expect(receipts).toEqual([]);
  await frames(1);
  expect(receipts).toEqual([{ source: 1, serial, delivered: 1, complete: true }]);
});

test('a receipt needs the tree algorithm', async () => {
  const { motes } = await openTree(1, { layout: line(2) });
  expect(() => motes[1].send(EVERYWHERE, 'hi', { receipt: true, algorithm: 'sf' })).toThrow('needs the tree');
});

describe('a receipt says incomplete', () => {
  test('after a fail-over, though every mote got it', async () => {
    const { testbed } = await openTree(1, { layout: RING });
    await testbed.kill('2');
    const report = await testbed.geocast('1', around({ x: 20, y: 0 }), 'hi', RECEIPT);
    expect(report.delivered).toEqual(['3']);
    expect(testbed.receipts).toMatchObject([{ delivered: 0, complete: false }]);
  });

  test('where the region meets a hole', async () => {
    const { testbed, places, intervals } = await openTree(1, { layout: line(3) });
    await testbed.kill('3');
    for (let step = 0; step < 60 && !places()[2].hole; step++) await intervals(0.25);
    await testbed.geocast('1', EVERYWHERE, 'hi', RECEIPT);
    expect(testbed.receipts).toMatchObject([{ delivered: 2, complete: false }]);
  });

  test('at a source that is not in the tree', async () => {
    const { testbed, intervals } = await openTree(1, { layout: line(3) });
    await testbed.kill('1');
    await intervals(15);
    const report = await testbed.geocast('2', around({ x: 20, y: 0 }), 'hi', RECEIPT);
    expect(report.delivered).toEqual(['3']);
    expect(testbed.receipts).toMatchObject([{ delivered: 0, complete: false }]);
  });

  test('within a lifetime, with what was counted, if a branch acks and then dies', async () => {
    const { testbed, motes, frames } = await openTree(1, { layout: line(4) });
    testbed.medium.intercept = (_, from) => (from === 3 ? Infinity : 0);
    await testbed.send('1', EVERYWHERE, 'hi', RECEIPT);
    await frames(50);
    expect(motes[2].queue()).toMatchObject([{ to: 3, kind: 'receipt', parked: true }]);
    await testbed.kill('3');
    await frames(LIFETIME - 50);
    expect(testbed.receipts).toMatchObject([{ delivered: 2, complete: false }]);
    expect(await testbed.settle()).toBe(0);
  });
});

describe('when a mote leaves a parent that still hears it', () => {
  const AT_4 = around({ x: 30, y: 0 });
  const LINKS = bothWays([
    [1, 2],
    [2, 3],
    [3, 4],
    [1, 5],
    [5, 4],
  ]);
  /** Mote 4 hears nothing from mote 5, and the frames that `isLost` picks are lost as well. */
  const losing = (isLost) => (frame, from, to) => {
    const link = `${from + 1}>${to + 1}`;
    return link === '5>4' || isLost?.(link, frame) ? Infinity : 0;
  };

  /** Mote 4 has just gone over from mote 5 to mote 3. */
  async function afterLeaving(isLost) {
    const network = await openTree(1, { layout: line(5), links: LINKS });
    const { testbed, places, frames } = network;
    expect(places()[4].parent).toBe(5);
    testbed.medium.intercept = losing();
    while (places()[4].parent !== 3) await frames(0.25);
    testbed.medium.intercept = losing(isLost);
    return network;
  }

  test.each(['4>3', '3>2', '2>1'])('geocasts fail over while the beacons of %s are lost', async (unheard) => {
    const { testbed, intervals } = await afterLeaving((link, frame) => link === unheard && isBeacon(frame));
    for (let count = 0; count < 3; count++) {
      await intervals(1.5);
      expect((await testbed.geocast('1', AT_4, 'hi', RECEIPT)).delivered).toEqual(['4']);
      expect(testbed.receipts.splice(0)).toMatchObject([{ complete: false }]);
    }
    testbed.medium.intercept = losing();
    await intervals(4);
    await testbed.geocast('1', AT_4, 'hi', RECEIPT);
    expect(testbed.receipts).toMatchObject([{ delivered: 1, complete: true }]);
  });

  test('a geocast that passed the new branch too early is not complete, though the old one has let go', async () => {
    const { testbed, places, frames } = await afterLeaving((link) => link === '1>5');
    await testbed.send('1', AT_4, 'hi', RECEIPT);
    while (places()[5].children.length > 0) await frames(1);
    testbed.medium.intercept = losing();
    await testbed.settle();
    expect(testbed.deliveries).toEqual([]);
    expect(testbed.receipts).toMatchObject([{ delivered: 0, complete: false }]);
  });

  test("nor is one that reaches the root only after the old branch's box has shrunk", async () => {
    const { testbed, places, frames } = await afterLeaving((link, frame) => link === '2>1' && !isBeacon(frame));
    await testbed.send('2', AT_4, 'hi', RECEIPT);
    while (places()[1].children.find(({ id }) => id === 5).box.x1 < 35) await frames(1);
    testbed.medium.intercept = losing();
    await testbed.settle();
    expect(testbed.deliveries).toEqual([]);
    expect(testbed.receipts).toMatchObject([{ delivered: 0, complete: false }]);
  });
});

test.each([1, 2, 3, 4, 5, 6])('the first receipt once no mote is forming is complete (seed %i)', async (seed) => {
  const { testbed, places, frames } = await openTree(6, { layout: grid(4), range: 15, seed });
  for (const id of testbed.runningIds()) await testbed.reboot(id);
  while (Object.values(places()).some(({ isForming }) => isForming)) await frames(1);
  await testbed.geocast('1', EVERYWHERE, 'hi', RECEIPT);
  expect(testbed.receipts).toMatchObject([{ delivered: 16, complete: true }]);
});

test.each([1, 2, 3, 4, 5, 6])('complete is never wrong while motes die and restart (seed %i)', async (seed) => {
  const layout = grid(5);
  const { testbed, frames, intervals } = await openTree(13, { layout, range: 15, seed, faults: { loss: 0.1 } });
  const random = seededRandom(seed, 1);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const struck = new Set();
  const sent = [];
  for (let count = 0; count < 120; count++) {
    const [source, region] = [pick(testbed.runningIds().filter((id) => !struck.has(id))), randomRegion(random, 40)];
    if ((await testbed.send(source, region, `${count}`, RECEIPT)).ok) sent.push({ source, region, text: `${count}` });
    await frames(10 * random());
    if (count % 20 === 5) {
      const victim = pick(testbed.runningIds());
      struck.add(victim);
      await (random() < 0.5 ? testbed.kill(victim) : testbed.reboot(victim));
    }
    await intervals(0.5 * random());
  }
  await testbed.settle();

  const verdicts = new Set();
  for (const { source, region, text } of sent.filter((geocast) => !struck.has(geocast.source))) {
    const copies = testbed.deliveries.filter(({ payload }) => payload === text);
    const serial = sent.filter((other) => other.source === source).findIndex((other) => other.text === text);
    const receipts = testbed.receipts.filter((got) => got.mote === source && got.serial % 512 === serial);
    expect(receipts).toHaveLength(1);
    const [{ delivered, complete }] = receipts;
    const got = new Set(copies.map(({ mote }) => mote));
    verdicts.add(complete);
    expect(delivered).toBeLessThanOrEqual(got.size);
    if (!complete) continue;
    expect(delivered).toBe(got.size);
    expect(layout.sites.filter((site) => isInside(region, site) && !struck.has(site.id) && !got.has(site.id))).toEqual(
      [],
    );
  }
  expect(verdicts.size).toBe(2);
});

test("a restarted source's first receipt is complete, though its parent hears late that it has formed", async () => {
  const { testbed, places, frames } = await openTree(3, { layout: line(4), range: 15 });
  await testbed.reboot('1');
  while (places()[1].isForming) await frames(0.25);
  // The geocast is held up until a beacon has told the parent.
  testbed.medium.intercept = (frame) => (isBeacon(frame) ? 0 : Infinity);
  expect(await testbed.send('1', EVERYWHERE, 'hi', RECEIPT)).toMatchObject({ ok: true });
  await frames(30);
  testbed.medium.intercept = undefined;
  await testbed.settle();
  expect(testbed.receipts).toMatchObject([{ delivered: 4, complete: true }]);
});
