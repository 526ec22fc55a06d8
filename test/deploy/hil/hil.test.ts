import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { XMLParser } from 'fast-xml-parser';
import { moteProgram } from '../../../host-tools/image/mote-program';
import { lockStepDriver } from '../../../host-tools/simulation/espruino/lock-step';
import { HilBench } from '../../../host-tools/deploy/hil/bench';
import { buildImage } from '../../../host-tools/image/build';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards, until } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { stateOf, withDesk } from './desk';

const scratch = scratchFolder();
const sitesAt = (...xs) => xs.map((x) => ({ id: `at${x}`, x, y: 0 }));

/** On its own radio, with its own id, and with a boot count that its real neighbours will accept. */
async function expectGivenBack(board, id) {
  const state = await stateOf(board);
  expect(state).toMatchObject({ id, ownRadio: true, agent: false });
  expect(state.boot).toBeGreaterThan(1);
}

// These run in real time, side by side.
describeOnPtyBoards('hardware in the loop', () => {
  // A build stalls this process, and with it every board's cable.
  beforeAll(async () => {
    for (const key of [false, true]) await buildImage({ board: 'puckjs', key });
    await Promise.all([
      moteProgram('firmware/espruino/agent'),
      moteProgram('host-tools/simulation/guest/testbed-mote'),
      lockStepDriver(),
    ]);
    await buildImage({ board: 'esp32', radio: 'none' });
  });

  test.concurrent('the example for Jest passes', () =>
    withDesk(scratch, [{}], async (path) => {
      const jest = [require.resolve('jest/bin/jest'), '-i', '--json', 'examples/hil.test.ts'];
      const env = { ...process.env, GEOCAST_TESTBED: path };
      const { stdout } = await promisify(execFile)(process.execPath, jest, { cwd: PACKAGE_ROOT, env });
      expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 2, numPendingTests: 0 });
    }),
  );

  test.concurrent('a failing scenario is reported, also as JUnit XML, and the board is given back', () =>
    withDesk(scratch, [{ baud: 9600, noise: true }], async (path, [board]) => {
      const send = { from: 'at0', rect: [5, -1, 55, 1], text: 'hi' };
      const steps = [{ name: 'the <far> & "lone" mote', send, expect: { delivered: ['at10', 'at50'] } }];
      const scenario = { version: 1, sites: sitesAt(0, 10, 50), range: 12, boards: ['at10'], steps };
      const junit = scratch.path('reports/hil.xml');
      const files = [path, scratch.write('gap.json', JSON.stringify(scenario))];

      const { code, out } = await geocast(['hil', ...files, '--no-suite', '--junit', junit, '--frame-ms', '100']);

      expect(out).toMatch(/^pass +gap: .*\nFAIL +gap: .*\(missed at50: it is not connected.*\n1 passed, 1 failed$/);
      expect(code).toBe(1);
      const { testsuites } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(
        readFileSync(junit),
      );
      expect(testsuites).toMatchObject({ tests: '2', failures: '1', errors: '0', testsuite: { name: 'gap' } });
      expect(testsuites.testsuite.testcase[1]).toMatchObject({
        name: steps[0].name,
        failure: { message: expect.stringContaining('missed at50') },
      });
      await expectGivenBack(board, 1);
    }),
  );

  test.concurrent('two boards sit in a field of 200, with a key, and outlast a power cut and a replug', () =>
    withDesk(
      scratch,
      [{ noise: true }, {}],
      async (path, boards) => {
        const sites = Array.from({ length: 200 }, (_, i) => ({
          id: `m${i}`,
          x: 10 * (i % 20),
          y: 10 * Math.floor(i / 20),
        }));
        const warnings = [];
        const bench = await HilBench.open(path, { onWarning: (text) => warnings.push(text) });
        try {
          const testbed = await bench.start({ layout: { sites }, range: 11, boards: ['m82', 'm88'] });
          await testbed.reboot('m82');
          await testbed.discover();
          await boards[0].powerCycle();
          await boards[1].unplug();
          await until(() => warnings.includes('mote 2 was disconnected'));
          await boards[1].plug();
          await until(() => warnings.filter((text) => text.includes('is back')).length === 2);
          // The testbed did not cause these restarts, so `discover` alone might not wait for them.
          const planarLinks = async (id) => (await testbed.status(id)).neighbours.filter(({ planar }) => planar).length;
          await until(async () => (await planarLinks('m82')) === 4 && (await planarLinks('m88')) === 4);
          await testbed.discover();

          const report = await testbed.geocast('m82', { x: 80, y: 40, radius: 11 }, 'hi', { waitForParked: false });

          expect(report).toMatchObject({ delivered: ['m68', 'm87', 'm88', 'm89', 'm108'], missed: [], duplicates: 0 });
          expect(await boards[1].evaluate('geocast.mote.counters.delivered')).toBe(1);
          expect(warnings).toContain('mote 1 restarted');
        } finally {
          await bench.close();
        }
        await Promise.all(boards.map((board, index) => expectGivenBack(board, index + 1)));
      },
      { network: { keyFile: scratch.write('network.key', '0f'.repeat(32)) } },
    ),
  );

  test.concurrent('Ctrl-C gives the boards back, among espruino motes too', () =>
    withDesk(scratch, [{}], async (path, [board]) => {
      const stop = new AbortController();
      const run = geocast(['hil', path, '--motes', 'espruino'], { signal: stop.signal });
      // Only the espruino motes can be its neighbours, so by then all of them run.
      await until(() => board.evaluate('!!geocast.mote&&geocast.mote.neighbours().length>0')).finally(() =>
        stop.abort(),
      );
      const { code, out } = await run;
      expect(out).toMatch(/^ERROR .*interrupted.*\n(skip .*\n)+\d+ passed, \d+ failed, \d+ skipped$/m);
      expect(code).toBe(1);
      await expectGivenBack(board, 1);
    }),
  );

  test.concurrent('a board goes back to its own radio when the host is killed', () =>
    withDesk(scratch, [{}], async (path, [board]) => {
      const script = `require(${JSON.stringify(join(PACKAGE_ROOT, 'dist/host-tools/deploy/hil/bench'))}).HilBench
        .open(process.argv[1], { leaseMs: 6000 })
        .then((bench) => bench.start({ layout: { sites: [{ id: '77', x: 0, y: 0 }] }, range: 1, boards: ['77'] }))
        .then(() => console.log('taken over'))`;
      const host = spawn(process.execPath, ['-e', script, path], { stdio: ['ignore', 'pipe', 'inherit'] });
      await once(host.stdout, 'data').finally(() => host.kill('SIGKILL'));
      expect(await stateOf(board)).toMatchObject({ id: 77, ownRadio: false });
      await until(async () => (await stateOf(board)).ownRadio);
      await expectGivenBack(board, 1);
    }),
  );

  test.concurrent('a board that is absent fails the run, and the others are left as they were', () =>
    withDesk(scratch, [{}, {}], async (path, boards) => {
      await boards[1].unplug();
      const { code, out } = await geocast(['hil', path, '--json']);
      expect(JSON.parse(out).results).toMatchObject([
        { outcome: 'error', detail: expect.stringMatching(/^mote 2: .*not exist/) },
      ]);
      expect(code).toBe(1);
      expect(await stateOf(boards[0])).toEqual({ id: 1, boot: 1, ownRadio: true, agent: false });
    }),
  );
});
