import { runInNewContext } from 'node:vm';
import { runScript } from '../../bench/interpreter/run-script';
import { InputError } from '../../host-tools/errors';
import { bundle } from '../../host-tools/image/bundle';
import { privatePropertyNames } from '../../host-tools/image/property-names';
import { describeOnEspruino } from '../support/conditions';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
let files = 0;
const bundleOf = (source) => bundle({ entry: scratch.write(`entry${++files}.ts`, source) });

describe('bundle', () => {
  test.each([
    ['missing syntax', 'type A = 1;\n\nconst [a] = E.all();\nprint(a);', /entry\d+\.ts:3:7: .*destructuring/],
    ['a missing built-in', 'interface A {\n  a: 1;\n}\nprint(new Map());', /entry\d+\.ts:4:11: Map is not declared/],
    ['a syntax error', 'print(1);\nconst = 2;', /entry\d+\.ts:2:7: /],
    ['a missing file', '\nimport { a } from "./nothing";\nprint(a);', /entry\d+\.ts:2:\d+: .*no such file/],
    ["Node's modules", 'import { a } from "node:fs";\nprint(a);', /entry\d+\.ts:1:\d+: cannot import "node:fs"/],
    ['a missing export', '\n\nimport { a } from "geocast/firmware";\nprint(a);', /entry\d+\.ts \(3:9\): "a" is not/],
  ])('names the file and the line of %s', async (_, source, message) => {
    const error = await bundleOf(source).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test('names an imported file when the problem is there', async () => {
    scratch.write('helper.ts', '// A comment.\nexport const big = (a: number): number => Math.hypot(a, a);');
    await expect(bundleOf('import { big } from "./helper";\nprint(big);')).rejects.toThrow(/helper\.ts:2:43: /);
  });

  test('does not mind a problem in code that is left out', async () => {
    scratch.write('mixed.ts', 'export const unused = () => new Map();\nexport const used = 7;');
    expect((await bundleOf('import { used } from "./mixed";\nprint(used);')).text).toContain('print(7)');
  });

  test('warns of what differs only for some inputs', async () => {
    const { warnings } = await bundleOf('\nprint(Math.round(analogRead(1)));');
    expect(warnings).toEqual([expect.stringMatching(/entry\d+\.ts:2:\d+: .*Math\.round/)]);
  });

  test('warns of JSON, which differs from that of Node', async () => {
    const { warnings } = await bundleOf('print(JSON.stringify(analogRead(1)));');
    expect(warnings).toEqual([expect.stringMatching(/:1:\d+: .*JSON/)]);
  });

  test('warns of calls that disturb the mote', async () => {
    const { warnings } = await bundleOf('clearInterval();\nsetTime(0);\nclearTimeout(1);');
    expect(warnings).toEqual([expect.stringMatching(/:1:.*without an id/), expect.stringMatching(/:2:.*setTime/)]);
  });

  test("shortens the firmware's private names, unless the user's files have them", () => {
    const names = privatePropertyNames([]);
    expect(names).toEqual(expect.arrayContaining(['openRadio', 'signerFor']));
    for (const kept of ['payload', 'requestTurn', 'restart', 'setScan', 'unitMetres', 'length']) {
      expect(names).not.toContain(kept);
    }
    const user = scratch.write('user.ts', 'print(JSON.parse(text).signerFor, "openRadio" in global);');
    expect(names.filter((name) => !privatePropertyNames([user]).includes(name)).sort()).toEqual([
      'openRadio',
      'signerFor',
    ]);
  });
});

// `one` and `text` come from outside, so that the minifier cannot work the results out.
const PROGRAMS = {
  'a function below an early return': `
    function outer(a) { if (!a) return 0; function inner() { return 5; } return inner() + inner(); }
    print(outer(one), outer(0));`,
  'a division after ++ or this': `
    let count = one; const half = function () { return this / 2; };
    print(count++ / 2, count-- / 2, half.call(8 * one));`,
  'a regular expression after a bracket': `for (const a of [text]) /b/.test(a) && print(a);`,
  'declarations in cases': `
    function f(kind) { let a = 1; switch (kind) { case 1: let a = kind + 5; print(a, a); } print(a, a++); } f(one); f(0);`,
  'a bare return at the end of a function': `function f(a) { for (const b of a) if (b == 'z') return b; return undefined; } print(f(text), f(''));`,
  'a newline after return': `function f(a) { print(a); return\n a; } print(f(one), f(2));`,
  'lowered syntax': `
    class Box { items = []; }
    let maybe = JSON.parse("null"); maybe ??= { ...{ a: one } };
    print(new Box().items === new Box().items, maybe?.a, maybe.b?.c);`,
  'every operator that has a token': `
    let a = one; a += 4; a -= 1; a *= 3; a /= 2; a %= 4; a <<= 4; a >>= 1; a >>>= 1; a |= 3; a &= 14; a ^= 1;
    print(a, a == 11, a != 11, a === 1, a !== 1, a <= 3, a >= 3, a << 1, a >> 1, a >>> 1, a - -a, a + +a, a-- - --a);
    print(typeof a, void a, a instanceof Array, "a" in { a }, delete { a }.a, null ?? a, true, false, !0.5);`,
  'keywords as names, and in text': `
    const words = { default: one, in: 2, of: 3, static: 4 };
    print(words.default / 1, words.in, words.of, words.static, "if (a == b) return", \`do \${one == 1 ? \`if \${text}\` : !0} else\`);`,
  'bytes above 127': `print("\\xe9\\x8a\\0".split("").map((it) => it.charCodeAt(0) * one).join());`,
};

describeOnEspruino('bundles on the interpreter', () => {
  test.each(Object.entries(PROGRAMS))('text and tokens both do what Node does with %s', async (_, source) => {
    const expected = [];
    const print = (...values) => expected.push(values.map(String).join(' '));
    runInNewContext(source, { print, one: 1, text: 'abc' });
    const { text, code } = await bundle({ entry: scratch.write('program.ts', source), globals: ['one', 'text'] });
    expect(text).toMatch(/^[ -~]*$/);
    expect(code.length).toBeLessThan(text.length);
    for (const script of [text, code]) expect(await runScript(`var one=1,text="abc";${script}`)).toEqual(expected);
  });
});
