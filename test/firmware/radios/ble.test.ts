import { MAX_SENDERS } from '../../../firmware/radios/ble';
import { withChecksum } from '../../../host-tools/simulation/chips/air';
import { BLE_FAMILIES, NrfModel } from '../../../host-tools/simulation/chips/nrf';
import { seededRandom } from '../../../host-tools/simulation/random';
import { describeOnEspruino } from '../../support/conditions';
import { bench, ble, bleOnEspruino, bytes } from './bench';

const ESPRUINO = '\x90\x05';
const advert = (company, data) => `${String.fromCharCode(3 + data.length)}\xff${company}${data}`;
const fragment = (serial, indexByte, data) => advert(ESPRUINO, `\xd6${String.fromCharCode(serial, indexByte)}${data}`);
const from = (sender, data) => withChecksum(String(sender).padStart(6) + data);

test('the adverts are as documented, so that motes of any release understand each other', async () => {
  const { stations, wait } = await bench([ble('nrf52'), () => ({})]);
  const adverts = [];
  stations[1].site.antenna.listen((packet) => adverts.push(packet.slice(6, -4)));
  stations[0].send(bytes(30));
  wait(5);
  const serial = adverts[0].charCodeAt(5);
  const [first, last] = [fragment(serial, 0x00, bytes(24)), fragment(serial, 0x11, bytes(6, 24))];
  expect(first).toHaveLength(31);
  expect(adverts).toEqual([first, first, first, last, last, last]);
});

test.each(BLE_FAMILIES)('an ESP32 that listens half the time hears every frame from %s', async (family) => {
  const { stations, clock } = await bench([ble(family), ble('esp32-master')]);
  const frames = Array.from({ length: 300 }, (_, i) => bytes(60, i));
  for (const frame of frames) {
    stations[0].send(frame);
    clock.run(400.7);
  }
  expect(stations[1].heard.length).toBeGreaterThanOrEqual(297);
});

test.each([1, 2, 3])('an nRF52 that scans gets the air for each of %d copies, whenever it starts', async (copies) => {
  const { stations, clock } = await bench([ble('nrf52', { copies }), () => ({})]);
  const onAdvert = jest.fn();
  stations[1].site.antenna.listen(onAdvert);
  for (let frame = 0; frame < 100; frame++, clock.run(401)) stations[0].send(bytes(60));
  expect(onAdvert).toHaveBeenCalledTimes(100 * 3 * copies);
});

test.each([-40, 0, 4])('an nRF52 is set to %d dBm, whatever it had before', async (txPowerDbm) => {
  const setTxPower = jest.spyOn(NrfModel.prototype, 'setTxPower');
  await bench([ble('nrf52', { txPowerDbm })]);
  expect(setTxPower.mock.calls).toEqual([[txPowerDbm]]);
  setTxPower.mockRestore();
});

test('a sender that keeps sending is not the one that gives way to a new one', async () => {
  const { stations, medium } = await bench([ble('nrf52')]);
  const crowd = (first, count) => {
    for (let sender = first; sender < first + count; sender++) medium.inject(0, from(sender, fragment(0, 0, 'x')));
  };
  crowd(0, MAX_SENDERS);
  medium.inject(0, from(0, fragment(1, 0x00, 'kept')));
  crowd(100, MAX_SENDERS - 1);
  medium.inject(0, from(0, fragment(1, 0x11, ' whole')));
  medium.inject(0, from(1, fragment(0, 0x11, ' forgotten')));
  expect(stations[0].heard).toEqual(['kept whole']);
});

test('a turn waits for the end of a frame that is being heard, but not for ever', async () => {
  const { stations, clock, medium, wait } = await bench([ble('nrf52'), ble('nrf52')]);
  const heardAtTurn = [];
  const take = () => void heardAtTurn.push([...stations[1].heard]);
  stations[0].send(bytes(255));
  clock.run(50);
  stations[1].radio.requestTurn(take);
  wait(10);
  expect(heardAtTurn).toEqual([[bytes(255)]]);

  for (let serial = 0; serial < 200; serial++, clock.run(50)) {
    medium.inject(1, from(9, fragment(serial, 0x00, 'never finished')));
    if (serial === 1) stations[1].radio.requestTurn(take);
    if (serial === 20) expect(heardAtTurn).toHaveLength(1);
  }
  expect(heardAtTurn).toHaveLength(2);
});

