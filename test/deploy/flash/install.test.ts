import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { BOARDS, findBoard } from '../../../boards';
import { findDrive } from '../../../host-tools/deploy/flash/interpreter/drive';
import { geocast } from '../../support/cli';
import { until } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const install = (board, ...more) => geocast(['install', '--board', board, ...more]);

function folderWith(name, files) {
  mkdirSync(scratch.path(name), { recursive: true });
  for (const [file, content] of Object.entries(files)) scratch.write(`${name}/${file}`, content);
  return scratch.path(name);
}

test('every board has steps, and one that cannot be written over USB prints them and fails', async () => {
  for (const board of BOARDS) {
    expect(await install(board.name)).toMatchObject({ code: 0, out: expect.stringContaining(board.install.steps[0]) });
  }
  expect(await install('puckjs', '--image', 'x.zip')).toMatchObject({
    code: 1,
    err: expect.stringMatching(/Bluetooth DFU/),
  });
  expect(await install('esp32', '--port', '/dev/null')).toMatchObject({
    code: 2,
    err: expect.stringMatching(/--image/),
  });
});

// The offsets are those of README_flash.txt and README_flash_C3.txt in Espruino's targets/esp32.
describe('with a stand-in for esptool that records its arguments', () => {
  const PORT = scratch.path('tty USB0');
  const LOG = scratch.path('arguments');
  const PARTITIONS = Buffer.from('aa500102', 'hex');
  const program = (chipId) => Buffer.from(`e9${'00'.repeat(11)}0${chipId}00${'00'.repeat(10)}`, 'hex');
  const esp32 = folderWith('espruino 2v29', {
    'bootloader.bin': program(0),
    'partitions_espruino.bin': PARTITIONS,
    'espruino_esp32.bin': program(0),
  });
  const c3 = folderWith('c3', {
    'bootloader.bin': program(5),
    'partition-table.bin': PARTITIONS,
    'espruino-esp32c3.bin': program(5),
  });

  async function run(board, image, { version = '4.8.1', exit = 0, port = PORT } = {}) {
    rmSync(LOG, { force: true });
    const script = `#!/bin/sh\n[ "$1" = version ] && echo "esptool v${version}" && exit\nprintf '%s\\n' "$@" > '${LOG}'\necho Connecting\nexit ${exit}\n`;
    chmodSync(scratch.write('esptool', script), 0o755);
    const result = await install(board, '--image', image, '--port', port, '--esptool', scratch.path('esptool'));
    return { ...result, args: existsSync(LOG) ? readFileSync(LOG, 'utf8').trimEnd().split('\n') : undefined };
  }

  test('an ESP32, with version 4', async () => {
    const { code, args } = await run('t-beam', esp32);
    expect(code).toBe(0);
    expect(args).toEqual([
      ...['--chip', 'esp32', '--port', PORT, '--baud', '460800', 'write_flash', '-fm', 'dio'],
      ...['0x1000', `${esp32}/bootloader.bin`, '0x8000', `${esp32}/partitions_espruino.bin`],
      ...['0x10000', `${esp32}/espruino_esp32.bin`],
    ]);
  });

  test("an ESP32-C3, with version 5, given the interpreter's file", async () => {
    expect((await run('esp32c3', `${c3}/espruino-esp32c3.bin`, { version: '5.1.0' })).args).toEqual([
      ...['--chip', 'esp32c3', '--port', PORT, '--baud', '460800', 'write-flash', '-fm', 'dio'],
      ...[
        '0x0',
        `${c3}/bootloader.bin`,
        '0x8000',
        `${c3}/partition-table.bin`,
        '0x10000',
        `${c3}/espruino-esp32c3.bin`,
      ],
    ]);
  });

  test.each([
    [0, '0x0'],
    [0x1000, '0x1000'],
  ])('a merged image that starts at %d', async (start, offset) => {
    const flash = Buffer.alloc(0x10100, 0xff);
    program(0).copy(flash, 0x1000);
    PARTITIONS.copy(flash, 0x8000);
    program(0).copy(flash, 0x10000);
    const merged = scratch.write('merged.bin', flash.subarray(start));
    expect((await run('esp32', merged)).args.slice(-3)).toEqual(['dio', offset, merged]);
  });

  test('its failure is a failure, with its words', async () => {
    expect(await run('esp32', esp32, { exit: 2 })).toMatchObject({
      code: 1,
      err: expect.stringMatching(/Connecting[^]*exit 2.*BOOT/),
    });
  });

  test.each([
    ['for another chip', c3, {}, /built for esp32c3, not for esp32/],
    ['without a bootloader', folderWith('lone', { 'espruino.bin': program(0) }), {}, /lacks bootloader\.bin/],
    ['that is a web page', scratch.write('page.bin', '<html>404</html>'), {}, /not an ESP32 image/],
    ['still packed', scratch.write('espruino.tgz', 'x'), {}, /unpack/],
    ['over tcp://', esp32, { port: 'tcp://127.0.0.1:1' }, /run this on the host that has the board/],
  ])('an image %s never reaches it', async (_, image, options, cause) => {
    expect(await run('esp32', image, options)).toMatchObject({
      code: 2,
      err: expect.stringMatching(cause),
      args: undefined,
    });
  });

  test('says how to get it', async () => {
    const result = await install('esp32', '--image', esp32, '--port', PORT, '--esptool', scratch.path('absent'));
    expect(result).toMatchObject({ code: 1, err: expect.stringContaining('pip install esptool') });
  });
});

