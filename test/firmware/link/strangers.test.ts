import { createHash, createHmac } from 'node:crypto';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { hmacSigner } from '../../../firmware';
import { isBeacon } from '../../../host-tools/simulation/frames';
import { seededRandom } from '../../../host-tools/simulation/random';
import { around, EVERYWHERE, grid, line, openTestbed } from '../../support/networks';

const KEY = 'a network key';
const bytesOf = (text) => Buffer.from(text, 'latin1');
const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const crcTag = (bytes) => words(crc32(bytes) & 0xffff, crc32(bytes) >>> 16);
const steps = (total) => total('stepped') + total('delivered');

test("the tag is Node's HMAC-SHA-256, cut to 8 bytes", () => {
  const sha256 = (bytes) => createHash('sha256').update(bytes, 'latin1').digest().toString('latin1');
  const property = fc.property(fc.uint8Array({ maxLength: 64 }), fc.uint8Array({ maxLength: 255 }), (key, bytes) => {
    const tag = hmacSigner(Buffer.from(key).toString('latin1'), sha256)(Buffer.from(bytes).toString('latin1'));
    return bytesOf(tag).equals(createHmac('sha256', key).update(bytes).digest().subarray(0, 8));
  });
  fc.assert(property, { seed: 1 });
});

test('a digest that fails gives no tag, rather than one that fits every frame', () => {
  const failsOnLongInput = (bytes) => (bytes.length > 100 ? '' : 'd'.repeat(32));
  expect(hmacSigner(KEY, failsOnLongInput)('x'.repeat(50))).toBe('');
});

test.each([undefined, KEY])('a frame is laid out as docs/protocol.md says, with key %s', async (key) => {
  const settings = { network: 7, unitMetres: 1, centre: { x: 0, y: 0 } };
  const { testbed, sent, frames } = await openTestbed({ layout: line(2), range: 10, settings, key });
  sent.splice(0);
  const clock = Math.floor(testbed.clock.now()) + 1;
  await testbed.send('1', { x: 10, y: -2, radius: 3 }, 'hey');
  await frames(1);
  const [link, address, age] = [[0x2001, 1, (1 << 9) | (clock & 511)], 0xc000 | 2, 0];
  const header = words(...link, address, age, 0xc000 | 1, 1 << 9, 32778, 32766, 3, 0, 32768, 32768);
  const body = Buffer.concat([header, bytesOf('hey')]);
  const salted = Buffer.concat([words(7, 4, 1, clock, clock >>> 16), body]);
  const tag = key ? createHmac('sha256', key).update(salted).digest().subarray(0, 8) : crcTag(salted);
  expect(bytesOf(sent[0].frame)).toEqual(Buffer.concat([body, tag]));
  expect(header.length - words(address).length).toBe(24);
});

test.each([
  ['another network number', ({ settings }) => ({ settings: { ...settings, network: 1 } })],
  ['another key', () => ({ key: 'another key' })],
  ['no key', () => ({ key: undefined })],
])('a mote with %s is never a neighbour', async (_, change) => {
  const contextFor = (context) => (context.name === '3' ? change(context) : {});
  const { testbed, motes } = await openTestbed({ layout: line(3), range: 20, key: KEY, contextFor });
  expect(motes[1].neighbours().map(({ id }) => id)).toEqual([2]);
  expect(motes[3].neighbours()).toEqual([]);
  expect((await testbed.geocast('1', EVERYWHERE, 'ours')).delivered).toEqual(['1', '2']);
});

