import { runInNewContext } from 'node:vm';
import { runScript } from '../../../bench/interpreter/run-script';
import { COMMON_GLOBALS, MISSING_METHODS, STATIC_MEMBERS } from '../../../host-tools/image/dialect/built-ins';
import { checkDialect } from '../../../host-tools/image/dialect/check';
import { describeOnEspruino } from '../../support/conditions';

// Each snippet is a function's body. Node's result is the oracle for what it should give.
const REFUSED: [string, RegExp][] = [
  ['outer: for (;;) { for (;;) break outer; } return 1', /labels/],
  ['const [a, b] = [1, 2]; return a + b', /destructuring/],
  ['const { a } = { a: 1 }; return a', /destructuring/],
  ['function f(a = 2) { return a } return f()', /default values/],
  ['function f(...a) { return a.length } return f(1, 2)', /rest parameters/],
  ['return Math.max(...[1, 2])', /spread/],
  ['return [...[1, 2]]', /spread/],
  ['return { ...{ a: 1 } }', /spread/],
  ['return { ["a" + 1]: 1 }', /computed keys/],
  ['const a = {}; return a.b?.c === undefined', /optional chaining/],
  ['let a = 0; a ||= 2; return a', /\|\|=/],
  ['let a; a ??= 2; return a', /\?\?=/],
  ['return 2 ** 3', /\*\*/],
  ['async function f() {} return typeof f()', /async/],
  ['function* f() { yield 1 } return f().next().value', /generators/],
  ['class A { #a = 1; b() { return this.#a } } return new A().b()', /#private/],
  ['class A { a; } return "a" in new A()', /without an initialiser/],
  ['switch (2) { default: return 1; case 2: return 2 }', /case after default/],
  ['class A extends Error { constructor() { super("x") } } return new A().message', /extend Error/],
  ['const a = [1, 2]; a.length = 0; return a', /length/],
  ['return String(1n)', /BigInt/],
  ['const f = (a) => a[0]; return f`x`', /tagged/],
  ['const é = 1; return é', /ASCII/],
  ['return new Map().size', /Map is not declared/],
  ['return new Set().size', /Set is not declared/],
  ['return typeof Symbol()', /Symbol is not declared/],
  ['return new RangeError("x").message', /RangeError is not declared/],
  ['return Math.hypot(3, 4)', /Math.hypot/],
  ['return Math["imul"](3, 4)', /Math.imul/],
  ['return Number.isInteger(3)', /Number.isInteger/],
  ['return Object.freeze({})', /Object.freeze/],
  ['return Array.from([1])', /Array.from/],
  ['return [[1]].flat()', /flat\(\)/],
  ['return f(); function f() { return 1 }', /f is used before/],
  ['const a = f(); function f() { return 1 } return a', /f is used before/],
  ['function f() { return g() } const a = f(); function g() { return 1 } return a', /g is needed by this call/],
  ['const a = [1].map(() => g()); function g() { return 1 } return a', /g is used before/],
  ['const f = () => g(); const a = [1].map(f); function g() { return 1 } return a', /g is needed by this call/],
  ['x = 1; var x; return typeof globalThis.x', /x is used before/],
  ['const a = []; for (let i = 0; i < 2; i++) a.push(() => i); return a[0]()', /share one i/],
  ['const a = []; for (const i of [1, 2]) a.push(() => i); return a[0]()', /share one i/],
  ['{ var f = () => x; const x = 1; return f() }', /cannot see x/],
  ['class A { a = [] } return new A().a === new A().a', /initialiser once/],
  ['function f(a, b) { return arguments.length } return f(1)', /arguments.length/],
  ['return /ab?c/.test("ac")', /regular expressions/],
  ['return /a{2}/.test("aa")', /regular expressions/],
  ['return /^(ab)+$/.test("abab")', /regular expressions/],
  ['return /\\bx/.test("x")', /regular expressions/],
  ['return /[/]/.test("/")', /regular expressions/],
  ['return new RegExp("ab?c").test("ac")', /regular expressions/],
];

const CAUTIONED: [string, RegExp][] = [
  ['return Math.round(-2.5)', /negative halves/],
  ['const a = []; for (let i = 0; i < 30; i++) a.push(i); return a.sort((x, y) => (x % 2) - (y % 2))', /not stable/],
  ['try { new DataView(new ArrayBuffer(1)).getUint32(4); return 1 } catch { return 2 }', /DataView/],
  ['return JSON.stringify(0.1 + 0.2)', /JSON rounds numbers/],
  ['return JSON.stringify("K\\xc3\\xb6ln").length', /garbles text/],
];

const ACCEPTED = [
  'class A { constructor() { this.a = 1 } static b = 2; get c() { return 3 } } class B extends A {} return [new B().c, A.b]',
  'let sum = 0; for (const a of [1, 2]) sum += a; return `${sum}!`',
  'const a = null; const b = { a, c() { return a ?? 2 } }; return b.c()',
  'try { throw 1 } catch { return 2 }',
  'let a = 1; { let a = 2 } return a',
  'var Kind; (function (Kind) { Kind[(Kind.A = 0)] = "A" })(Kind || (Kind = {})); return Kind[0]',
  'const a = []; for (let i = 0; i < 2; i++) { const copy = i; a.push(() => copy) } return a[0]()',
  'let n = 0; for (const a of [1, 2]) n += [1, 2, 3].filter((b) => b > a).length; return n',
  'function f() { return g() } function g() { return 1 } return f()',
  'const f = (n) => (n ? f(n - 1) + 1 : 0); return f(3)',
  'const own = { at: () => 1 }; return own.at()',
  'return typeof NoSuchThing',
  'return [/^\\d+[?{]\\?$/.test("12??"), /a\\/b/.test("a/b"), /(a|b)c/.test("bc")]',
  'switch (3) { case 1: return 1; default: return 2 }',
  'return [Object.entries({ a: 1 }), [1].includes(1), "a".padStart(2), Math.sign(-2), "\\xe9".charCodeAt(0)]',
];

const called = (body) => `(function () { ${body} })()`;
const program = (body) => `print(JSON.stringify(${called(body)}))`;

function inNode(body) {
  const lines = [];
  runInNewContext(program(body), { print: (line) => lines.push(String(line)) });
  return lines;
}

describe('the dialect check', () => {
  test.each(REFUSED)('refuses %s', (body, message) => {
    expect(checkDialect(called(body))).toContainEqual(
      expect.objectContaining({ message: expect.stringMatching(message), caution: false }),
    );
  });

  test.each(CAUTIONED)('cautions against %s', (body, message) => {
    expect(checkDialect(called(body))).toMatchObject([{ message: expect.stringMatching(message), caution: true }]);
  });

  test.each(ACCEPTED)('accepts %s', (body) => expect(checkDialect(called(body))).toEqual([]));

  // The Linux build has Unicode strings, so it cannot show this one. Most boards' builds do not.
  test('refuses characters that are not bytes', () => {
    expect(checkDialect('print("\u20ac", `\u20ac`, "\xe9")').map((it) => it.column)).toEqual([6, 12]);
  });

  test('gives the place of a problem', () => {
    expect(checkDialect('let a;\n  a = 2 ** 3;')).toMatchObject([{ line: 2, column: 6 }]);
  });
});

describeOnEspruino("the dialect check's verdicts, on the interpreter", () => {
  test.each([...REFUSED, ...CAUTIONED])('it fails or differs from Node on %s', async (body) => {
    expect(await runScript(program(body))).not.toEqual(inNode(body));
  });

  test.each(ACCEPTED)('it agrees with Node on %s', async (body) => {
    expect(await runScript(program(body))).toEqual(inNode(body));
  });

  const absent = async (expressions) =>
    runScript(expressions.map((it) => `if (typeof ${it} === 'undefined') print('${it}');`).join(''));

  test('it has every global that the check allows on all boards', async () => {
    expect(await absent([...COMMON_GLOBALS])).toEqual(['undefined']);
  });

  test('of the standard static members, it has just those that the check allows', async () => {
    const [version] = await runScript('print(process.version)');
    const tooNew = version.startsWith('2v26') ? ['console.trace'] : [];
    for (const [name, allowed] of STATIC_MEMBERS) {
      const standard = Object.getOwnPropertyNames(globalThis[name]).filter((it) => /^[a-z]/i.test(it));
      const members = [...new Set([...standard, ...allowed])].filter(
        (it) => !['length', 'name', 'prototype'].includes(it),
      );
      const refused = members.filter((member) => !allowed.has(member) || tooNew.includes(`${name}.${member}`));
      expect(await absent(members.map((it) => `${name}.${it}`))).toEqual(refused.map((it) => `${name}.${it}`));
    }
  });

  test('it has none of the methods that the check refuses', async () => {
    const owners = ['[]', '""', '(1)', 'new Uint8Array(1)', 'Promise.resolve()'];
    const methods = owners.flatMap((owner) => [...MISSING_METHODS].map((method) => `(${owner}).${method}`));
    expect(await absent(methods)).toEqual(methods);
  });
});
