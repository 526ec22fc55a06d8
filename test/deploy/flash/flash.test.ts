import { crc32 } from 'node:zlib';
import { buildImage } from '../../../host-tools/image/build';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { fillStorage, flashOne, runningId, STORAGE, testWithBoard } from './boards';

const scratch = scratchFolder();

describeOnPtyBoards('geocast flash', () => {
  const app = scratch.write('app.ts', 'export default (): void => { throw new Error("no sensor"); };');
  let image;
  // A build blocks this process, which also carries the bytes to every board.
  beforeAll(async () => {
    image = await buildImage({ board: 'esp32', radio: 'ble' });
    await buildImage({ board: 'esp32', radio: 'ble', key: true });
  });

  testWithBoard(
    'makes a mote that starts at power-on, and later writes only what has changed',
    async (board) => {
      const first = await flashOne(board);
      expect(first).toEqual({
        code: 0,
        out: expect.stringMatching(/stand-in for esp32.*\n.*mote 7: flashed/),
        err: expect.stringMatching(/uploading[^]*50 %[^]*100 %/),
      });
      expect(await board.evaluate(`E.CRC32(${STORAGE}.read("geocast.img"))`)).toBe(
        crc32(Buffer.from(image.code, 'latin1')),
      );
      await board.powerCycle();
      const mote = () =>
        board.evaluate('[geocast.mote.settings.id,geocast.mote.settings.boot,geocast.mote.position()]');
      expect(await mote()).toEqual([7, 2, { x: -3, y: 4.5 }]);

      expect((await flashOne(board)).out).toContain('mote 7: up to date');
      expect(await mote()).toEqual([7, 2, { x: -3, y: 4.5 }]);

      const sentBefore = board.written.length;
      expect((await flashOne(board, '--id', '8', '--at', '1,2')).out).toMatch(/had id 7[^]*mote 8: settings written/);
      expect(board.written.length - sentBefore).toBeLessThan(image.code.length);
      expect(await mote()).toEqual([8, 3, { x: 1, y: 2 }]);

      await board.evaluate('reset()');
      expect((await flashOne(board, '--id', '8', '--at', '1,2')).out).toContain('mote 8: restarted');
      expect(await mote()).toEqual([8, 4, { x: 1, y: 2 }]);
    },
    { noise: true },
  );

  testWithBoard("keeps the user's files and boot code, and never shows the key", async (board) => {
    const files = { 'log.csv': '1,2\n', '.bootcde': `global.mine=1;//${'x'.repeat(600)}`, '.bootrst': 'global.mine=2' };
    for (const [name, text] of Object.entries(files))
      await board.evaluate(`${STORAGE}.write("${name}",${JSON.stringify(text)})`);
    await board.powerCycle();
    const secret = '00112233445566778899aabbccddeeff';
    const { code, out, err } = await flashOne(board, '--key-file', scratch.write('net.key', secret));
    expect(code).toBe(0);
    expect(out + err + board.printed).not.toMatch(/0011223344|ABEiM0RV/);

    const [kept, keptOnReset] = [...out.matchAll(/kept in Storage as (\S+)/g)].map((match) => match[1]);
    const read = (name) => board.evaluate(`${STORAGE}.read("${name}")`);
    expect([await read('log.csv'), await read(kept), await read(keptOnReset)]).toEqual(Object.values(files));
    expect(await board.evaluate(`btoa(${STORAGE}.read("geocast.key"))`)).toBe(
      Buffer.from(secret, 'hex').toString('base64'),
    );
    await board.powerCycle();
    expect([await runningId(board), await board.evaluate('global.mine')]).toEqual([7, undefined]);

    expect(await flashOne(board)).toMatchObject({
      code: 1,
      err: expect.stringMatching(/has a network key.*--remove-key/),
    });
    expect(await board.evaluate(`${STORAGE}.read("geocast.key").length`)).toBe(16);
    expect(await flashOne(board, '--remove-key')).toMatchObject({
      code: 0,
      out: expect.stringContaining('key is removed'),
    });
    expect(await read('geocast.key')).toBeUndefined();
  });

  testWithBoard('replaces an image where Storage has no room for two', async (board) => {
    await fillStorage(board, image.code.length + 2000);
    expect((await flashOne(board)).code).toBe(0);
    expect(await flashOne(board, '--force')).toMatchObject({ code: 0, out: expect.stringContaining('flashed') });
    expect(await board.evaluate(`[${STORAGE}.read("log.csv",0,8),geocast.mote.settings.boot]`)).toEqual([
      'readings',
      2,
    ]);
  });

  testWithBoard('breaks into a program that never returns', async (board) => {
    await board.evaluate('setTimeout(()=>{for(;;);},0)');
    expect(await flashOne(board)).toMatchObject({ code: 0, err: expect.stringContaining('100 %') });
  });

  testWithBoard('stores the LoRa band and the origin, and reports an application that throws', async (board) => {
    const { code, out, err } = await geocast([
      ...['flash', '--port', board.path, '--board', 't-beam', '--id', '2', '--gps', '--origin', '-33.9,-70.6'],
      ...['--band', 'eu868', '--network', '12', '--app', app, '--json'],
    ]);
    expect({ code, out, err }).toMatchObject({
      code: 0,
      err: expect.stringContaining('100 %'),
      out: expect.not.stringContaining('failed'),
    });
    expect(JSON.parse(out).motes).toMatchObject([
      { mote: '2', outcome: 'flashed', notes: [expect.any(String), expect.stringContaining('threw: no sensor')] },
    ]);
    expect(await board.evaluate('geocast.stored')).toEqual({
      version: 1,
      id: 2,
      network: 12,
      origin: { lat: -33.9, lon: -70.6 },
      radio: { band: 'EU868' },
    });
  });
});

