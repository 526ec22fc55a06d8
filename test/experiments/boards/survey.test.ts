import { readFileSync } from 'node:fs';
import { XMLValidator } from 'fast-xml-parser';
import { newLabel, Rig } from '../../../host-tools/experiments/boards/rig';
import { SURVEY_PROGRAM } from '../../../host-tools/experiments/survey/survey';
import { readLinks } from '../../../host-tools/formats/layout/read-links';
import { keepScannersListening, rehearsed } from '../../deploy/rehearsal/rehearsed';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { askEach, inLine, recordAir, rowsOf, STATE } from './site';

keepScannersListening();

const scratch = scratchFolder();
const NAMES = ['gate', '=1+1 <b>', 'weir'];

describeOnPtyBoards('a survey on the BLE driver', () => {
  let rehearsal, asFound;
  const survey = (folder, args, options = {}) =>
    geocast(['survey', rehearsal.file.path, '--out', scratch.path(folder), ...args], options);
  const linksIn = (folder) => rowsOf(scratch.path(`${folder}/links.csv`));

  beforeAll(async () => {
    rehearsal = await rehearsed(scratch, { range: 12, motes: inLine(NAMES) }, { speed: 30 });
    asFound = await askEach(rehearsal, STATE);
  });
  afterAll(() => rehearsal?.close());

  test('finds what the medium does to each direction, and leaves the boards as they were', async () => {
    const { medium } = rehearsal;
    const strengths = [[-51], [-62, -73], [-84]];
    medium.topology.forEach((reaches, from) => {
      reaches.sort((a, b) => a.to - b.to).forEach((reach, index) => (reach.rssiDbm = strengths[from][index]));
    });
    // Of each burst of four, the last probe does not get from the gate to its neighbour.
    medium.intercept = (packet, from) => (from === 0 && /\xff\xff[\w-]{4}\0/.test(packet) ? Infinity : 0);
    const { code, out, err } = await survey('whole', ['--probes', '16']);
    medium.intercept = undefined;

    expect([code, err]).toEqual([0, expect.stringContaining('100 % in')]);
    const middle = `'${NAMES[1]}`;
    expect(linksIn('whole').map(Object.values)).toEqual([
      ['gate', middle, '0.75', '-51', '16', '12'],
      ['gate', 'weir', '0', '', '16', '0'],
      [middle, 'gate', '1', '-62', '16', '16'],
      [middle, 'weir', '1', '-73', '16', '16'],
      ['weir', 'gate', '0', '', '16', '0'],
      ['weir', middle, '1', '-84', '16', '16'],
    ]);
    expect(out).toContain('Usable links join all 3 motes, in at most 2 hops');
    const map = readFileSync(scratch.path('whole/links.svg'), 'utf8');
    expect(XMLValidator.validate(map)).toBe(true);
    for (const text of ['=1+1 &lt;b&gt;', '75', '-84']) expect(map).toContain(`>${text}</text>`);
    expect(await askEach(rehearsal, STATE)).toEqual(asFound);
  });

  test('its link file drives a simulation, and is not replaced unasked', async () => {
    const links = scratch.path('whole/links.csv');
    const warn = jest.fn();
    expect(readLinks(links, warn)[0]).toMatchObject({ from: 'gate', to: NAMES[1], pdr: 0.75 });
    expect(warn).not.toHaveBeenCalled();
    const args = [
      '--links',
      links,
      '--simulate',
      '--loss',
      '0',
      '--region',
      '99',
      '--networks',
      '1',
      '--geocasts',
      '1',
    ];
    const { out } = await geocast(['compare', rehearsal.file.path, ...args, '--contenders', 'greedy', '--json']);
    expect(JSON.parse(out)[1].neighbours).toBeCloseTo(4 / 3);
    expect(await survey('whole', [])).toMatchObject({ code: 2, err: expect.stringContaining('links.csv exists') });
  });

  test('Ctrl-C keeps the bursts that are over', async () => {
    const interrupt = new AbortController();
    rehearsal.medium.intercept = (packet, from) => (from === 1 && packet.includes('\xff\xff') && interrupt.abort(), 0);
    const { code } = await survey('cut', ['--probes', '8'], { signal: interrupt.signal });
    rehearsal.medium.intercept = undefined;
    expect(code).toBe(1);
    expect(linksIn('cut').map(({ from, sent }) => [from, sent])).toEqual(Array(2).fill(['gate', '2']));
    rehearsal.clock.run(1000);
    expect(await askEach(rehearsal, STATE)).toEqual(asFound);
  });

  test('a board whose host has gone in mid-burst takes the instrument off by itself', async () => {
    const options = { signal: new AbortController().signal, onWarning: () => undefined };
    const rig = await Rig.open(rehearsal.file, SURVEY_PROGRAM, options);
    await rig.call(rig.motes[0], 'listenFor', newLabel());
    await rig.call(rig.motes[0], 'sendProbes', 30, 48);
    await Promise.all(rehearsal.standIns.map((standIn) => rehearsal.unplug(standIn)));
    await rig.close();
    rehearsal.clock.run(21_000 * rig.speed);
    for (const standIn of rehearsal.standIns) await rehearsal.plug(standIn);
    expect(await askEach(rehearsal, STATE)).toEqual(asFound);
    const send = ['send', rehearsal.file.path, '--from', 'gate', '--circle', '20,0,1', '--text', 'hi', '--json'];
    expect(JSON.parse((await geocast(send)).out).delivered).toEqual(['weir']);
  });

  test('a burst that a listener restarted in counts neither for nor against its link', async () => {
    let hasRestarted = false;
    rehearsal.medium.intercept = (packet, from) => {
      if (!hasRestarted && from === 1 && packet.includes('\xff\xff')) {
        hasRestarted = true;
        rehearsal.clock.after(0, () => rehearsal.standIns[2].powerCycle());
      }
      return 0;
    };
    const { code, err } = await survey('restart', ['--probes', '8', '--bytes', '8']);
    expect([code, err]).toEqual([1, expect.stringContaining('mote weir')]);
    const links = linksIn('restart');
    const spoilt = links.find(({ from, to }) => to === 'weir' && from !== 'gate');
    expect(Number(spoilt?.sent ?? 0)).toBeLessThan(8);
    expect(spoilt?.received).toBe(spoilt?.sent);
  });
});

