import { timeOnAirMs } from '../../../firmware/radios/lora-airtime';
import { LORA_BANDS, loraChannel } from '../../../firmware/radios/lora-bands';
import { describeOnEspruino } from '../../support/conditions';
import { bench, bytes, lora, LORA_CHIPS, loraOnEspruino } from './bench';

const EU868 = { band: 'EU868' };
const CHIPS = Object.keys(LORA_CHIPS);
const HOUR_MS = 3_600_000;

// The figures are what Semtech's own SX1276 driver (LoRaMac-node) computes from the data sheet's formula.
test.each([
  ['EU868', 7, 13, 46.336],
  ['EU868', 7, 64, 118.016],
  ['EU868', 7, 255, 399.616],
  ['EU868', 9, 13, 164.864],
  ['EU868', 10, 24, 370.688],
  ['EU868', 11, 64, 1560.576],
  ['EU868', 12, 64, 2793.472],
  ['EU868', 12, 1, 827.392],
  ['US915', 8, 13, 20.608],
  ['US915', 12, 64, 616.448],
])('%s at SF%d: %d bytes are on the air for %f ms', async (band, spreadingFactor, length, airtimeMs) => {
  const settings = { band, spreadingFactor };
  const { stations, wait } = await bench([lora(settings), lora(settings, 'sx1262')]);
  for (const station of stations) {
    station.send(bytes(length));
    wait(10);
  }
  expect(timeOnAirMs(loraChannel(settings), length)).toBeCloseTo(airtimeMs, 6);
  for (const { sent, heard } of stations) {
    expect(sent).toMatchObject([{ airtimeMs: expect.closeTo(airtimeMs, 6), spreadingFactor }]);
    expect(heard).toEqual([bytes(length)]);
  }
});

describe.each(CHIPS)('an %s', (chip) => {
  test.each(LORA_BANDS)('$name: sends on its channel at its power, and no other band hears it', async (band) => {
    const others = LORA_BANDS.map(({ name }) => lora({ band: name }));
    const { stations, wait } = await bench([lora({ band: band.name }, chip), ...others]);
    stations[0].send('hello');
    wait(5);
    const { megahertz, bandwidthKhz, powerDbm } = band;
    expect(stations[0].sent).toMatchObject([{ megahertz: expect.closeTo(megahertz, 4), bandwidthKhz, powerDbm }]);
    expect(stations.slice(1).map(({ heard }) => heard.length)).toEqual(LORA_BANDS.map((it) => Number(it === band)));
  });

  test.each(LORA_BANDS)('$name: is calibrated for the channel, with the cures for its errata', async ({ name }) => {
    expect((await bench([lora({ band: name }, chip)])).stations[0].chip.omissions()).toEqual([]);
  });

  test("sends at any power from its own least to the band's limit, and at no other", async () => {
    const least = { sx127x: 2, sx1262: -9 }[chip];
    for (let txPowerDbm = least; txPowerDbm <= 14; txPowerDbm++) {
      const { stations, wait } = await bench([lora({ ...EU868, txPowerDbm }, chip)]);
      stations[0].send('hello');
      wait(2);
      expect(stations[0].sent).toMatchObject([{ powerDbm: txPowerDbm }]);
    }
    await expect(bench([lora({ ...EU868, txPowerDbm: least - 1 }, chip)])).rejects.toThrow(`${least} dBm or more`);
    await expect(bench([lora({ ...EU868, txPowerDbm: 15 }, chip)])).rejects.toThrow('EU868 allows at most 14 dBm');
  });
});

test("AS923 stays within Japan's 20 mW", () => {
  expect(10 ** (loraChannel({ band: 'AS923' }).powerDbm / 10)).toBeLessThanOrEqual(20);
});

test.each([
  [0x11, undefined],
  [0x12, undefined],
  [0x13, undefined],
  [0x22, expect.stringContaining('no SX127x')],
])("a chip of version %d is an SX127x, unless that is the SX1272's", async (version, fault) => {
  expect((await bench([lora(EU868, 'sx127x', version)])).stations[0].faults).toEqual([fault]);
});

test('the band must be named, and the spreading factor must exist', () => {
  for (const settings of [undefined, {}, { band: 'EU' }]) expect(() => loraChannel(settings)).toThrow(/band: EU868, /);
  for (const spreadingFactor of [0, 6, 13, 7.5, '7', NaN]) {
    expect(() => loraChannel({ ...EU868, spreadingFactor })).toThrow('7 to 12');
  }
});

