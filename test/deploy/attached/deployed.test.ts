import { readFileSync } from 'node:fs';
import { readTrace } from '../../../host-tools/formats/trace/reader';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards, until } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { rehearsed } from '../rehearsal/rehearsed';

const scratch = scratchFolder();
// A line, whose second mote has no console, and one mote out of range.
const NAMES = ['gate', 'relay', 'pump', 'weir', 'far'];
const APP = `export default (mote) => {
  mote.on('delivery', (delivery) => console.log(delivery.payload));
  mote.on('delivery', (delivery) => delivery.returnAddress && mote.reply(delivery, 'thanks'));
  global.fail = () => setTimeout(() => mote.on('delivery', () => { throw Error('sensor gone'); }), 0);
  global.alarm = () => mote.send({ x: 30, y: 0, radius: 1 }, 'water');
};`;

describeOnPtyBoards('a deployed testbed, on the BLE driver and a model of its chip', () => {
  let rehearsal, path;
  const write = (name, change = (mote) => mote) => {
    const { motes, ...rest } = JSON.parse(readFileSync(rehearsal.file.path, 'utf8'));
    const changed = motes.map((mote) => change(mote.id === 2 ? { ...mote, port: undefined } : mote));
    return scratch.write(`rehearsal/${name}`, JSON.stringify({ ...rest, motes: changed }));
  };
  beforeAll(async () => {
    const motes = [0, 10, 20, 30, 90].map((x, at) => ({ id: at + 1, name: NAMES[at], board: 'puckjs', x, y: 0 }));
    rehearsal = await rehearsed(scratch, {
      app: scratch.write('app.js', APP),
      range: 12,
      network: { polygons: true },
      motes,
    });
    path = write('field.json');
  });
  afterAll(() => rehearsal?.close());

  test('status shows each attached mote', async () => {
    const { code, out } = await geocast(['status', path]);
    expect(code).toBe(0);
    const lines = out.split('\n');
    expect(lines.slice(lines.findIndex((line) => line.startsWith('mote pump'))).slice(0, 6)).toEqual([
      expect.stringMatching(/^mote pump: puckjs, radio ble, image \w+, boot 1$/),
      '  position   20,0 m (configured)',
      expect.stringMatching(/^ {2}neighbours (?=.*relay \(planar\))(?=.*weir \(planar\))[^,]+,[^,]+$/),
      '  queue      empty',
      expect.stringMatching(/^ {2}counters .*beacons \d+/),
      expect.stringMatching(/^ {2}memory +\d+ of \d+ variables$/),
    ]);
    expect(out).toMatch(/not attached: relay$/);
  });

  test('status names a board that is on the wrong port, and fails', async () => {
    const swapped = write('swapped.json', (mote) => (mote.id === 1 ? { ...mote, id: 9 } : mote));
    const { code, out } = await geocast(['status', swapped, 'gate', 'weir', '--json']);
    expect(code).toBe(1);
    expect(JSON.parse(out).motes).toMatchObject([
      { id: 'gate', problems: [expect.stringContaining('has id 1, not 9')] },
      { id: 'weir', problems: [], position: { x: 30, y: 0 }, neighbours: [{ id: 'pump', linked: true }] },
    ]);
  });

  test('send gathers deliveries, even one whose line is lost, and its text stays text', async () => {
    const text = '");reset();//é\n~0000["delivery",1,{}] 0';
    const port = rehearsal.ports.get(rehearsal.standIn('weir'));
    const { write } = port;
    port.write = (line) => write(/^~\w+\["delivery"/.test(line) ? `${line.slice(0, 30)}\r\n` : line);
    const trace = scratch.path('send.jsonl');
    const { code, out } = await geocast([
      ...['send', path, '--from', 'gate', '--rect', '5,-1,35,1'],
      ...['--text', text, '--json', '--trace', trace],
    ]);
    port.write = write;
    expect(JSON.parse(out)).toMatchObject({
      inRegion: ['relay', 'pump', 'weir'],
      reachable: ['pump', 'weir'],
      delivered: ['pump', 'weir'],
      missed: [{ id: 'relay', why: expect.stringContaining('not attached') }],
      duplicates: 0,
      leftInQueues: 0,
    });
    expect(JSON.parse(out).frames).toBeGreaterThanOrEqual(3);
    expect(code).toBe(0);
    expect(readTrace(trace).events).toContainEqual(expect.objectContaining({ type: 'delivery', mote: 'weir', text }));
  });

  test('send fails, with the reason, when an attached mote in the region is missed', async () => {
    const { code, out } = await geocast(['send', path, '--from', 'far', '--circle', '0,0,1', '--text', 'hi']);
    expect({ code, out }).toEqual({
      code: 1,
      out: expect.stringMatching(/missed mote gate: .*refused.*no-neighbours/),
    });
  });

  test('send does not wait for a geocast that cannot leave its source', async () => {
    const { code, out, err } = await geocast(['send', path, '--from', 'far', '--rect', '25,-1,95,1', '--text', 'hi']);
    expect({ code, out, err }).toEqual({ code: 1, out: expect.stringContaining('reached 1 of 2'), err: '' });
  });

  test('send says that it waits for a mote without a console, until its timeout', async () => {
    const args = ['send', path, '--from', 'weir', '--rect', '25,-1,95,1', '--text', 'hi'];
    const { code, out, err } = await geocast([...args, '--timeout', '20']);
    expect({ code, out }).toEqual({ code: 1, out: expect.stringContaining('missed mote far') });
    // Without the timeout, it would be what is left of 100 frame times, which are 30 s.
    expect(err).toMatch(/^waiting (\d|1[01]) s for motes that the host cannot see/);
  });

  test('send takes a polygon, and gives the energy of each attached radio', async () => {
    const ring = [
      [15, -5],
      [35, -5],
      [35, 5],
      [25, 5],
      [25, -1],
      [15, -1],
      [15, -5],
    ];
    const region = scratch.write('hook.geojson', JSON.stringify({ type: 'Polygon', coordinates: [ring] }));
    const { code, out } = await geocast(['send', path, '--from', 'gate', '--region', region, '--text', 'hi', '--json']);
    const { delivered, energy } = JSON.parse(out);
    expect([code, delivered, Object.keys(energy).sort()]).toEqual([0, ['weir'], ['far', 'gate', 'pump', 'weir']]);
    // At 1 Mbit/s, an advert takes 0.2 to 0.4 ms on each of three channels.
    expect(energy.gate).toMatchObject({ chip: 'nrf52832', sendingMs: expect.any(Number) });
    expect(energy.gate.sendingMs).toBeGreaterThan(3 * 0.2);
    expect(energy.gate.sendingMs).toBeLessThan(energy.gate.listeningMs / 20);
  });

  test('send waits for a source that has just started', async () => {
    rehearsal.standIn('weir').powerCycle();
    const { code, out } = await geocast(['send', path, '--from', 'weir', '--circle', '20,0,1', '--text', 'hi']);
    expect({ code, out }).toEqual({ code: 0, out: expect.stringMatching(/reached 1 of 1[^]*waited/) });
  });

  test('a refusal fails even if no attached mote is in the region', async () => {
    const { code, out } = await geocast(['send', path, '--from', 'far', '--circle', '10,0,1', '--text', 'hi']);
    expect({ code, out }).toEqual({ code: 1, out: expect.stringContaining('refused to send: no-neighbours') });
  });

  test.each([
    [['--receipt'], /receipt needs the tree/],
    [['--from', 'relay'], /relay cannot send/],
    [['--from', 'nobody'], /no mote "nobody"/],
    [['--text', 'x'.repeat(200)], /200 bytes/],
  ])('send refuses bad input: %#', async (more, cause) => {
    const result = await geocast(['send', path, '--from', 'gate', '--circle', '0,0,1', '--text', 'hi', ...more]);
    expect(result).toMatchObject({ code: 2, err: expect.stringMatching(cause) });
  });

  test("monitor streams and records an application's geocast, and a reboot", async () => {
    const [lines, stop, trace] = [[], new AbortController(), scratch.path('monitor.jsonl')];
    const seen = (pattern) => until(() => lines.some((line) => pattern.test(line)), pattern);
    const run = geocast(['monitor', path, '--trace', trace], {
      signal: stop.signal,
      onLine: (line) => lines.push(line),
    });
    try {
      await seen(/watching 4 of 5 motes/);
      rehearsal.standIn('pump').type('\x10alarm()\n');
      await seen(/mote weir +print +water/);
      rehearsal.standIn('far').powerCycle();
      await seen(/mote far +power +on/);
    } finally {
      stop.abort();
    }
    expect((await run).code).toBe(0);
    const { header, events } = readTrace(trace);
    expect(header).toMatchObject({ sites: NAMES.map((id) => ({ id })) });
    expect(events).toContainEqual(expect.objectContaining({ mote: 'gate', type: 'neighbours', linked: ['relay'] }));
    const geocasts = events.filter((event) => 'geocast' in event);
    expect(geocasts.filter(({ mote }) => mote === 'pump').slice(0, 3)).toMatchObject([
      { mote: 'pump', type: 'send', text: 'water', inRegion: ['weir'] },
      { mote: 'pump', type: 'decision', outcome: 'started', queue: [{ peer: 'weir', kind: 'greedy' }] },
      { mote: 'pump', type: 'frame', messages: [{ peer: 'weir', kind: 'greedy' }] },
    ]);
    expect(geocasts.filter(({ type }) => type === 'delivery')).toMatchObject([{ mote: 'weir', text: 'water' }]);

    const recorded = readFileSync(trace, 'utf8');
    expect(await geocast(['monitor', path, '--trace', trace])).toMatchObject({ code: 2 });
    expect(readFileSync(trace, 'utf8')).toBe(recorded);
  });

  test("send shows a reply, and names the line of an application's error", async () => {
    rehearsal.standIn('weir').type('\x10fail()\n');
    const trace = scratch.path('reply.jsonl');
    const args = ['--from', 'pump', '--circle', '30,0,1', '--text', 'hi', '--return-address', '--trace', trace];
    expect(await geocast(['send', path, ...args])).toMatchObject({
      code: 1,
      out: expect.stringMatching(/application of mote weir threw: .*app\.js:4: Error: sensor gone/),
    });
    expect(readTrace(trace).events).toContainEqual(
      expect.objectContaining({ type: 'send', mote: 'weir', text: 'thanks' }),
    );
  });
});
