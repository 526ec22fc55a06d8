import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { describeOnEspruino } from '../support/conditions';
import { describeOnPtyBoards, ptyBoard } from '../support/pty';
import { scratchFolder } from '../support/scratch';
import { installInProject, NPM_OPTIONS, run, userEnvironment } from './install';

// A git URL takes minutes more, since npm installs the development tools and builds.
const WITH_GIT_URL = process.env.GEOCAST_PACKAGE === 'full';
const WAYS = WITH_GIT_URL ? ['tarball', 'git URL'] : ['tarball'];
const SEND = 'send motes.csv --range 12 --from gate --circle 5,0,6 --text hello --json'.split(' ');
const FLASH = 'flash --board esp32 --id 7 --at -3,4 --app app.ts --port'.split(' ');
const TARGETS = ['pond', 'shed'];

const scratch = scratchFolder();
const projects = {};
const packageFile = (way, ...path) => join(projects[way], 'node_modules', 'geocast', ...path);

beforeAll(async () => {
  // Both must have ended before a failure lets the folder be removed.
  const installs = WAYS.map(async (way, index) => {
    projects[way] = await installInProject(scratch.path(String(index)), way);
  });
  await Promise.allSettled(installs);
  await Promise.all(installs);
});

test('each way installs the same files, with the licence and without the tests and benchmarks', () => {
  const [packed, ...others] = WAYS.map((way) => {
    const files = readdirSync(packageFile(way), { recursive: true });
    return files.filter((file) => !file.startsWith('node_modules')).sort();
  });
  for (const files of others) expect(files).toEqual(packed);
  expect(packed).toEqual(expect.arrayContaining(['README.md', expect.stringMatching(/^LICEN[CS]E/)]));
  expect(packed.filter((file) => /^test\b|^(dist.)?bench\b|tsbuildinfo/.test(file))).toEqual([]);
});

describe.each(WAYS)('installed from a %s', (way) => {
  const inProject = (...path) => resolve(projects[way], ...path);
  const tool = (name) => inProject('node_modules', '.bin', name);
  const geocast = (...args) => run(projects[way], tool('geocast'), ...args);

  test('send delivers, and writes a report', async () => {
    expect(JSON.parse(await geocast(...SEND, '--report', 'report.html')).delivered).toEqual(TARGETS);
    expect(readFileSync(inProject('report.html'), 'utf8')).toMatch(/<script id="trace".*pond/);
  });

  test('check reads the example layout', async () => {
    const report = await geocast('check', packageFile(way, 'examples', 'lake.csv'), '--range', '30', '--json');
    expect(JSON.parse(report).components).toHaveLength(1);
  });

  test("build bundles the user's TypeScript", async () => {
    const { parts, file } = JSON.parse(await geocast('build', '--board', 'puckjs', '--app', 'app.ts', '--json'));
    expect(parts.application).toBeGreaterThan(0);
    expect(readFileSync(inProject(file), 'latin1')).toContain("the user's app runs");
  });

  test('flash names a port that is missing', async () => {
    const failure = await geocast(...FLASH, inProject('absent')).catch((error) => error);
    expect(failure).toMatchObject({ code: 1, stderr: expect.stringMatching(/FAILED: .*absent/) });
  });

  test('view serves its page until Ctrl-C', async () => {
    const options = { cwd: projects[way], env: userEnvironment, stdio: ['ignore', 'pipe', 'ignore'] };
    const viewer = spawn(tool('geocast'), ['view', 'motes.csv', '--range', '12', '--no-open'], options);
    const exit = once(viewer, 'exit');
    try {
      const { value: url } = await createInterface(viewer.stdout)[Symbol.asyncIterator]().next();
      expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
      expect(await (await fetch(url)).text()).toMatch(/<style>.+<canvas.+<script>.{1000}/s);
    } finally {
      viewer.kill('SIGINT');
    }
    expect(await exit).toEqual([0, null]);
  });

  test('the library imports with its types, from CommonJS and from an ES module', async () => {
    const sources = ['library.cts', 'library.mts'];
    for (const source of sources) copyFileSync(inProject('library.ts'), inProject(source));
    await run(projects[way], tool('tsc'), '--strict', '--module', 'node16', '--types', 'node', ...sources);
    for (const program of ['library.cjs', 'library.mjs']) {
      const result = JSON.parse(await run(projects[way], process.execPath, program));
      expect(result).toEqual({ delivered: TARGETS, heard: ['hello', 'hello'], startMote: 'function' });
    }
  });

  describeOnEspruino('on the interpreter', () => {
    test('send runs the minified image', async () => {
      expect(JSON.parse(await geocast(...SEND, '--motes', 'espruino')).delivered).toEqual(TARGETS);
    });
  });

  describeOnPtyBoards('through a serial port', () => {
    test("flash makes a mote that starts the user's application at power-on", async () => {
      const board = await ptyBoard();
      try {
        expect(await geocast(...FLASH, board.path)).toContain('mote 7: flashed');
        board.printed = '';
        await board.powerCycle();
        expect(await board.evaluate('geocast.mote.position()')).toEqual({ x: -3, y: 4 });
        expect(board.printed).toContain("the user's app runs on mote 7");
      } finally {
        await board.close();
      }
    });
  });
});

describe('a project from `geocast new`', () => {
  const folder = scratch.path('moved project');
  const npmTest = async () => JSON.parse(await run(folder, 'npm', 'test', '--silent', '--', '--json'));

  beforeAll(async () => {
    await run(scratch.folder, join(projects.tarball, 'node_modules', '.bin', 'geocast'), 'new', 'new project');
    renameSync(scratch.path('new project'), folder);
    await run(folder, 'npm', 'install', ...NPM_OPTIONS);
  });

  test('passes its tests and its type check', async () => {
    expect(await npmTest()).toMatchObject({ numPassedTests: 2, numTotalTests: 2 });
    await run(folder, 'npm', 'run', 'typecheck');
  });

  describeOnEspruino('on the interpreter', () => {
    test('passes the same tests', async () => {
      const path = join(folder, 'app.test.ts');
      writeFileSync(path, readFileSync(path, 'utf8').replaceAll('virtualMotes', 'espruinoMotes'));
      expect(await npmTest()).toMatchObject({ numPassedTests: 2, numTotalTests: 2 });
    });
  });
});
