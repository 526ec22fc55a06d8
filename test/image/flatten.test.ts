import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { flatten } from '../../host-tools/image/flatten/flatten';

const wrap = (body) => `(() => { ${body} })();`;

async function flattened(body, options = {}) {
  const { minify } = await import('terser');
  const tree = flatten(wrap(body), { privateNames: ['secret'], ...options });
  return (await minify(tree as never, { parse: { spidermonkey: true }, compress: false, mangle: false } as never)).code;
}

function run(script) {
  const printed = [];
  runInNewContext(script, { print: (value) => (printed.push(JSON.stringify(value)), value), later: (f) => f() });
  return printed;
}

const functionsIn = (script) => script.split(/=>|function/).length - 2;

// Each has the number of functions that may be left. The unchanged program in Node is the oracle for what it prints.
const PROGRAMS: Record<string, [string, number]> = {
  'factories and their objects': [
    `function counter(context) { let n = context.start; return { add(k) { n += k; }, get: () => n }; }
    const context = { start: print(2) }; const c = counter(context); c.add(3); print(c.get());`,
    0,
  ],
  'a factory that is used twice': [
    `function counter() { let n = 0; return () => ++n; } const a = counter(), b = counter(); print([a(), a(), b()]);`,
    2,
  ],
  'the order of arguments and calls': [
    `let x = 1; function bump() { x++; return print(x); } function twice(a, b) { print("in"); return [b, a]; }
    print([x, twice(print("a"), bump()), x]);`,
    2,
  ],
  'a call that may not happen': [`function f() { print("f"); return 1; } print(print(0) && f());`, 1],
  'early returns': [
    `function sign(a) { if (a < 0) return -1; if (!a) { print("zero"); return; } print("plus"); return 1; }
    for (const a of [-2, 0, 2]) print(sign(a));`,
    0,
  ],
  'a return in a loop': [
    `function f(l) { for (const a of l) if (a) return a; return 9; } print(1 + f([0, print(4)]));`,
    1,
  ],
  'closures made in a loop': [
    `function keep(a) { const b = a; return () => b; } const all = [];
    for (const a of [1, 2]) { const own = a * 10; all.push(keep(a), () => own); } print(all.map((f) => f()));`,
    4,
  ],
  'unset variables in a loop': [
    `function f(a) { let b; if (a) b = a; return b; } for (const a of [1, 0]) { let c; if (a) c = 1; print([c, f(a)]); }`,
    1,
  ],
  'a copy of a variable that changes later': [`let a = print(1); const b = a; a = 2; print([a, b]);`, 0],
  'names that shadow each other': [
    `const a = print(1); function f() { return a; } later(() => { const a = print(2); print([a, f()]); });`,
    1,
  ],
  'an object that is passed on': [
    `const o = { secret: 1, open: 2 }; o.secret++; o.open++; print(Object.keys(o).includes("open") && o.secret + o.open);`,
    0,
  ],
  'a private name that is read through another reference': [
    `const o = { secret: 1 }; o.secret++; print([o].map((p) => p.secret));`,
    1,
  ],
  'methods that use this': [`const o = { a: 1, f() { return this.a; } }; print(o.f());`, 0],
  'a function that is assigned later': [`const o = {}; later(() => 0); o.f = (a) => print(a); later(() => o.f(3));`, 2],
  'a parameter that is changed, in the test of a loop': [
    `const next = (a) => (a = a + 1); let n = 0; while (next(1) < 3 && n < 5) n++; print(n);`,
    0,
  ],
  recursion: [`function f(n) { return n ? n + f(n - 1) : 0; } print(f(3));`, 1],
  'a short formula with several callers': [`const sq = (a) => a * a; print([sq(print(2)), print(0) || sq(sq(3))]);`, 0],
  'repeated built-ins and literals': [
    `const a = print(2.5); print([Math.floor(a), Math.floor(-a), Math.floor(a * 3), Math.floor(a / 4), { 'a text that is long enough': 'a text that is long enough' }]);
    print(['a text that is long enough', 'a text that is long enough', 'a text that is long enough'].map((it) => Math.max(it.length, 1) + Math.max(1, 2)));`,
    1,
  ],
  'a parameter that is always the same': [
    `const k = print(5); function f(a, b) { print(a); print(b); } later(() => { f(k, 1); }); later(() => { f(k, 2); });`,
    3,
  ],
};

describe('flatten', () => {
  test.each(Object.entries(PROGRAMS))('keeps the meaning of %s', async (_, [body, functions]) => {
    const script = await flattened(body);
    expect(run(script)).toEqual(run(wrap(body)));
    expect(functionsIn(script)).toBeLessThanOrEqual(functions);
  });

  test('names a repeated built-in once', async () => {
    const script = await flattened(PROGRAMS['repeated built-ins and literals'][0]);
    expect(script.match(/Math\.floor/g)).toHaveLength(1);
  });

  test("leaves the user's function as it is", async () => {
    const script = await flattened('const app = () => { const f = () => 1; return f(); }; print(app());', {
      applicationName: 'app',
    });
    expect(functionsIn(script)).toBe(2);
  });

  test("calls the firmware's typed arrays without `new`, but not the user's, nor other constructors", async () => {
    const body = 'const app = () => new Int8Array(1); later(app); print([new Float32Array(1), new Serial()]);';
    const script = await flattened(body, { applicationName: 'app' });
    expect(script.match(/(new )?(\w+Array|Serial)/g)).toEqual(['new Int8Array', 'Float32Array', 'new Serial']);
  });

  test('keeps the meaning of random programs', async () => {
    // Function n may call only those before it, so every program ends.
    const expression = (n, depth) =>
      fc.oneof(
        fc.constantFrom('a', 'b', 'shared', 'o.secret', 'o.open', '1', '0', 'undefined', 'shared++', 'print(a)'),
        ...(depth === 0
          ? []
          : ['(% + %)', '(% && %)', '(% || %)', '(% ? % : %)', '(a = %)', '(o.secret = %)', '[%, %].join()']
              .concat(Array.from({ length: n }, (_, k) => [`f${k}(%, %)`, `f${k}(%)`]).flat())
              .map((form) => filled(form, expression(n, depth - 1)))),
      );
    const filled = (form, part) =>
      fc.array(part, { minLength: 3, maxLength: 3 }).map((parts) => form.replace(/%/g, () => parts.pop()));
    const FORMS = [
      'print(%);',
      'if (%) return %;',
      'if (%) { b = %; } else return %;',
      '{ const c = %; shared = c + %; }',
    ];
    const statement = (n) =>
      fc.oneof(...[...FORMS, 'for (const i of [1, 2]) print(%);'].map((it) => filled(it, expression(n, 2))));
    const body = (n) => fc.tuple(fc.array(statement(n), { maxLength: 2 }), expression(n, 2));
    const program = fc.tuple(body(0), body(1), body(2), body(3)).map((bodies) => {
      const functions = bodies.map(([steps, last], n) => `function f${n}(a, b) { ${steps.join(' ')} return ${last}; }`);
      return `let shared = 1; const o = { secret: 2, open: 3 }; ${functions.join('\n')}
        later(() => { print([f3(4, 5), shared]); });`;
    });
    await fc.assert(
      fc.asyncProperty(program, async (source) => expect(run(await flattened(source))).toEqual(run(wrap(source)))),
      { seed: 1, numRuns: 100 },
    );
  });
});
