import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BOARDS } from '../../boards';
import { runScript } from '../../bench/interpreter/run-script';
import { buildImage } from '../../host-tools/image/build';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { geocast } from '../support/cli';
import { describeOnEspruino } from '../support/conditions';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const build = (...args) => geocast(['build', '--out', scratch.folder, ...args]);

describe('geocast build', () => {
  test('a Puck.js with GPS takes at most 16 KiB as stored, and the parts add up', async () => {
    const { code, out } = await build('--board', 'puckjs', '--gps', '--json');
    const { bytes, file, textFile, parts, version } = JSON.parse(out);
    expect(code).toBe(0);
    expect(bytes).toBeLessThanOrEqual(16 * 1024);
    expect(readFileSync(file).length).toBe(bytes);
    expect(readFileSync(textFile, 'latin1')).toContain(`version:"${version}"`);
    expect(Object.values<number>(parts).reduce((sum, size) => sum + size)).toBe(bytes);
    expect(Object.keys(parts).sort()).toEqual([
      'boot',
      'geometry',
      'link',
      'mote',
      'neighbours',
      'position',
      'radio',
      'routing',
    ]);
  });

  test('prints the size by part', async () => {
    const { out } = await build('--board', 'puckjs', '--gps');
    expect(out).toMatch(/^ {2}position +\d+$/m);
    expect(out).toMatch(/^ {2}total +\d+ bytes as stored/m);
  });

  test('bundles only the parts in use', async () => {
    const traces = ['setAdvertising', 'EU868', 'GGA', 'SHA256', 'TelnetServer', 'writeTo'];
    const tracesIn = async (options) => {
      const { text } = await buildImage(options);
      return traces.filter((trace) => text.includes(trace));
    };
    expect(await tracesIn({ board: 'puckjs', gps: true })).toEqual(['setAdvertising', 'GGA']);
    expect(await tracesIn({ board: 'esp32' })).toEqual(['setAdvertising', 'TelnetServer']);
    expect(await tracesIn({ board: 't-beam', key: true, gps: true, backbone: true })).toEqual(traces.slice(1));
  });

  test.each([
    [['--board', 'uno'], /unknown board "uno": choose from .*puckjs/],
    [['--board', 'puckjs', '--radio', 'lora'], /puckjs has no radio "lora": choose from ble/],
    [['--board', 'microbit2', '--key'], /no SHA-256/],
    [['--board', 'nrf52840dk', '--key'], /no SHA-256/],
    [['--board', 'puckjs', '--app', 'absent.ts'], /absent\.ts is not a file/],
    [['--board', 'puckjs', '--app', ''], /not a file/],
    [[], /--board/],
  ])('refuses %j', async (args, cause) => {
    expect(await build(...args)).toEqual({ code: 2, out: '', err: expect.stringMatching(cause) });
  });

  test.each([
    [
      'export default (mote) => {\n  mote.on("delivery", ({ payload }) => print(payload));\n};',
      /bad\.ts:2:24: .*destruct/,
    ],
    ['export const app = () => {};', /bad\.ts has no default export/],
  ])('names what is wrong with the application %j', async (source, cause) => {
    const result = await build('--board', 'puckjs', '--app', scratch.write('bad.ts', source));
    expect(result).toEqual({ code: 2, out: '', err: expect.stringMatching(cause) });
  });

  test("fails past the board's budget, and sees a change in a file that the application imports", async () => {
    const app = scratch.write('big.ts', 'import { table } from "./table";\nexport default () => print(table);');
    const withTable = (bytes) => {
      scratch.write('table.ts', `export const table = "${'x'.repeat(bytes)}";`);
      return build('--board', 'puckjs', '--app', app, '--json');
    };
    expect(JSON.parse((await withTable(1000)).out).parts.application).toBeGreaterThan(1000);
    expect(await withTable(12_000)).toEqual({
      code: 1,
      out: '',
      err: expect.stringMatching(/over puckjs's budget of 24576/),
    });
  });

  test('rollup -c builds the same program', async () => {
    const file = scratch.path('rollup.js');
    const rollup = join(PACKAGE_ROOT, 'node_modules', 'rollup', 'dist', 'bin', 'rollup');
    execFileSync(process.execPath, [rollup, '-c', '--silent', '--environment', 'GPS', '-o', file], {
      cwd: PACKAGE_ROOT,
    });
    const { text } = await buildImage({ board: 'puckjs', gps: true });
    expect(readFileSync(file, 'latin1').trim()).toBe(text);
  });
});

describe('the boards', () => {
  test('are these', () => {
    expect(BOARDS.map((board) => board.name)).toEqual(
      expect.arrayContaining([
        'esp32',
        'esp32c3',
        't-beam',
        'mdbt42q',
        'puckjs',
        'xiao-ble',
        'microbit2',
        'nrf52840dk',
      ]),
    );
  });

  test.each(BOARDS)('$name has wiring for its radios, and no pin with two uses', ({ radios, lora, gps, powerChip }) => {
    expect(lora !== undefined).toBe(radios.includes('lora'));
    const pins = [gps.rx, gps.tx, ...Object.values({ ...lora, ...powerChip })].filter((pin) => pin !== undefined);
    expect(new Set(pins).size).toBe(pins.length);
  });
});

describeOnEspruino("every board's image", () => {
  test.each(BOARDS)('$name starts on the Linux build, and says that its radio is absent', async ({ name }) => {
    const { code } = await buildImage({ board: name, gps: true });
    const script = `require("Storage").writeJSON("geocast.json", { version: 1, id: 3, origin: { lat: 1, lon: 2 } });
      eval(require("fs").readFileSync("image"));
      print(JSON.stringify([geocast.board, geocast.mote.settings.id, Object.keys(geocast.faults)])); clearInterval();`;
    expect((await runScript(script, { files: { image: code } })).at(-1)).toBe(JSON.stringify([name, 3, ['radio']]));
  });
});