test.each([
  ['EU868', 7, 36_000],
  ['EU868', 12, 36_000],
  ['EU869', 9, 360_000],
])('%s at SF%d: a mote that never stops sends at most %d ms in any hour', async (band, spreadingFactor, limitMs) => {
  const { stations, clock } = await bench([lora({ band, spreadingFactor })]);
  // However long it has been quiet before.
  clock.run(5 * HOUR_MS);
  stations[0].send(...Array.from({ length: 2000 }, (_, i) => bytes(1 + ((i * 97) % 255))));
  clock.run(3 * HOUR_MS);
  const { sent } = stations[0];
  const sentInHourFrom = (startMs) =>
    sent.reduce((sum, { atMs, airtimeMs }) => sum + (atMs >= startMs && atMs < startMs + HOUR_MS ? airtimeMs : 0), 0);
  const busiestMs = Math.max(...sent.map(({ atMs }) => sentInHourFrom(atMs)));
  expect(busiestMs).toBeLessThanOrEqual(limitMs);
  expect(busiestMs).toBeGreaterThan(0.7 * limitMs);
  expect(sentInHourFrom(7 * HOUR_MS)).toBeGreaterThan(0.45 * limitMs);
});

describe.each(CHIPS)('listen before talk, on an %s', (chip) => {
  test('a mote takes its frame only after the packet in the air has ended and been handed over', async () => {
    const { stations, wait } = await bench([lora(EU868, chip), lora(EU868, chip), lora(EU868, chip)], {
      collisions: true,
    });
    stations[0].send(bytes(255));
    wait(0.5);
    stations[1].radio.requestTurn(
      () => `heard ${stations[1].heard.length}`,
      () => {},
    );
    wait(10);
    expect(stations[2].heard).toEqual([bytes(255), 'heard 1']);
  });

  test('a mote waits for a signal that is not LoRa', async () => {
    const { stations, wait } = await bench([lora(EU868, chip)]);
    stations[0].chip.interferenceDbm = -70;
    const progress = stations[0].send('hello');
    wait(100);
    expect(stations[0].sent).toEqual([]);
    stations[0].chip.interferenceDbm = -100;
    wait(3);
    expect(progress.done).toBe(1);
  });
});

describe.each(CHIPS)('faults of an %s', (chip) => {
  test('a packet with a bad CRC is dropped, and the next is heard', async () => {
    const { stations, medium, wait } = await bench([lora(EU868, chip), lora(EU868, chip)], { corrupt: 1 });
    stations[0].send(...Array(20).fill(bytes(64)));
    wait(30);
    medium.faults.corrupt = 0;
    stations[0].send('intact');
    wait(2);
    expect(stations[1].heard).toEqual(['intact']);
  });

  test.each([
    ['while idle', 5, ['first', 'second']],
    ['while sending', 0.02, ['second']],
  ])('a dip in power %s is mended', async (_, frames, expected) => {
    const { stations, wait } = await bench([lora(EU868, chip), lora(EU868, chip)]);
    const first = stations[0].send('first');
    wait(frames);
    stations[0].chip.restoreDefaults();
    wait(5);
    stations[0].send('second');
    wait(5);
    expect([first.done, stations[1].heard]).toEqual([1, expected]);
  });

  test('a packet whose interrupt was lost is picked up at the next turn', async () => {
    const { stations, wait } = await bench([lora(EU868, chip), lora(EU868, chip)]);
    stations[1].chip.onInterrupt(undefined);
    stations[0].send('hello');
    wait(5);
    expect(stations[1].heard).toEqual([]);
    const progress = stations[1].send('beacon');
    wait(5);
    expect([stations[1].heard, progress.done]).toEqual([['hello'], 1]);
  });

  test('an absent chip is reported, and used once it answers', async () => {
    let transfer;
    const unplugged = (site, platform) => {
      const station = lora(EU868, chip)(site, platform);
      transfer = jest.spyOn(station.chip, 'transfer').mockImplementation((sent) => '\xff'.repeat(sent.length));
      return station;
    };
    const { stations, clock } = await bench([unplugged, lora(EU868, chip)]);
    stations[0].send('hello');
    clock.run(1000);
    expect([stations[0].faults, stations[1].heard]).toEqual([
      [expect.stringMatching(new RegExp(`no ${chip}`, 'i'))],
      [],
    ]);
    transfer.mockRestore();
    clock.run(11_000);
    expect([stations[0].faults.length, stations[0].faults[1], stations[1].heard]).toEqual([2, undefined, ['hello']]);
  });
});

describeOnEspruino("the T-Beam's power rails, on the interpreter", () => {
  test.each(['axp192', 'axp2101'])('an %s feeds the radio and the GPS, and still the processor', async (powerChip) => {
    const { stations, wait } = await bench([loraOnEspruino(EU868, 't-beam-sx1262', powerChip), lora(EU868)]);
    stations[0].send('hello');
    wait(5);
    expect(stations[0].axp.rails()).toEqual({ processorOn: true, radioMillivolts: 3300, gpsMillivolts: 3300 });
    expect([stations[0].faults, stations[1].heard]).toEqual([[undefined], ['hello']]);
  });
});
