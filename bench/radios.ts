// The radio figures of docs/results.md: `node dist/bench/radios.js delivery LAYOUT`, or `instructions`.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runScript } from './interpreter/run-script';
import { InputError, messageOf } from '../host-tools/errors';
import { bundle } from '../host-tools/image/bundle';
import { readLayout } from '../host-tools/formats/layout/read-layout';
import { PACKAGE_ROOT } from '../host-tools/package-root';
import type { MediumFaults } from '../host-tools/simulation/medium';
import type { GeocastReport } from '../host-tools/simulation/report';
import { Testbed } from '../host-tools/simulation/testbed';
import { motesWithRadio, type RadioModelOptions } from '../host-tools/simulation/chips/kinds';

// For the Intel Lab's layout: from one corner to the opposite one.
const RANGE = 8;
const SOURCE = '16';
const REGION = { x: 32, y: 24, radius: 10 };
const SEEDS = 20;

const RADIOS: [string, 'ble' | 'lora', RadioModelOptions][] = [
  ['BLE, families mixed', 'ble', {}],
  ['BLE, all ESP32 master', 'ble', { family: 'esp32-master' }],
  ['LoRa EU868, SF7', 'lora', {}],
  ['LoRa EU868, SF12', 'lora', { spreadingFactor: 12 }],
  ['LoRa US915, SF7', 'lora', { band: 'US915' }],
];
const CHANNELS: [string, MediumFaults][] = [
  ['clear', {}],
  ['collisions, 10 % loss', { collisions: true, loss: 0.1 }],
];

const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);

function printHeading(...cells: string[]): void {
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

async function delivery(layoutPath: string): Promise<void> {
  const layout = readLayout(layoutPath);
  printHeading('Radio', 'Channel', 'Targets reached', 'Duplicates', 'Mean frames', 'Mean latency (s)');
  for (const [radioName, radio, options] of RADIOS) {
    for (const [channelName, faults] of CHANNELS) {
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

const firmware = (name: string): string => JSON.stringify(join(PACKAGE_ROOT, 'firmware', `${name}.ts`));

/** Callgrind counts each call of `every` apart. */
const MEASURED = `
  import { espruinoPlatform } from ${firmware('espruino/platform')};
  import { followGps } from ${firmware('position/gps')};
  import { bleRadio } from ${firmware('radios/ble')};
  const nothing = () => {};
  const measure = (name, listener, input) => { print(name); [input].every(listener); };
  const advert = (data) => ({ id: 'c4:11:22:33:44:55 random', manufacturerData: E.toArrayBuffer(data) });
  const fragment = (index) => advert(E.toString(0xd6, 1, index, 'x'.repeat(24)));
  let onReport;
  bleRadio(espruinoPlatform, { sleep: nothing, setScan: (listener) => (onReport = listener) }, E).listen(nothing);
  measure("BLE: another Espruino program's advert", onReport, advert('{"t":21}'));
  measure('BLE: a first fragment', onReport, fragment(0));
  measure('BLE: a later fragment', onReport, fragment(1));
  measure('BLE: a repeat of a fragment', onReport, fragment(1));
  const mote = { settings: { origin: { lat: 1, lon: 2 } }, position: () => ({ x: 0, y: 0 }) };
  const feed = followGps(mote, espruinoPlatform, nothing);
  measure('GPS: a sentence with a fix', feed, '$GPGGA,101500.00,0100.0000,N,00200.0000,E,1,08,1.0,10.0,M,46.0,M,,*50\\r\\n');
  measure('GPS: any other sentence', feed, '$GPGSA,A,3,20,,,,13,31,,04,,,,,02.7,01.4,02.3*05\\r\\n');
  measure('GPS: a character that comes alone', feed, '$');`;

async function instructions(): Promise<void> {
  const { code } = await bundle({ entry: 'measured', generated: { measured: MEASURED } });
  const folder = mkdtempSync(join(tmpdir(), 'geocast-callgrind-'));
  const marks = ['--zero-before=jswrap_array_every', '--dump-after=jswrap_array_every', '--combine-dumps=yes'];
  const under = ['valgrind', '--tool=callgrind', '--callgrind-out-file=counts', ...marks];
  try {
    const names = await runScript('eval(require("fs").readFileSync("code"))', { files: { code }, folder, under });
    const counts = [...readFileSync(join(folder, 'counts'), 'latin1').matchAll(/^totals: (\d+)/gm)];
    printHeading('Input', 'Million instructions');
    names.forEach((name, index) => printRow(name, (Number(counts[index][1]) / 1e6).toFixed(2)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function main([what, layoutPath]: string[]): Promise<void> {
  if (what === 'instructions') return instructions();
  if (what === 'delivery' && layoutPath) return delivery(layoutPath);
  throw new InputError('give "delivery LAYOUT" or "instructions"');
}

main(process.argv.slice(2)).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = error instanceof InputError ? 2 : 1;
});
