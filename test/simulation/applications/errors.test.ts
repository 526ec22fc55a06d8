import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../host-tools/errors';
import { virtualMotes } from '../../../host-tools/simulation/virtual-mote';
import { scratchFolder } from '../../support/scratch';
import { describeOnBothKinds, lineOfMotes, running, takePrints } from './support';

const scratch = scratchFolder();
const start = lineOfMotes();

/** The file and the line that hold this text. */
function placeOf(name, text) {
  const file = join(__dirname, 'app', name);
  return [
    file,
    1 +
      readFileSync(file, 'utf8')
        .split('\n')
        .findIndex((line) => line.includes(text)),
  ];
}

describeOnBothKinds((motes) => {
  test('every error is reported with its line, text arrives whole, and the mote goes on', async () => {
    const testbed = await start(running(motes, 'errors'));
    await testbed.advance(5000);
    testbed.pins('1').set('D2', 1);
    await testbed.advance(1);
    await testbed.discover();
    await testbed.geocast('1', { x: 0, y: 0, radius: 1 }, '21 °C € 😀');
    expect(testbed.errors.map(({ file, line, message }) => [file, line, message])).toEqual([
      [...placeOf('errors.ts', 'at the start'), 'Error: at the start'],
      [...placeOf('helper.ts', 'throw'), 'Error: in Köln'],
      [...placeOf('errors.ts', 'deluge'), expect.stringMatching(/^Error: flood must be/)],
      [undefined, undefined, 'text'],
      [...placeOf('errors.ts', 'in a promise'), 'Error: Unhandled promise rejection: TypeError: in a promise'],
      [...placeOf('errors.ts', 'in a watch'), 'Error: in a watch'],
      [...placeOf('errors.ts', 'in a listener'), 'Error: in a listener'],
    ]);
    expect(takePrints(testbed)).toEqual(['the next watch runs', 'true true 21 °C € 😀']);
  });
});

describe('virtual motes', () => {
  test('name what they lack, and point to espruinoMotes', async () => {
    const uses = {
      NRF: 'NRF.getBattery()',
      I2C1: 'I2C1.setup({})',
      'E.getTemperature': 'E.getTemperature()',
      'process.memory': 'process.memory()',
      'require("Wifi")': 'require("Wifi")',
      'Storage.open': 'require("Storage").open("log", "a")',
    };
    const timers = Object.values(uses).map((use) => `setTimeout(() => ${use}, 1);\n`);
    const file = scratch.write('lacking.js', `export default () => {\n${timers.join('')}}`);
    const testbed = await start({ kind: virtualMotes({ app: file }) });
    await testbed.advance(2);
    expect(testbed.errors).toMatchObject(
      Object.keys(uses).map((name, index) => ({
        line: index + 2,
        message: expect.stringContaining(`${name} is not available on virtual motes: espruinoMotes`),
      })),
    );
  });

  test('end a loop that waits for the clock', async () => {
    const file = scratch.write('busy.js', 'export default () => { while (getTime() < 1); }');
    const { errors } = await start({ kind: virtualMotes({ app: file }) });
    expect(errors).toMatchObject([{ message: expect.stringContaining('stands still'), line: 1 }]);
  });

  test.each([
    ['is absent', () => scratch.path('absent.ts'), /absent\.ts is not a file/],
    ['has no default export', () => join(__dirname, 'app', 'helper.ts'), /helper\.ts has no default export/],
    [
      'no board could run',
      () => scratch.write('map.ts', '\nexport default () => print(new Map())'),
      /map\.ts:2:\d+: Map/,
    ],
  ])('refuse a file that %s', async (_, file, message) => {
    const error = await start({ kind: virtualMotes({ app: file() }) }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});