describe('with a key', () => {
  test('a frame with any one bit changed causes no step, and the frame itself does', async () => {
    const { testbed, sent, total, frames } = await openTestbed({ layout: line(2), range: 10, key: KEY });
    testbed.medium.intercept = () => Infinity;
    await testbed.send('1', around({ x: 10, y: 0 }), 'open the gate');
    await frames(2);
    const { frame } = sent.findLast(({ frame }) => !isBeacon(frame));
    for (let bit = 0; bit < 8 * frame.length; bit++) {
      const altered = bytesOf(frame);
      altered[bit >> 3] ^= 1 << (bit & 7);
      testbed.medium.inject(1, altered.toString('latin1'));
    }
    expect(steps(total)).toBe(0);
    testbed.medium.inject(1, frame);
    expect(testbed.deliveries).toMatchObject([{ mote: '2', payload: 'open the gate' }]);
  });

  test.each([
    ['at once', async () => {}],
    ['after the receiver has rebooted', (testbed) => testbed.reboot('2')],
    ['after the sender has rebooted', (testbed) => testbed.reboot('1')],
    [
      'after the sender has died and been forgotten',
      (testbed) => testbed.kill('1').then(() => testbed.advance(200_000)),
    ],
  ])('all that a mote ever sent, replayed with its timing %s, causes no step', async (_, between) => {
    const recording = [];
    const contextFor = ({ name, antenna, clock }) => {
      const transmit = (frame, ms) => (recording.push([clock.now() + ms, frame]), antenna.transmit(frame, ms));
      return name === '1' ? { antenna: { ...antenna, transmit } } : {};
    };
    const { testbed } = await openTestbed({ layout: line(2), range: 10, key: KEY, contextFor });
    await testbed.geocast('1', around({ x: 10, y: 0 }), 'open the gate');
    const replay = [...recording];
    await between(testbed);
    for (const [atMs, frame] of replay) testbed.clock.after(atMs, () => testbed.medium.inject(1, frame));
    await testbed.advance(replay.at(-1)[0] + 1000);
    expect(testbed.deliveries).toHaveLength(1);
  });
});

test('no bytes make a mote throw or grow, even with a right CRC, and it routes afterwards', async () => {
  const { testbed, motes, sent, total, frames } = await openTestbed({ layout: grid(3), range: 15 });
  for (const algorithm of ['sf', 'spg', 'sf+spg+g'])
    await testbed.geocast('1', around({ x: 20, y: 20 }), 'hi', { algorithm });
  const samples = sent.map(({ frame }) => bytesOf(frame).subarray(0, -4));
  const linkSamples = samples.filter((sample) => sample[5] > 1);
  const random = seededRandom(1);
  const below = (limit) => Math.floor(random() * limit);
  const stepsBefore = total('stepped');

  for (let round = 0; round < 30_000; round++) {
    const pool = round % 4 ? linkSamples : samples;
    const padded = Buffer.concat([
      pool[below(pool.length)],
      Buffer.from(Array.from({ length: below(4) ** 4 }, () => below(256))),
    ]);
    const bytes = round % 7 ? padded : padded.subarray(0, below(padded.length));
    for (let changes = below(5); changes > 0; changes--) bytes[below(bytes.length)] = below(256);
    // Tagged as its claimed sender would tag it now, so that it gets past the tag.
    const clock = Math.floor(testbed.clock.now()) + 1;
    if (bytes[5] > 1) bytes.writeUInt16LE((bytes.readUInt16LE(4) & ~511) | (clock & 511), 4);
    const salt = bytes[5] > 1 ? words(0, 4, 1, clock, clock >>> 16) : words(0, 4, 0, 0, 0);
    const frame = round % 11 ? Buffer.concat([bytes, crcTag(Buffer.concat([salt, bytes]))]) : bytes;
    testbed.medium.inject(4, frame.toString('latin1'));
    if (round % 2) await frames(0.5);
    if (round % 100) continue;
    expect(motes[5].depth()).toBeLessThanOrEqual(24);
    expect(motes[5].neighbours().length).toBeLessThanOrEqual(16);
  }
  expect(total('stepped')).toBeGreaterThan(stepsBefore + 100);
  expect(Math.max(...sent.map(({ frame }) => frame.length))).toBeLessThanOrEqual(255);
  await frames(60_000);
  expect(await testbed.geocast('1', EVERYWHERE, 'after')).toMatchObject({ missed: [], leftInQueues: 0 });
});
