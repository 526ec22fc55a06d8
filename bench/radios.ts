// The figures of docs/radios.md: `node dist/bench/radios.js delivery LAYOUT`, `copies LAYOUT`, `adverts` or `gps LOG`.
import { InputError, messageOf } from '../host-tools/errors';
import { readLayout } from '../host-tools/formats/layout/read-layout';
import type { MediumFaults } from '../host-tools/simulation/medium';
import type { GeocastReport } from '../host-tools/simulation/report';
import { Testbed } from '../host-tools/simulation/testbed';
import { motesWithRadio, type RadioModelOptions } from '../host-tools/simulation/chips/kinds';
import { adverts, gps } from './radios/processor';
import { printHeading, printRow } from './radios/table';

// For the Intel Lab's layout: from one corner to the opposite one.
const RANGE = 8;
const SOURCE = '16';
const REGION = { x: 32, y: 24, radius: 10 };
const SEEDS = 20;

type RadioCase = [name: string, radio: 'ble' | 'lora', options: RadioModelOptions];
type ChannelCase = [name: string, faults: MediumFaults];

const RADIOS: RadioCase[] = [
  ['BLE, families mixed', 'ble', {}],
  ['BLE, all ESP32 master', 'ble', { family: 'esp32-master' }],
  ['BLE, all nRF52', 'ble', { family: 'nrf52', copies: 2 }],
  ['LoRa EU868, SF7', 'lora', {}],
  ['LoRa EU868, SF7, SX1262', 'lora', { chip: 'sx1262' }],
  ['LoRa EU868, SF12', 'lora', { spreadingFactor: 12 }],
  ['LoRa US915, SF7', 'lora', { band: 'US915' }],
];
const COPIES = [1, 2].map((copies): RadioCase => [`nRF52, copies: ${copies}`, 'ble', { family: 'nrf52', copies }]);
const CHANNELS: ChannelCase[] = [
  ['clear', {}],
  ['collisions, 10 % loss', { collisions: true, loss: 0.1 }],
];
const POOR_CHANNEL: ChannelCase = ['collisions, 30 % loss', { collisions: true, loss: 0.3 }];

async function delivery(layoutPath: string, radios: RadioCase[], channels: ChannelCase[]): Promise<void> {
  const layout = readLayout(layoutPath);
  printHeading('Radio', 'Channel', 'Targets reached', 'Duplicates', 'Mean frames', 'Mean latency (s)');
  for (const [radioName, radio, options] of radios) {
    for (const [channelName, faults] of channels) {
      const reports: GeocastReport[] = [];
      for (let seed = 1; seed <= SEEDS; seed++) {
        const kind = motesWithRadio('virtual', radio, options);
        const testbed = await Testbed.start({ layout, range: RANGE, faults, seed, kind });
        await testbed.discover();
        reports.push(await testbed.geocast(SOURCE, REGION, 'flood warning'));
        await testbed.close();
      }
      const total = (of: (report: GeocastReport) => number): number => reports.reduce((sum, one) => sum + of(one), 0);
      printRow(
        radioName,
        channelName,
        `${total((report) => report.delivered.length)} of ${total((report) => report.reachable.length)}`,
        total((report) => report.duplicates),
        Math.round(total((report) => report.frames) / SEEDS),
        (total((report) => report.latencyMs) / SEEDS / 1000).toFixed(1),
      );
    }
  }
}

async function main([what, path]: string[]): Promise<void> {
  if (what === 'adverts') return adverts();
  if (what === 'gps' && path) return gps(path);
  if (what === 'delivery' && path) return delivery(path, RADIOS, CHANNELS);
  if (what === 'copies' && path) return delivery(path, COPIES, [...CHANNELS, POOR_CHANNEL]);
  throw new InputError('give "delivery LAYOUT", "copies LAYOUT", "adverts" or "gps LOG"');
}

main(process.argv.slice(2)).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = error instanceof InputError ? 2 : 1;
});
