import { startMote } from '../../../firmware';
import { VirtualClock } from '../../../host-tools/simulation/clock';
import { nodePlatform } from '../../../host-tools/simulation/node-platform';
import { around, EVERYWHERE, line, openTestbed } from '../../support/networks';

function loneMote(settings) {
  const radio = { frameMs: 4, listen: jest.fn(), requestTurn: jest.fn(), close: jest.fn() };
  return startMote({ id: 1, boot: 1, ...settings }, { platform: nodePlatform(new VirtualClock(), () => 0.5), radio });
}
const HERE = { position: { x: 0, y: 0 } };

test('a full queue is told to the application, and what was taken arrives', async () => {
  const { testbed, motes } = await openTestbed({ layout: line(2), range: 10, settings: { maxQueue: 8 } });
  const results = Array.from({ length: 9 }, (_, index) => motes[1].send(around({ x: 10, y: 0 }), `${index}`));
  expect(results.map((result) => result.reason)).toEqual([...Array(7).fill(undefined), 'queue-full', 'queue-full']);
  expect([motes[1].depth(), motes[1].counters.sendRefused]).toEqual([7, 2]);
  await testbed.settle();
  expect(testbed.deliveries.map(({ payload }) => payload)).toEqual(['0', '1', '2', '3', '4', '5', '6']);
});

test('a relay with a full queue pushes back, and the sender gets through later', async () => {
  const contextFor = ({ settings }) => ({ settings: { ...settings, maxQueue: settings.id === 2 ? 1 : 24 } });
  const { testbed, motes } = await openTestbed({ layout: line(3), range: 10, contextFor });
  for (const text of 'abcde') await testbed.send('1', around({ x: 20, y: 0 }), text);
  expect(await testbed.settle()).toBe(0);
  expect(motes[2].counters.refusedFull).toBeGreaterThan(0);
  expect(testbed.deliveries.map(({ payload }) => payload).sort()).toEqual([...'abcde']);
});

test('a source is held back before it would use a serial twice within two lifetimes', async () => {
  const mote = (await openTestbed({ layout: line(1), range: 10 })).motes[1];
  const results = Array.from({ length: 513 }, () => mote.send(EVERYWHERE, ''));
  expect(new Set(results.slice(0, 512).map(({ serial }) => serial)).size).toBe(512);
  expect(results[512]).toEqual({ ok: false, reason: 'rate-limit' });
});

test('a mote says so if it has no position, or nobody to hand a geocast to', () => {
  expect(loneMote({}).send(EVERYWHERE, 'hi')).toEqual({ ok: false, reason: 'no-position' });
  expect(loneMote(HERE).send(around({ x: 9, y: 9 }), 'hi')).toEqual({ ok: false, reason: 'no-neighbours' });
});

test.each([
  [{ id: 0 }, 'id must be from 1 to 16383, not 0'],
  [{ id: 16384 }, 'id must be from 1 to 16383, not 16384'],
  [{ id: 1.5 }, 'id must be whole, not 1.5'],
  [{ boot: undefined }, 'boot must be from 0'],
  [{ maxQueue: 65 }, 'maxQueue must be from 1 to 64'],
  [{ maxNeighbours: 41 }, 'maxNeighbours must be from 6 to 40'],
  [{ lifetimeFrames: 16001 }, 'lifetimeFrames must be from 50 to 16000'],
  [{ position: { x: 3277, y: 0 } }, 'steps from centre must be from -32767 to 32767, not 32770'],
])('the setting %j is refused', (settings, message) => {
  expect(() => loneMote(settings)).toThrow(message);
});

test.each([
  ['x'.repeat(129), {}, 'payload bytes must be from 0 to 128, not 129'],
  ['€', {}, 'payload must be a string of bytes'],
  [42, {}, 'payload must be a string of bytes'],
  ['hi', { algorithm: 'gpsr' }, 'algorithm must be one of sf,spg,sf+spg,sf+spg+g, not gpsr'],
  ['hi', { flood: 'some' }, 'flood must be one of planar,all, not some'],
])('sending %j with %j throws', (payload, options, message) => {
  expect(() => loneMote(HERE).send(EVERYWHERE, payload, options)).toThrow(message);
});

test('every byte value travels unchanged, and so does an empty payload', async () => {
  const { testbed, motes } = await openTestbed({ layout: line(3), range: 10 });
  const half = (first) => String.fromCharCode(...Array.from({ length: 128 }, (_, index) => first + index));
  const payloads = [half(0), half(128), ''];
  for (const payload of payloads) motes[1].send(around({ x: 20, y: 0 }), payload);
  await testbed.settle();
  expect(testbed.deliveries.map(({ payload }) => payload)).toEqual(payloads);
});

test('an application that throws, or answers from its listener, does not disturb routing', async () => {
  const errors = [];
  const app = (mote) => {
    mote.on('error', (error) => errors.push(error.message));
    mote.on('delivery', ({ payload }) => {
      if (payload === 'ping' && mote.settings.id === 3) mote.send(around({ x: 0, y: 0 }), 'pong');
      if (mote.settings.id === 2) throw new Error('oops');
    });
  };
  const { testbed } = await openTestbed({ layout: line(3), range: 10, app });
  await testbed.geocast('1', EVERYWHERE, 'ping');
  expect(testbed.deliveries.map(({ mote, payload }) => `${mote} ${payload}`)).toEqual([
    '1 ping',
    '2 ping',
    '3 ping',
    '1 pong',
  ]);
  expect(errors).toEqual(['oops']);
});
