import { textOf } from '../../../host-tools/simulation/chips/air';
import { Sx1262Model } from '../../../host-tools/simulation/chips/sx1262';
import { bench, lora } from '../../firmware/radios/bench';

// The data sheet's sequence, typed apart from the driver, for 868.3 MHz at SF7 and 125 kHz. Each step is then spoilt.
const STEPS = {
  tcxo: '97 02 00 01 40',
  calibration: '89 7f',
  modem: '8a 01',
  frequency: '86 36 44 cc cd',
  modulation: '8b 07 04 01 00',
  packet: '8c 00 08 00 02 01 00',
  amplifier: '95 04 07 00 01',
  power: '8e 0e 04',
  antennaSwitch: '9d 01',
  interrupts: '08 00 03 00 03 00 00 00 00',
  payload: '0e 00 68 69',
  start: '83 00 00 00',
};
const fromHex = (hex) => textOf(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

async function run(changes, { waitsForBusy = true, isReceiverConnected = true } = {}) {
  const sx1262 = (site) => ({ chip: new Sx1262Model(site, isReceiverConnected) });
  const { clock, stations } = await bench([lora({ band: 'EU868' }), sx1262]);
  const [sx127x, { chip }] = stations;
  const ask = (hex) => {
    while (waitsForBusy && chip.isBusy()) clock.run(1);
    return chip.transfer(fromHex(hex));
  };
  Object.values({ ...STEPS, ...changes })
    .filter(Boolean)
    .forEach(ask);
  clock.run(200);
  return { clock, sx127x, chip, ask };
}

test('an SX127x hears it, and DIO1 stays high until the flag is cleared', async () => {
  const { sx127x, chip, ask } = await run({});
  expect([sx127x.heard, chip.isInterruptHigh, ask('12 00 00 00').slice(2)]).toEqual([['hi'], true, '\0\x01']);
  ask('02 00 01');
  expect(chip.isInterruptHigh).toBe(false);
  expect(chip.omissions()).toEqual(['image calibration', 'limitation 15.2']);
});

test.each([
  ['leaves the TCXO off', { tcxo: '' }],
  ['gives the TCXO another voltage', { tcxo: '97 00 00 01 40' }],
  ['does not calibrate again', { calibration: '' }],
  ['does not choose LoRa', { modem: '' }],
  ['leaves the antenna switch alone', { antennaSwitch: '' }],
  ['sets the amplifier up as an SX1261', { amplifier: '95 04 00 01 01' }],
  ['inverts I and Q', { packet: '8c 00 08 00 02 01 01' }],
  ["has LoRaWAN's sync word", { power: '0d 07 40 34 44' }],
])('a driver that %s is not heard', async (_, changes) => expect((await run(changes)).sx127x.heard).toEqual([]));

test('a driver that does not wait for BUSY is not heard', async () => {
  expect((await run({}, { waitsForBusy: false })).sx127x.heard).toEqual([]);
});

test.each([true, false])('it hears an SX127x only if its receiver is connected: %s', async (isReceiverConnected) => {
  const { clock, sx127x, ask } = await run({ payload: '', start: '82 ff ff ff' }, { isReceiverConnected });
  sx127x.send('ho');
  clock.run(200);
  expect(ask('1e 00 00 00 00').slice(3)).toBe(isReceiverConnected ? 'ho' : '\0\0');
});
