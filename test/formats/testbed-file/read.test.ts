import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../host-tools/errors';
import { ensureKeyFile, readKeyFile } from '../../../host-tools/formats/testbed-file/key';
import { addressOf, findMote } from '../../../host-tools/deploy/ports/locate';
import { isTestbedFile, readTestbedFile } from '../../../host-tools/formats/testbed-file/read';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const FIXTURE = join(__dirname, 'version-1.jsonc');
const TEXT = readFileSync(FIXTURE, 'utf8');
const read = (content) => readTestbedFile(scratch.write('testbed.json', content));

function faultOf(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  throw new Error('it was accepted');
}

test('a file of version 1 opens, with every field', () => {
  expect(readTestbedFile(FIXTURE)).toEqual({
    path: FIXTURE,
    settings: {
      network: 4711,
      origin: { lat: -33.9, lon: -70.6 },
      centre: { x: 100, y: -200 },
      unitMetres: 0.5,
      lifetimeFrames: 3000,
      slowBeaconFrames: 1000,
      maxNeighbours: 12,
      maxQueue: 8,
    },
    radio: 'lora',
    lora: { band: 'EU868', spreadingFactor: 9 },
    backbone: true,
    keyFile: join(__dirname, 'river.key'),
    app: join(__dirname, 'apps', 'alarm.ts'),
    range: 900,
    motes: [
      {
        id: 1,
        name: 'presa río',
        board: 'esp32',
        position: { x: -12.5, y: 40 },
        gps: false,
        port: '/dev/ttyUSB0',
        baud: 57600,
      },
      { id: 2, name: '2', board: 't-beam', gps: true, usbSerial: '01F3A9C2' },
      // A degree of latitude is 110,920 m there.
      {
        id: 3,
        name: '3',
        board: 't-beam',
        position: { x: 0, y: expect.closeTo(1109.2, 0) },
        gps: true,
        port: 'tcp://127.0.0.1:3001',
      },
      { id: 16383, name: '16383', position: { x: 0, y: 0 }, gps: false },
    ],
  });
});

test.each([
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['Windows-1252 and CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'), 'latin1')],
  ['decomposed accents', TEXT.normalize('NFD')],
  ['numbers in quotes', TEXT.replace('-12.5', '"−12.5"').replace('4711', '"4711"')],
  ['names in another case', TEXT.replace('EU868', 'eu868').replace('"esp32"', '"ESP32 "').replace('lora', 'LoRa')],
  ['null for a value left out', TEXT.replace('"id": 16383,', '"id": 16383, "port": null,')],
  ['a Windows path', TEXT.replace('apps/alarm', 'apps\\\\alarm')],
])('%s gives the same testbed', (_, content) => {
  expect(read(content)).toEqual(read(TEXT));
  expect(isTestbedFile(scratch.write('variant.json', content))).toBe(true);
});

