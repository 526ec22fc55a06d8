import { join } from 'node:path';
import { runScript } from '../../bench/interpreter/run-script';
import { applicationError, describeError } from '../../host-tools/image/application-error';
import { bundle } from '../../host-tools/image/bundle';
import { describeOnEspruino } from '../support/conditions';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();

test('an error that was thrown in Node gets the line of the innermost file of the user', () => {
  const error = new TypeError('bad');
  error.stack = `TypeError: bad
    at send (${join(__dirname, '../../firmware/source.ts')}:40:3)
    at Array.map (<anonymous>)
    at check (/my project/node_modules/library/index.js:1:2)
    at file:///my%20project/app.ts:12:5`;
  const located = { message: 'TypeError: bad', file: '/my project/app.ts', line: 12 };
  expect(applicationError(error)).toEqual(located);
  expect(applicationError(located)).toEqual(located);
  expect(describeError(located)).toBe('/my project/app.ts:12: TypeError: bad');
  expect([7, undefined, 'Köln €'].map((it) => applicationError(it))).toEqual(
    ['7', 'undefined', 'Köln €'].map((message) => ({ message })),
  );
});

// A token for the number 10 would hold a line end. Espruino does not count a line that spells out that module call.
const SOURCE = `import { circleAt } from 'geocast/firmware';
import { fail } from './helper';
const cases = [
  () => none.short,
  function () {
    return none.returned;
  },
  () => {
    E.CRC32('a long line, so that the excerpt is cut before the error' + 10 * getTime() + 1000 * getTime());
    E.CRC32(\`Modules.addCached\\n\${getTime()}\` + 300 * getTime() + typeof none);
    none.deep(E.CRC32('and it is cut after the error too, as the function goes on for a while'));
  },
  () => fail('Köln'),
  () => {
    circleAt({ settings: {} }, { lat: 0, lon: 0 }, 1);
  },
  () => {
    throw 'text';
  },
];
for (const each of cases) {
  try {
    each();
  } catch (error) {
    print(btoa(error + '\\n' + (error.stack || '')));
  }
}`;

describeOnEspruino("Espruino's stack trace", () => {
  test.each([
    [
      'a file, as on an nRF52',
      'require("Storage").write("geocast.img",c);eval(require("Storage").read("geocast.img"))',
    ],
    ['memory, as on an ESP32', 'eval(c)'],
  ])('leads to the TypeScript line when the code runs from %s', async (_, load) => {
    const helper = scratch.write('helper.ts', 'export function fail(city: string) {\n  throw Error("no " + city);\n}');
    const file = scratch.write('main.ts', SOURCE);
    const { code, sources } = await bundle({ entry: file, globals: ['none'] });
    const printed = await runScript(`var none,c=atob("${btoa(code)}");${load}`);
    // Some 64-bit builds of master print no excerpt. Without a file either, no line is better than a wrong one.
    const canPlace = load.includes('Storage') || atob(printed[0]).includes('none.short');
    const at = (file, line) => (canPlace ? { file, line } : {});
    expect(printed.map((text) => applicationError(`Uncaught ${atob(text)}`, sources))).toEqual([
      { ...at(file, 4), message: "Error: Can't read property 'short' of undefined" },
      { ...at(file, 6), message: "Error: Can't read property 'returned' of undefined" },
      { ...at(file, 11), message: "Error: Can't read property 'deep' of undefined" },
      { ...at(helper, 2), message: 'Error: no Köln' },
      { ...at(file, 15), message: expect.stringContaining('origin') },
      { message: 'text' },
    ]);
  });
});