describeOnPtyBoards('a survey on the LoRa driver', () => {
  test('keeps to the duty cycle, and foresees the wait', async () => {
    const speed = 1000;
    const document = { range: 12, network: { radio: 'lora', band: 'EU868' }, motes: inLine(['a', 'b'], 't-beam') };
    const rehearsal = await rehearsed(scratch, document, { name: 'lora', speed });
    try {
      rehearsal.medium.topology[0][0].rssiDbm = -97;
      const air = recordAir(rehearsal);
      // At 0.4 s a probe, this is more than the 36 s that the band allows in an hour.
      const args = ['--probes', '100', '--bytes', '255', '--out', scratch.path('lora-out')];
      const { code, err } = await geocast(['survey', rehearsal.file.path, ...args]);
      expect([code, err]).toEqual([0, expect.stringMatching(/about \d+ s left/)]);

      const own = air.filter(({ from }) => from === 0);
      const airtimeMs = (packets) => packets.reduce((total, packet) => total + packet.airtimeMs, 0);
      const hourFrom = ({ atMs }) => own.filter((other) => other.atMs >= atMs && other.atMs < atMs + 3_600_000);
      expect(airtimeMs(own)).toBeGreaterThan(36_000);
      expect(Math.max(...own.map((first) => airtimeMs(hourFrom(first))))).toBeLessThanOrEqual(36_000);
      const [link] = rowsOf(scratch.path('lora-out/links.csv'));
      expect(Number(link.pdr)).toBeGreaterThan(0.9);
      expect(Math.abs(Number(link.rssi) + 97)).toBeLessThanOrEqual(1);
    } finally {
      await rehearsal.close();
    }
  });
});

test.each([
  [[{ id: 1, board: 'puckjs', x: 0, y: 0, port: scratch.path('none') }], [], 'needs two motes'],
  [inLine(['a', 'b']), [], 'no mote has a "port"'],
  [inLine(['a', 'b']), ['--bytes', '256'], 'from 8 to 255'],
])('a survey of %j with %j is refused', async (motes, args, cause) => {
  const path = scratch.write('refused.json', JSON.stringify({ version: 1, motes }));
  expect(await geocast(['survey', path, ...args])).toMatchObject({ code: 2, err: expect.stringContaining(cause) });
});
