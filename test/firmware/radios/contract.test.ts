import { MAX_FRAME_BYTES } from '../../../firmware/radios/radio';
import { MOCK_FRAME_MS, mockRadio } from '../../../host-tools/simulation/mock-radio';
import { describeOnEspruino } from '../../support/conditions';
import { bench, ble, bleOnEspruino, bytes, lora, loraOnEspruino } from './bench';

/** The promises of firmware/radios/radio.ts, between two radios on a clear channel. */
function radioContract(...makers) {
  let a, b, clock, wait;
  beforeEach(async () => {
    const made = await bench(makers);
    ({ clock, wait } = made);
    [a, b] = made.stations;
  });

  test('both state the same whole frame time, and a frame of 64 bytes takes about that', () => {
    let takenAt, heardAt;
    b.radio.listen(() => (heardAt = clock.now()));
    a.radio.requestTurn(
      () => ((takenAt = clock.now()), bytes(64)),
      () => {},
    );
    wait(5);
    expect(Number.isInteger(a.radio.frameMs)).toBe(true);
    expect(b.radio.frameMs).toBe(a.radio.frameMs);
    expect((heardAt - takenAt) / a.radio.frameMs).toBeGreaterThan(0.5);
    expect((heardAt - takenAt) / a.radio.frameMs).toBeLessThan(1.2);
  });

  test('frames of any length and any bytes go both ways, and never come back', () => {
    const frames = [1, 2, 23, 24, 25, 48, 49, 64, 129, 240, MAX_FRAME_BYTES].map((length) =>
      bytes(length, 256 - length),
    );
    const sent = [...frames, '\0', '\0', bytes(MAX_FRAME_BYTES)];
    const progress = a.send(...sent);
    wait(40);
    expect([progress.done, a.heard, b.heard]).toEqual([sent.length, [], sent]);
    b.send(...frames);
    wait(40);
    expect([a.heard, b.heard]).toEqual([frames, sent]);
  });

  test('a turn takes once, is done once and later, and the radio then hears the answer', () => {
    const take = jest.fn(() => 'question');
    const done = jest.fn(() => b.send('answer'));
    a.radio.requestTurn(take, done);
    expect(done).not.toHaveBeenCalled();
    wait(50);
    expect([take.mock.calls.length, done.mock.calls.length, a.heard]).toEqual([1, 1, ['answer']]);
  });

  test('a turn without a frame is over at once, and the next one works', () => {
    const take = jest.fn();
    const done = jest.fn();
    a.radio.requestTurn(take, done);
    wait(5);
    a.send('next');
    wait(5);
    expect([take.mock.calls.length, done.mock.calls.length, b.heard]).toEqual([1, 0, ['next']]);
  });

  test('the air is quiet between turns', () => {
    a.send('once');
    wait(5);
    const onPacket = jest.fn();
    b.site.antenna.listen(onPacket);
    wait(50);
    expect(onPacket).not.toHaveBeenCalled();
  });

  test.each([0, 0.5])(
    'a radio that is closed %d frame times into a turn is silent until it listens again',
    (frames) => {
      const progress = a.send(bytes(100));
      if (frames) wait(frames);
      a.radio.close();
      b.send('unheard');
      wait(10);
      expect([progress.done, a.heard]).toEqual([0, []]);
      a.listen();
      a.send('back');
      wait(5);
      b.send('welcome');
      wait(5);
      expect([progress.done, a.heard, b.heard.at(-1)]).toEqual([0, ['welcome'], 'back']);
    },
  );
}

const EU868 = { band: 'EU868' };
const mock = (site) => ({ radio: mockRadio({ ...site, frameMs: MOCK_FRAME_MS }) });

describe("the testbed's mock radio", () => radioContract(mock, mock));
describe('BLE, nRF52 and nRF52', () => radioContract(ble('nrf52'), ble('nrf52')));
describe('BLE, nRF52 and ESP32 master', () => radioContract(ble('nrf52'), ble('esp32-master')));
describe('BLE, ESP32 2v29 and nRF52', () => radioContract(ble('esp32-2v29'), ble('nrf52')));
describe('BLE, ESP32 master and 2v29', () => radioContract(ble('esp32-master'), ble('esp32-2v29')));
describe('LoRa, EU868', () => radioContract(lora(EU868), lora(EU868)));
describe('LoRa, SX1262 and SX127x', () => radioContract(lora(EU868, 'sx1262'), lora(EU868)));
describe('LoRa, SX127x and SX1262', () => radioContract(lora(EU868), lora(EU868, 'sx1262')));
describe('LoRa, US915 at SF12', () => {
  const settings = { band: 'US915', spreadingFactor: 12 };
  radioContract(lora(settings, 'sx1262'), lora(settings));
});

describeOnEspruino('minified, on the interpreter, opposite a driver in Node', () => {
  describe('BLE', () => radioContract(bleOnEspruino('esp32-2v29'), ble('nrf52')));
  describe.each(['t-beam', 'xiao-sx1262'])('LoRa on a %s', (board) =>
    radioContract(loraOnEspruino(EU868, board), lora(EU868)),
  );
});