test('a phone cannot connect to an nRF52, and silences an ESP32 only until its next advert', async () => {
  for (const family of BLE_FAMILIES) {
    const { stations, clock, wait } = await bench([ble(family), ble('nrf52')]);
    stations[0].send(bytes(100), 'after');
    clock.run(20);
    expect(stations[0].chip.connectPhone()).toBe(family !== 'nrf52');
    wait(10);
    expect(stations[1].heard).toEqual([bytes(100), 'after']);
  }
});

test('senders whose fragments interleave are kept apart', async () => {
  const { stations, wait } = await bench(Array(1 + MAX_SENDERS).fill(ble('nrf52')));
  const frames = stations.slice(1).map((station, i) => (station.send(bytes(90, i)), bytes(90, i)));
  wait(5);
  expect(stations[0].heard.sort()).toEqual(frames);
});

test('under loss, repeats and late adverts, a frame is whole or absent', async () => {
  const faults = { loss: 0.5, duplicate: 0.2, corrupt: 0.1, late: 0.2 };
  const { stations, wait } = await bench([ble('nrf52'), ble('nrf52')], faults);
  const frames = Array.from({ length: 200 }, (_, i) => bytes(30 + (i % 60), i));
  stations[0].send(...frames);
  wait(300);
  expect(stations[1].heard.length).toBeGreaterThan(40);
  expect(frames).toEqual(expect.arrayContaining(stations[1].heard));
});

test("other makers' adverts never reach JavaScript", async () => {
  const reports = jest.fn();
  const setScan = NrfModel.prototype.setScan;
  const spy = jest.spyOn(NrfModel.prototype, 'setScan').mockImplementation(function (_, options) {
    setScan.call(this, reports, options);
  });
  const { medium } = await bench([ble('nrf52')]);
  spy.mockRestore();
  medium.inject(0, from(1, advert('\x4c\x00', '\xd6\x01\x10beacon')));
  medium.inject(0, from(1, '\x02\x01\x06'));
  expect(reports).not.toHaveBeenCalled();
  medium.inject(0, from(1, fragment(1, 0x10, 'ours')));
  expect(reports).toHaveBeenCalledTimes(1);
});

function strangerTests(maker) {
  test("other Espruino boards' adverts, empty fragments and overlong frames give nothing", async () => {
    const { stations, medium, wait } = await bench([maker, (site) => ({ chip: new NrfModel(site, 'nrf52') })]);
    for (const data of ['', '{"t":21}', '\xd6', '\xd6\x01\x10']) medium.inject(0, from(1, advert(ESPRUINO, data)));
    // A frame whose middle is missing.
    medium.inject(0, from(3, fragment(1, 0x00, 'a')));
    medium.inject(0, from(3, fragment(1, 0x12, 'c')));
    for (let index = 0; index < 11; index++)
      medium.inject(0, from(2, fragment(7, index + (index === 10 ? 16 : 0), bytes(24))));
    wait(10);
    expect(stations[0].heard).toEqual([]);
    medium.inject(0, from(2, fragment(8, 0x10, 'fine')));
    wait(1);
    expect(stations[0].heard).toEqual(['fine']);
  });
}

describe('in Node', () => strangerTests(ble('nrf52')));

describeOnEspruino('on the interpreter', () => {
  strangerTests(bleOnEspruino('nrf52'));

  test('senders whose frames are finished take at most three variables each', async () => {
    const { stations, medium, wait } = await bench([bleOnEspruino('nrf52')]);
    const idle = stations[0].memory();
    for (let sender = 0; sender < 50; sender++) medium.inject(0, from(sender, fragment(200, 0x10, bytes(24))));
    wait(1);
    expect(stations[0].heard).toHaveLength(50);
    expect(stations[0].memory() - idle).toBeLessThanOrEqual(3 * MAX_SENDERS);
  });

  test('random fragments from ever new senders neither throw nor grow memory', async () => {
    const { stations, medium, wait } = await bench([bleOnEspruino('nrf52')]);
    const random = seededRandom(3);
    const below = (limit) => Math.floor(random() * limit);
    const usageAfterFlood = (first) => {
      for (let i = first; i < first + 600; i++) {
        medium.inject(0, from(i >> 2, fragment(below(2), below(256) & below(256) & 0xf3, bytes(below(25), i))));
        wait(0);
      }
      for (let sender = 0; sender < MAX_SENDERS; sender++)
        medium.inject(0, from(-sender - 1, fragment(first & 255, 0, 'x')));
      wait(1);
      return stations[0].memory();
    };
    const settled = usageAfterFlood(0);
    expect(usageAfterFlood(600)).toBeLessThanOrEqual(settled + 5);
    expect(stations[0].heard.length).toBeGreaterThan(10);
  });
});
