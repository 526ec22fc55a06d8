import { existsSync, readFileSync } from 'node:fs';
import { SerialPort } from 'serialport';
import { readLayout } from '../../host-tools/formats/layout/read-layout';
import { draftTestbed } from '../../host-tools/deploy/init';
import { readTestbedFile } from '../../host-tools/formats/testbed-file/read';
import { disguise } from './flash/boards';
import { geocast } from '../support/cli';
import { describeOnPtyBoards, pseudoTerminal, ptyBoard } from '../support/pty';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const LINE = scratch.write('line.csv', 'id,x,y\n5,0,0\n6,10,-2.5\n7,20,0\n');
let count = 0;

/** What is on USB. The last resort, sysfs, is read only if the list is empty. */
const attach = (...devices) =>
  jest.spyOn(SerialPort, 'list').mockResolvedValue([{ path: scratch.path('ttyS0') }, ...devices]);
beforeEach(() => attach());

async function init(layout, ...more) {
  const file = scratch.path(`testbed${++count}.json`);
  const result = await geocast(['init', layout, '--out', file, ...more]);
  return { ...result, file, testbed: existsSync(file) ? readTestbedFile(file) : undefined };
}

test('without boards, the file holds the layout as plain JSON', async () => {
  const { code, file } = await init(LINE, '--range', '12', '--network', '9');
  expect(code).toBe(0);
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
    version: 1,
    network: { id: 9, radio: 'ble' },
    range: 12,
    motes: [
      { id: 5, x: 0, y: 0 },
      { id: 6, x: 10, y: -2.5 },
      { id: 7, x: 20, y: 0 },
    ],
  });
});

test('text ids become names, and degrees stay degrees', async () => {
  const layout = scratch.write('geo.csv', 'id,lat,lon\n"gate ""A""",-16.5,179.99\n007,-16.6,-179.95\n');
  const { file, testbed } = await init(layout, '--board', 't-beam', '--band', 'AU915', '--gps');
  expect(JSON.parse(readFileSync(file, 'utf8')).motes).toEqual([
    { id: 1, name: 'gate "A"', board: 't-beam', lat: -16.5, lon: 179.99, gps: true },
    { id: 2, name: '007', board: 't-beam', lat: -16.6, lon: -179.95, gps: true },
  ]);
  expect(testbed).toMatchObject({ radio: 'lora', settings: { origin: readLayout(layout).origin, unitMetres: 0.5 } });
});

test('a layout far from 0,0 gets a centre', async () => {
  const { testbed } = await init(scratch.write('utm.csv', 'id,x,y\n1,500000,4649000\n2,500100,4649200\n'));
  expect(testbed.settings).toMatchObject({ centre: { x: 500050, y: 4649100 }, unitMetres: 0.1 });
});

test('neither a testbed file nor a key is replaced unasked, and the key is not shown', async () => {
  const { file, testbed, out, err } = await init(LINE, '--key');
  const [text, key] = [file, testbed.keyFile].map((path) => readFileSync(path, 'utf8').trim());
  expect(key).toMatch(/^[\da-f]{64}$/);
  expect(text + out + err).not.toContain(key);
  expect(await geocast(['init', LINE, '--out', file])).toMatchObject({
    code: 2,
    err: expect.stringContaining('--force'),
  });
  expect((await geocast(['init', LINE, '--out', LINE, '--force'])).code).toBe(2);
  expect(readFileSync(file, 'utf8').trim()).toBe(text);
  expect((await geocast(['init', LINE, '--out', file, '--key', '--force'])).code).toBe(0);
  expect(readFileSync(testbed.keyFile, 'utf8').trim()).toBe(key);
});

test.each([
  [['--board', 't-beam'], 2, /LoRa needs the --band/],
  [['--gps'], 2, /--gps needs the network's --origin/],
  [['--board', 'microbit2', '--key'], 2, /no SHA-256/],
  [['--port', `9=${scratch.path('a')}`], 2, /the layout has no mote "9"/],
  [['--port', scratch.path('a'), '--port', scratch.path('a')], 2, /twice/],
  [['--port', scratch.path('a')], 1, /does not exist/],
])('nothing is written for bad options (%#)', async (args, code, cause) => {
  expect(await init(LINE, ...args)).toMatchObject({ code, err: expect.stringMatching(cause), testbed: undefined });
});

test('a named site comes first, a mote keeps its id, and the rest fill the layout', () => {
  const found = (port, more = {}, id = undefined) => ({
    port,
    baudRate: 115200,
    identity: { espruinoBoard: 'ESP32', console: 'Serial1', image: id && { id, board: 't-beam' } },
    ...more,
  });
  const warnings = [];
  const attached = [found('a', { baudRate: 9600 }), found('b', {}, 5), found('c', { site: '7' }), found('d', {}, 7)];
  const { motes } = draftTestbed(readLayout(LINE), attached, { network: {} }, (line) => warnings.push(line));
  expect(motes.map(({ id, port, board, baud }) => [id, port, board, baud])).toEqual([
    [5, 'b', 't-beam', undefined],
    [6, 'a', 'esp32', 9600],
    [7, 'c', 'esp32', undefined],
  ]);
  expect(warnings.at(-1)).toMatch(/d is left out/);
});

describeOnPtyBoards('with boards on USB', () => {
  let boards;
  let modem;
  let typedIntoModem = '';

  beforeAll(async () => {
    boards = await Promise.all([ptyBoard(), ptyBoard()]);
    modem = await pseudoTerminal(scratch.path('modem'), (bytes) => (typedIntoModem += bytes));
    await Promise.all([disguise(boards[0], { BOARD: 'XIAOBLE' }), disguise(boards[1], { BOARD: 'ESP32' })]);
  });
  beforeEach(() =>
    attach(
      { path: boards[0].path, vendorId: '1915', productId: '520F', serialNumber: 'C4F1' },
      { path: boards[1].path, vendorId: '10c4', productId: 'ea60', serialNumber: '0001' },
      { path: modem.path, vendorId: '12d1', productId: '1001', manufacturer: 'Huawei' },
    ),
  );
  afterAll(() => Promise.all([...boards, modem].map((device) => device.close())));

  test('ports lists them, and types nothing into a modem', async () => {
    const { code, out } = await geocast(['ports']);
    expect(code).toBe(0);
    expect(out).toMatch(/PORT +BOARD +ESPRUINO +MOTE +IMAGE +USB SERIAL/);
    expect(out).toMatch(new RegExp(`${boards[0].path} +XIAOBLE +2v29 +- +- +C4F1`));
    expect(out).toMatch(/modem .*not a known board \(Huawei 12d1:1001\)/);
    expect(out).not.toContain('ttyS0');
    expect(typedIntoModem).toBe('');
  });

  test('init names a board by its serial number only if that is its own', async () => {
    const { motes } = (await init(LINE)).testbed;
    expect(motes.find(({ board }) => board === 'xiao-ble')).toMatchObject({
      usbSerial: 'C4F1',
      port: undefined,
      baud: undefined,
    });
    expect(motes.find(({ board }) => board === 'esp32')).toMatchObject({ usbSerial: undefined, port: boards[1].path });
    expect(motes[2].board).toBeUndefined();
    expect(typedIntoModem).toBe('');
  });

  test('ports asks only the ports that are named, and fails if one does not answer', async () => {
    const { code, out } = await geocast(['ports', boards[1].path, scratch.path('gone'), '--json']);
    expect(code).toBe(1);
    expect(JSON.parse(out).ports).toMatchObject([
      { board: 'ESP32' },
      { remark: expect.stringContaining('does not exist') },
    ]);
  });
});