test.each([
  ['"version": 1', '"version": 2, "fleet": []', 3, /version 2 is newer/],
  ['"version": 1,', '', 2, /not a testbed file/],
  ['"band": "EU868",', '"band": "EU868"', 8, /comma is missing/],
  ['"band": "EU868",', '', 4, /LoRa needs the "band".*EU868.*US915/],
  ['"band": "EU868"', '"band": "868"', 7, /"band" must be one of EU868/],
  ['"radio": "lora"', '"radio": "ble"', 7, /"band" is for LoRa/],
  ['"maxQueue": 8', '"maxQueu": 8', 17, /"maxQueu" is unknown: use .*maxQueue/],
  ['"maxQueue": 8', '"maxQueue": 8, "maxQueue": 9', 17, /"maxQueue" is given twice/],
  ['"maxQueue": 8', '"maxQueue": 65', 17, /"maxQueue" must be a whole number from 1 to 64/],
  ['"lat": -33.9,', '"lat": -93.9,', 11, /"lat" must be a number from -90 to 90/],
  ['-12.5', '-12,5', 22, /a decimal takes a point/],
  ['-12.5', '"1,250"', 22, /"x" must be a number/],
  ['-12.5', '20000', 22, /19900 m from .* limit of 16383 m/],
  ['"x": 0, "y": 0', '"x": 0', 25, /either "x" and "y", or "lat" and "lon"/],
  [', "x": 0, "y": 0', '', 25, /mote 16383 needs "x" and "y"/],
  ['"id": 16383, ', '', 25, /"id" is missing/],
  ['16383', '16384', 25, /"id" must be a whole number from 1 to 16383/],
  ['16383', '2', 25, /two motes have the id 2/],
  ['presa río', '3', 24, /two motes have the name 3/],
  ['tcp://127.0.0.1:3001', '/dev/ttyUSB0', 24, /two motes have the port/],
  ['tcp://127.0.0.1:3001', '127.0.0.1:3001', 24, /tcp:\/\/host:port/],
  ['"board": "esp32", ', '', 22, /needs a "board"/],
  ['"esp32"', '"uno"', 22, /"board" must be one of esp32, /],
  ['"esp32"', '"puckjs"', 22, /puckjs has no lora radio/],
  ['"origin": { "lat": -33.9, "lon": -70.6 },', '', 23, /"gps" needs the network's "origin"/],
  ['apps/alarm', 'apps\\alarm', 19, /backslash/],
  ['apps/alarm', 'apps\\ralarm', 19, /backslash/],
])('%s changed to %s is refused with its line', (from, to, line, cause) => {
  const message = faultOf(() => read(TEXT.replace(from, () => to)));
  expect(message).toMatch(cause);
  expect(message).toContain(`${scratch.path('testbed.json')}, line ${line}:`);
});

test('a relative port is beside the file, and a Windows port stays a name', () => {
  const portOf = (port) => read(TEXT.replace('/dev/ttyUSB0', port)).motes[0].port;
  expect([portOf('mote1/tty'), portOf('COM3')]).toEqual([scratch.path('mote1/tty'), 'COM3']);
});

test('a key is refused on a board that cannot sign, and mixed boards must name their radio', () => {
  const file = (network, ...boards) =>
    JSON.stringify({ version: 1, network, motes: boards.map((board, x) => ({ id: x + 1, board, x, y: 0 })) });
  expect(faultOf(() => read(file({ keyFile: 'k' }, 'microbit2')))).toMatch(/no SHA-256/);
  expect(faultOf(() => read(file({}, 't-beam', 'esp32')))).toMatch(/differ in their usual "radio"/);
  expect(read(file({ radio: 'ble' }, 't-beam', 'esp32')).radio).toBe('ble');
});

test.each([
  ['empty', '', /is empty/],
  ['only a comment', '// later', /value is missing/],
  ['deeply nested', '['.repeat(200_000), /nested/],
  ['too large', ' '.repeat(5 * 1024 * 1024), /limit of 4 MiB/],
  ['a layout', 'id,x,y\n1,0,0\n', /line 1: this is not a testbed file; "geocast init"/],
])('a file that is %s is refused', (_, content, cause) => {
  expect(faultOf(() => read(content))).toMatch(cause);
});

test('layouts are not taken for testbed files, and a faulty testbed file still is one', () => {
  const geoJson = '{"type":"Feature","properties":{"motes":1},"geometry":{"type":"Point","coordinates":[1,2]}}';
  expect(isTestbedFile(scratch.write('a.json', geoJson))).toBe(false);
  expect(isTestbedFile(scratch.write('a.csv', 'motes: 1\nid,x,y\n'))).toBe(false);
  expect(isTestbedFile(scratch.path('absent.json'))).toBe(false);
  expect(isTestbedFile(scratch.write('cut.json', TEXT.slice(0, -40)))).toBe(true);
});

describe('the key', () => {
  const SECRET = 'c0ffee'.repeat(8);

  test('is made once, for its owner alone', () => {
    const path = scratch.path('new.key');
    expect(ensureKeyFile(path)).toBe('made');
    const key = readKeyFile(path);
    expect(key).toHaveLength(32);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(ensureKeyFile(path)).toBe('kept');
    expect(readKeyFile(path)).toBe(key);
  });

  test('is read as PowerShell saves it', () => {
    const path = scratch.write('ps.key', Buffer.from(`\ufeff${SECRET.toUpperCase()}\r\n`, 'utf16le'));
    expect(readKeyFile(path)).toBe('\xc0\xff\xee'.repeat(8));
  });

  test.each([
    ['in the testbed file', () => read(TEXT.replace('"keyFile": "river.key"', `"key": "${SECRET}"`)), /stay out/],
    ['there without quotes', () => read(TEXT.replace('"river.key"', SECRET)), /not JSON/],
    ['in place of its file', () => readKeyFile(SECRET), /not the key itself/],
    ['damaged', () => readKeyFile(scratch.write('odd.key', `${SECRET}z`)), /not a key file/],
  ])('%s is refused and not shown', (_, action, cause) => {
    const message = faultOf(action);
    expect(message).toMatch(cause);
    expect(message).not.toContain('c0ffee');
  });
});

describe('finding a mote', () => {
  const mote = { id: 1, name: '1', gps: false, usbSerial: 'ab12' };
  const device = (path, serialNumber) => ({ path, serialNumber });

  test('by name or id', () => {
    const testbed = readTestbedFile(FIXTURE);
    expect(findMote(testbed, 'presa río')).toBe(findMote(testbed, '1'));
    expect(faultOf(() => findMote(testbed, '9'))).toMatch(/no mote "9"/);
  });

  test('by USB serial number, whatever its port is called', async () => {
    expect(await addressOf(mote, [device('/dev/a', 'other'), device('/dev/b', 'AB12')])).toBe('/dev/b');
  });

  test('never on a port that has passed to another board', async () => {
    await expect(addressOf({ ...mote, port: '/dev/a' }, [device('/dev/a', 'other')])).rejects.toThrow(/no USB device/);
  });

  test('among the ports of one adapter, only by name', async () => {
    const devices = [device('/dev/a', 'ab12'), device('/dev/b', 'ab12')];
    await expect(addressOf(mote, devices)).rejects.toThrow(/share serial number/);
    expect(await addressOf({ ...mote, port: '/dev/b' }, devices)).toBe('/dev/b');
  });
});
