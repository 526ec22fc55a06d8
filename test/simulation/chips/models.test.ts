import { bytesOf } from '../../../host-tools/simulation/chips/air';
import { NrfModel } from '../../../host-tools/simulation/chips/nrf';
import { Sx127xModel } from '../../../host-tools/simulation/chips/sx127x';
import { bench } from '../../firmware/radios/bench';

// A model that let a driver's mistakes pass would prove nothing, so here the mistakes are made on purpose.

describe('NRF', () => {
  const ADVERT = bytesOf('\x04\xff\x34\x12!');

  async function pair(senderFamily, listenerFamily = 'nrf52') {
    const makers = [senderFamily, listenerFamily].map((family) => (site) => ({ chip: new NrfModel(site, family) }));
    const { clock, stations } = await bench(makers);
    let reports = 0;
    stations[1].chip.sleep();
    stations[1].chip.setScan(() => reports++);
    const heardIn = (seconds) => {
      clock.run(100);
      reports = 0;
      clock.run(seconds * 1000);
      return reports;
    };
    return { nrf: stations[0].chip, heardIn, clock };
  }

  test.each([
    ['nrf52', 'nrf52', 1000 / 105],
    ['esp32-master', 'esp32-2v29', 1000 / 105],
    ['esp32-2v29', 'nrf52', 1000 / 35],
    ['nrf52', 'esp32-master', 500 / 105],
  ])('an advert of %s repeats until it is stopped, and %s hears %d a second', async (sender, listener, rate) => {
    const { nrf, heardIn } = await pair(sender, listener);
    nrf.setAdvertising(ADVERT, { interval: 100 });
    expect(heardIn(100) / 100 / rate).toBeCloseTo(1, 1);
    nrf.sleep();
    nrf.setAdvertising(ADVERT, {});
    expect(heardIn(10)).toBe(0);
  });

  test('an nRF52 refuses long and fast adverts, and directs those that are only not scannable', async () => {
    const { nrf, heardIn } = await pair('nrf52');
    expect(() => nrf.setAdvertising(new Uint8Array(32), {})).toThrow('32 bytes');
    nrf.setAdvertising(ADVERT, { scannable: false });
    expect(heardIn(10)).toBe(0);
    expect(() => nrf.setAdvertising(ADVERT, { connectable: false, interval: 20 })).toThrow('too short');
  });

  test('an ESP32 is always connectable, and advertises after a disconnection even when asleep', async () => {
    const { nrf, heardIn } = await pair('esp32-2v29');
    nrf.setAdvertising(ADVERT, { connectable: false, scannable: false });
    expect(() => nrf.wake()).toThrow('while advertising');
    expect([nrf.connectPhone(), heardIn(10)]).toEqual([true, 0]);
    nrf.sleep();
    expect([nrf.hasPhoneTheConsole, heardIn(10)]).toEqual([true, 0]);
    nrf.disconnectPhone();
    expect(heardIn(10)).toBeGreaterThan(0);
  });

  test('an ESP32 crashes when its services are replaced', async () => {
    const { nrf } = await pair('esp32-2v29');
    expect(() => nrf.setServices({ uart: false })).toThrow('crashed');
  });

  test.each([
    ["Espruino's default of 100 ms", undefined, 0.2, 0.45],
    ['10 ms', 10, 1, 1],
  ])('an nRF52 that scans in windows of %s sends only so many of its short adverts', async (_, window, least, most) => {
    const { nrf, heardIn, clock } = await pair('nrf52', 'esp32-2v29');
    nrf.sleep();
    nrf.setScan(() => {}, { window, interval: window });
    nrf.setAdvertising(ADVERT, { interval: 100, connectable: false, scannable: false });
    for (let advert = 0; advert < 100; advert++) {
      clock.after(200 + 201 * advert, () => nrf.wake());
      clock.after(232 + 201 * advert, () => nrf.sleep());
    }
    const share = heardIn(25) / 100;
    expect([share >= least, share <= most]).toEqual([true, true]);
  });
});

describe('SX127x', () => {
  const TO_LORA = ['\x81\x00', '\x81\x80', '\x89\x8c', '\x8e\x00'];
  const SEND = ['\x81\x81', '\x8d\x00', '\x80hi', '\xa2\x02', '\x81\x83'];

  async function pair() {
    const { clock, stations } = await bench(Array(2).fill((site) => ({ chip: new Sx127xModel(site) })));
    const [sender, receiver] = stations.map(({ chip }) => chip);
    const run = (chip, transactions) => {
      for (const bytes of transactions) chip.transfer(bytes);
      clock.run(200);
    };
    const onEdge = jest.fn();
    receiver.onInterrupt(onEdge);
    run(receiver, [...TO_LORA, '\x81\x85']);
    return { clock, sender, receiver, run, onEdge };
  }

  test('a packet raises DIO0 once, until its flag is cleared, and the next lies after it in the FIFO', async () => {
    const { sender, receiver, run, onEdge } = await pair();
    run(sender, [...TO_LORA, ...SEND]);
    run(sender, SEND);
    expect([onEdge.mock.calls.length, receiver.transfer('\x10....').slice(1)]).toEqual([1, '\x02\x00\x50\x02']);
    expect(receiver.transfer('\x00....').slice(1)).toBe('hihi');
    expect(sender.transfer('\x01.').slice(1)).toBe('\x81');
    receiver.transfer('\x92\xff');
    run(sender, SEND);
    expect(onEdge).toHaveBeenCalledTimes(2);
  });

  test.each([
    ['chooses LoRa outside sleep', ['\x81\x81', '\x89\x8c', '\x8e\x00']],
    ['leaves PA_BOOST off', [...TO_LORA, '\x89\x4f']],
    ['is on another frequency', [...TO_LORA, '\x86\xd9']],
    ['has another sync word', [...TO_LORA, '\xb9\x34']],
  ])('a sender that %s is not heard', async (_, setUp) => {
    const { sender, run, onEdge } = await pair();
    run(sender, [...setUp, ...SEND]);
    expect(onEdge).not.toHaveBeenCalled();
  });

  test('it knows what a driver has left out', async () => {
    const { sender, run } = await pair();
    run(sender, [...TO_LORA, '\x86\xd9']);
    expect(sender.omissions()).toEqual(['image calibration', 'erratum 2.3']);
  });

  test('the chip does not answer until 5 ms after a reset', async () => {
    const { clock, sender } = await pair();
    sender.holdInReset(true);
    sender.holdInReset(false);
    expect(sender.transfer('\x42.')[1]).toBe('\x00');
    clock.run(5);
    expect(sender.transfer('\x42.')[1]).toBe('\x12');
  });
});