describe('by copying to a drive', () => {
  const HEX = ':020000040000FA\r\n:0400000001020304F2\r\n:00000001FF\r\n';
  function uf2(family, blockCount = 1) {
    const block = Buffer.alloc(512);
    [0x0a324655, 0x9e5d5157, 0x2000, 0x26000, 256, 0, blockCount, family].forEach((word, at) =>
      block.writeUInt32LE(word, at * 4),
    );
    return block;
  }
  const xiao = folderWith('media/XIAO-SENSE', { 'INFO_UF2.TXT': '' });
  const microbit = folderWith('media/MICROBIT', { 'DETAILS.TXT': '' });

  test.each([
    ['xiao-ble', uf2(0xe48bff56), xiao, /not built for an nRF52/],
    ['xiao-ble', uf2(0xada52840, 2), xiao, /cut short/],
    ['xiao-ble', HEX, xiao, /not a UF2 image/],
    ['xiao-ble', uf2(0xada52840), microbit, /not a board's XIAO-SENSE drive/],
    ['microbit2', HEX.slice(0, -14), microbit, /cut short/],
    ['microbit2', HEX.replace('0304', '0305'), microbit, /line 2: this record is damaged/],
  ])('%s: a wrong image or drive is refused (%#)', async (board, content, drive, cause) => {
    const before = readdirSync(drive);
    const result = await install(board, '--image', scratch.write('image', content), '--drive', drive);
    expect(result).toMatchObject({ code: 2, err: expect.stringMatching(cause) });
    expect(readdirSync(drive)).toEqual(before);
  });

  test('UF2', async () => {
    expect((await install('xiao-ble', '--image', scratch.write('e.uf2', uf2(0xada52840)), '--drive', xiao)).code).toBe(
      0,
    );
    expect(readFileSync(`${xiao}/espruino.uf2`)).toEqual(uf2(0xada52840));
  });

  test.each([
    ['takes it', undefined, { code: 0 }],
    ['refuses it', 'error: The transfer timed out.', { code: 1, err: expect.stringContaining('transfer timed out') }],
  ])('hex, when the board %s', async (_, failure, expected) => {
    const result = install('microbit2', '--image', scratch.write('e.hex', HEX), '--drive', microbit);
    await until(() => existsSync(`${microbit}/espruino.hex`));
    expect(readFileSync(`${microbit}/espruino.hex`, 'latin1')).toBe(HEX);
    if (failure) writeFileSync(`${microbit}/FAIL.TXT`, failure);
    rmSync(`${microbit}/espruino.hex`);
    expect(await result).toMatchObject(expected);
  });

  test('the drive is found by its label, unless there are several', () => {
    const find = (method, drive) => findDrive({ method, drives: [drive] }, [scratch.path('media')]);
    expect(find('uf2', 'XIAO-SENSE')).toBe(xiao);
    expect(() => find('hex', 'JLINK')).toThrow(/no JLINK drive is mounted/);
    const older = folderWith('other media/XIAO-BOOT', { 'INFO_UF2.TXT': '' });
    expect(findDrive(findBoard('xiao-ble').install, [scratch.path('other media')])).toBe(older);
    folderWith('media/MICROBIT1', { 'DETAILS.TXT': '' });
    expect(() => find('hex', 'MICROBIT')).toThrow(/choose one of/);
  });
});