describeOnPtyBoards('a build that fails', () => {
  testWithBoard('an application that does not compile changes nothing, and frees the port', async (board) => {
    const result = await flashOne(board, '--app', scratch.write('broken.ts', 'export default ('));
    expect(result).toMatchObject({ code: 2, err: expect.stringContaining('broken.ts') });
    expect(await board.evaluate(`${STORAGE}.list()`)).toEqual([]);
    expect((await geocast(['ports', board.path])).code).toBe(0);
  });
});

describe('bad input is refused before any port is opened', () => {
  const one = ['--port', scratch.path('absent'), '--board', 'esp32', '--id', '1', '--at', '0,0'];
  const testbed = scratch.write('bare.json', '{ "version": 1, "motes": [{ "id": 1, "x": 0, "y": 0 }] }');

  test.each([
    [[], /give a testbed file, or for one mote also --port, --board, --id, --at/],
    [[...one, '--board', 'uno'], /--board must be one of esp32/],
    [[...one, '--id', '0'], /from 1 to 16383/],
    [[...one, '--at', '4000,0'], /limit of 3276 m: move that, or raise --unit/],
    [[...one, '--port', 'tcp://nowhere'], /tcp:\/\/host:port/],
    [[...one, '--radio', 'lora'], /LoRa needs the --band/],
    [[...one, '--gps'], /either --at or --gps/],
    [[...one, '--app', scratch.path('absent.ts')], /absent\.ts/],
    [[...one, '--key-file', scratch.path('absent.key')], /absent\.key: no such file/],
    [[testbed, '--radio', 'ble'], /--radio is for one mote/],
    [[testbed], /no mote in .* has a "port"/],
    [[testbed, '--only', '1'], /mote 1 has no "port"/],
    [[testbed, '--only', '5'], /has no mote "5"/],
  ])('case %#', async (args, cause) => {
    expect(await geocast(['flash', ...args])).toMatchObject({ code: 2, err: expect.stringMatching(cause) });
  });
});
