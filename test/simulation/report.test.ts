import { parseTrace } from '../../host-tools/formats/trace/reader';
import { traceHeader, traceLine } from '../../host-tools/formats/trace/writer';
import { motesWithRadio } from '../../host-tools/simulation/chips/kinds';
import { boardRadioUse, radioUse } from '../../host-tools/simulation/energy';
import { Testbed } from '../../host-tools/simulation/testbed';
import { virtualMotes } from '../../host-tools/simulation/virtual-mote';
import { around, EVERYWHERE, line, openTestbed } from '../support/networks';

const SECOND = around({ x: 10, y: 0 });
const throwing = (mote) =>
  mote.on('delivery', () => {
    throw new RangeError('too wet');
  });

describe('what an application throws', () => {
  test('is in one report, with its mote and its file, and ends nothing', async () => {
    const { testbed } = await openTestbed({ layout: line(2), range: 10, app: throwing });
    await testbed.send('1', SECOND, 'earlier');
    const { errors } = await testbed.geocast('1', SECOND, 'hi');
    expect(errors).toMatchObject([{ mote: '2', message: 'RangeError: too wet', file: __filename, count: 2 }]);
    expect((await testbed.geocast('1', around({ x: 5, y: 0 }), 'hi')).errors).toBeUndefined();
    expect(testbed.errors).toHaveLength(2);
  });

  test('ends the run if the caller asks for that', async () => {
    const { testbed } = await openTestbed({ layout: line(2), range: 10, app: throwing, failOnAppError: true });
    await expect(testbed.geocast('1', SECOND, 'hi')).rejects.toThrow(/mote 2 threw .*report\.test\.ts:\d+: .*too wet/);
  });
});

test('a return address reaches the receiver, and takes its bytes from a payload that is short of room', async () => {
  const { testbed } = await openTestbed({ layout: line(2), range: 10, settings: { maxNeighbours: 40 } });
  await testbed.geocast('2', around({ x: 0, y: 0 }), 'x'.repeat(57), { returnAddress: true });
  expect(testbed.deliveries).toMatchObject([{ mote: '1', returnAddress: { x: 10, y: 0 } }]);
  await expect(testbed.send('1', SECOND, 'x'.repeat(58), { returnAddress: true })).rejects.toThrow(
    /at most 57 beside this return address/,
  );
});

describe('energy', () => {
  test('is time times current', () => {
    // A quarter of an hour at 100 mA, and three quarters at 10 mA.
    const currents = { chip: 'x', sendMa: 100, listenMa: 10, channels: 3 };
    expect(radioUse(currents, 300_000, 3_600_000)).toMatchObject({ listeningMs: 2_700_000, chargeMah: 32.5 });
  });

  test('adds up to the bytes on the air and to the time that each mote was on', async () => {
    const { testbed } = await openTestbed({ layout: line(4), range: 10 });
    await testbed.kill('4');
    const startMs = testbed.clock.now();
    const { energy, frames, bytes, beacons } = await testbed.geocast('1', EVERYWHERE, 'hi');
    // The mock radio sends 20 bytes a millisecond, and 16 more with each frame.
    const airtimeMs = (bytes + beacons.bytes + 16 * (frames + beacons.frames)) / 20;
    expect(Object.values(energy).reduce((sum, { sendingMs }) => sum + sendingMs, 0)).toBeCloseTo(airtimeMs);
    expect(energy[2].sendingMs + energy[2].listeningMs).toBeCloseTo(testbed.clock.now() - startMs);
    expect(energy[4]).toMatchObject({ sendingMs: 0, listeningMs: 0, chargeMah: 0 });
  });

  test.each([
    ['ble', 'puckjs', { family: 'nrf52' }],
    ['lora', 't-beam', {}],
  ])(
    'of a %s board, from the lengths of its frames, is what the model of its chip spends',
    async (radio, board, more) => {
      const lengths = [];
      const modelled = motesWithRadio('virtual', radio, more);
      const start = (context) => {
        const onFrameSent = (frame) => (context.name === '1' && lengths.push(frame.length), context.onFrameSent(frame));
        return modelled.start({ ...context, onFrameSent });
      };
      const testbed = await Testbed.start({ layout: line(2), range: 10, kind: { ...modelled, start } });
      await testbed.discover();
      lengths.length = 0;
      const startMs = testbed.clock.now();
      const { energy } = await testbed.geocast('1', SECOND, 'hi');
      const network = { radio, lora: { band: 'EU868' } };
      expect(energy[1].sendingMs).toBeGreaterThan(0);
      expect(boardRadioUse(board, network, lengths, testbed.clock.now() - startMs)).toEqual(energy[1]);
    },
  );
});

test('resources are the worst of all boots, for the motes that measure them', async () => {
  const plain = virtualMotes();
  const byBoot = [
    { peakVariables: 900, peakStackBytes: 10, longestJobMs: 7, load: 0.1, errorFlags: ['LOW_MEMORY'] },
    { peakVariables: 800, peakStackBytes: 20, longestJobMs: 5, load: 0.2, errorFlags: [] },
  ];
  const start = async (context) => ({
    ...(await plain.start(context)),
    resources: () => byBoot[context.settings.boot - 1],
  });
  const kind = ({ id }) => (id === '2' ? { ...plain, start } : plain);
  const testbed = await Testbed.start({ layout: line(2), range: 10, kind });
  await testbed.reboot('2');
  expect((await testbed.geocast('1', SECOND, 'hi')).resources).toEqual({
    2: { peakVariables: 900, peakStackBytes: 20, longestJobMs: 7, load: 0.2, errorFlags: ['LOW_MEMORY'] },
  });
});

test('a trace has who heard each packet, and opens as it was written', async () => {
  const events = [];
  const layout = line(3);
  const options = { layout, range: 10, faults: { collisions: true }, settings: { polygons: true }, app: throwing };
  const { testbed } = await openTestbed({ ...options, onTrace: (event) => events.push(event) });
  expect(events.filter(({ type }) => type === 'packet')).toEqual([]);
  await testbed.geocast('2', { corners: [-1, 1, 1].map((x, index) => ({ x, y: index - 1 })) }, 'hi');
  const frame = events.find(({ type }) => type === 'frame');
  const packet = events.find(({ type }) => type === 'packet');
  expect(packet).toMatchObject({ mote: '2', airtimeMs: (frame.bytes + 16) / 20, heard: ['1', '3'], collided: [] });
  expect(packet.atMs - packet.airtimeMs).toBeCloseTo(frame.atMs);

  // The two ends cannot hear each other.
  for (const index of [0, 2]) testbed.medium.antenna(index).transmit('noise', 1);
  await testbed.advance(1);
  expect(events.at(-1)).toMatchObject({ type: 'packet', mote: '3', heard: [], collided: ['2'] });

  await testbed.move('3', { x: 15, y: 5, z: 1 });
  await testbed.replace('3');
  expect(events.map(({ type }) => type)).toEqual(expect.arrayContaining(['error', 'move', 'power']));
  expect(parseTrace([traceHeader(layout), ...events].map(traceLine).join(''), 't').events).toEqual(events);
});
