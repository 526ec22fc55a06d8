// That the project installs and passes its tests is for the package test.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const sourceIn = (folder) => JSON.parse(readFileSync(scratch.path(`${folder}/package.json`))).devDependencies.geocast;

test('a source of geocast is kept as given, but a path is made absolute', async () => {
  const url = 'git+https://example.org/geocast.git';
  const tarball = scratch.write('geocast.tgz', '');
  expect((await geocast(['new', scratch.path('a/b'), '--geocast', url])).code).toBe(0);
  expect((await geocast(['new', scratch.path('c'), '--geocast', relative('.', tarball)])).code).toBe(0);
  expect([sourceIn('a/b'), sourceIn('c')]).toEqual([url, `file:${tarball}`]);
  expect(readdirSync(scratch.path('c')).filter((name) => /^(app|layout|geocast)/.test(name))).toEqual([
    'app.test.ts',
    'app.ts',
    'layout.csv',
  ]);
});

test('nothing is written where a file would be lost', async () => {
  const file = scratch.write('app.ts', 'mine');
  expect(await geocast(['new', scratch.folder])).toMatchObject({ code: 2, err: expect.stringMatching(/has app\.ts/) });
  expect(await geocast(['new', file])).toMatchObject({ code: 2, err: expect.stringMatching(/not a folder/) });
  expect([readFileSync(file, 'utf8'), existsSync(scratch.path('package.json'))]).toEqual(['mine', false]);
});
