// The queue and the retries by themselves, against the link's rules in docs/protocol.md.
import { createRetries } from '../../../firmware/link/retries';
import { createSendQueue } from '../../../firmware/link/send-queue';
import { createRecords } from '../../../firmware/neighbours/records';
import { LEFT, RIGHT } from '../../../firmware/routing/message';

const LIFETIME = 1000;
const [WEST, EAST, STRANGER] = [7, 8, 99];

function openQueue(maxQueue = 4) {
  const context = {
    now: 100,
    lifetime: LIFETIME,
    maxQueue,
    maxNeighbours: 2,
    isShortOfMemory: () => false,
    wakeBy: jest.fn(),
    count: jest.fn(),
    decide: jest.fn(),
  };
  const records = createRecords(2);
  records.ids.set([WEST, EAST]);
  records.peers.push({ id: WEST }, { id: EAST });
  const queue = createSendQueue(context, records);
  const router = { bypass: jest.fn(), failOver: jest.fn() };
  const retries = createRetries(context, records, queue, router);
  const add = (key, messages) => queue.enqueue(key, 'payload', context.now - 10, context.now, messages);
  const addTried = (key, messages, tries) => {
    add(key, messages);
    return Object.assign(queue.bundles.at(-1), { tries, bundleNumber: 0 });
  };
  const addParked = (key, messages) => retries.review(addTried(key, messages, 14));
  const keys = () => queue.bundles.map(({ mateKey }) => mateKey);
  return { context, records, queue, router, retries, add, addTried, addParked, keys };
}

describe('folding', () => {
  test("drops the oldest parked bundle at half full, and raises its receivers' watermarks to its step", () => {
    const { context, records, add, addParked, keys } = openQueue();
    addParked('old', [WEST, STRANGER]);
    context.now = 200;
    addParked('newer', [EAST]);
    expect(keys()).toEqual(['old', 'newer']);
    context.now = 300;
    add('new', [EAST]);
    expect(keys()).toEqual(['newer', 'new']);
    expect([...records.watermarks]).toEqual([100, 0]);
  });

  test('never lowers a watermark', () => {
    const { records, add, addParked, keys } = openQueue(2);
    addParked('old', [WEST]);
    records.watermarks[0] = 150;
    add('new', [EAST]);
    expect([keys(), records.watermarks[0]]).toEqual([['new'], 150]);
  });

  test('spares a bundle that has a message waiting, so the queue can fill', () => {
    const { add, keys } = openQueue(2);
    expect([...'abc'].map((key) => add(key, [WEST]))).toEqual([true, true, false]);
    expect(keys()).toEqual(['a', 'b']);
  });
});

describe('a step joins a bundle of its geocast', () => {
  test('until that has been on the air', () => {
    const { queue, add } = openQueue(8);
    add('key', [WEST | LEFT]);
    add('key', [EAST | LEFT]);
    queue.bundles[0].tries = 1;
    add('key', [WEST | RIGHT]);
    expect(queue.bundles.map(({ waiting }) => waiting)).toEqual([[WEST | LEFT, EAST | LEFT], [WEST | RIGHT]]);
  });

  test.each([
    [[EAST | LEFT, EAST | RIGHT], 1],
    [[EAST | LEFT, EAST | RIGHT, EAST], 2],
  ])('only up to two messages a neighbour, parked ones included: %j', (messages, bundles) => {
    const { context, queue, add, addParked } = openQueue(8);
    addParked('key', [WEST | LEFT, WEST | RIGHT]);
    context.now = 120;
    add('key', messages);
    expect(queue.bundles).toHaveLength(bundles);
    expect(queue.earliest()).toMatchObject({ waiting: messages, payload: 'payload', dueAt: 120, tries: 0 });
  });
});

test('a parked message outlasts a lifetime after its step by what two clocks can drift, and has no payload', () => {
  const { queue, addParked } = openQueue();
  addParked('key', [WEST]);
  const [{ dueAt, payload }] = queue.bundles;
  expect(payload).toBe('');
  expect(dueAt - 100).toBeGreaterThan(LIFETIME * 1.001);
  expect(dueAt - 100).toBeLessThan(LIFETIME * 1.01);
});

describe('retries', () => {
  test.each([
    ['at its 13th try', { tries: 13 }, true],
    ['after its 14th try', { tries: 14 }, false],
    ['at the end of its lifetime', { ageTicks: LIFETIME }, true],
    ['past its lifetime', { ageTicks: LIFETIME + 1 }, false],
    ['29 bundles behind', { behind: 29 }, true],
    ["30 bundles behind, outside its receivers' windows", { behind: 30 }, false],
  ])('whether a bundle may be sent %s', (_, { tries = 1, ageTicks = 10, behind = 0 }, isSendable) => {
    const { context, retries, addTried } = openQueue();
    const bundle = addTried('key', [WEST], tries);
    context.now = bundle.bornAt + ageTicks;
    retries.latestBundleNumber = behind;
    expect(retries.isSendable(bundle)).toBe(isSendable);
  });

  test.each([
    [0, 11, { bypassed: false, parked: false }],
    [0, 12, { bypassed: true, parked: false }],
    [0, 14, { bypassed: true, parked: true }],
    [1, 1, { bypassed: true, parked: false }],
    [1, 2, { bypassed: true, parked: true }],
  ])('suspect: %s, after %i tries: %j', (isSuspect, tries, expected) => {
    const { records, router, retries, addTried } = openQueue();
    records.peers[0].isSuspect = isSuspect;
    const bundle = addTried('key', [WEST | LEFT], tries);
    retries.review(bundle);
    expect({ bypassed: router.bypass.mock.calls.length > 0, parked: bundle.parked.length > 0 }).toEqual(expected);
    expect(records.peers[0].isSuspect).toBe(tries === 14 ? 1 : isSuspect);
  });

  test("a reply settles only its sender's messages, and only in the bundle that it names", () => {
    const { context, records, router, retries, addTried } = openQueue();
    const bundle = addTried('key', [WEST | LEFT, EAST | LEFT, WEST | RIGHT], 1);
    retries.takeReply(0, WEST, 1);
    expect(bundle.waiting).toHaveLength(3);
    retries.takeReply(0, WEST, 0);
    expect([bundle.waiting, bundle.parked]).toEqual([[EAST | LEFT], []]);
    retries.takeReply(1, EAST, 0x1000);
    expect([bundle.waiting, bundle.parked]).toEqual([[], [EAST | LEFT]]);
    expect(router.bypass.mock.calls).toEqual([[1, bundle, EAST | LEFT]]);
    // "Park it" takes nothing out of the queue, so it is no answer.
    expect([...records.answeredAt]).toEqual([context.now, 0]);
  });
});
