import { Duplex } from 'node:stream';
import { runProgram } from '../../../host-tools/deploy/console/connection';
import { MoteConsole } from '../../../host-tools/deploy/console/mote-console';
import { TRIAL_PROGRAM } from '../../../host-tools/experiments/batch/trial';
import { INSTRUMENT_VARIABLES } from '../../../host-tools/experiments/boards/rig';
import { SURVEY_PROGRAM } from '../../../host-tools/experiments/survey/survey';
import { moteProgram } from '../../../host-tools/image/mote-program';
import { interpreterFiles, NO_INTERPRETER } from '../../../host-tools/simulation/nrf52/interpreter';
import { nrf52Motes } from '../../../host-tools/simulation/nrf52/motes';
import { findUnicorn, NO_UNICORN } from '../../../host-tools/simulation/nrf52/unicorn';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { describeIf } from '../../support/conditions';

/** An MDBT42Q's stack, less the 512 bytes at which Espruino gives up. */
const STACK_BYTES = 7712 - 512;
const hasInterpreter = interpreterFiles().length > 0;
const describeOnEmulator = describeIf(hasInterpreter && findUnicorn(), hasInterpreter ? NO_UNICORN : NO_INTERPRETER);

describeOnEmulator('the instruments, on two emulated boards with a key', () => {
  const boards = [];
  const consoles = new Map();
  let testbed;
  const usage = (board) => board.inspect('process.memory().usage');

  function consoleOf(board, name) {
    const stream = new Duplex({
      read: () => undefined,
      write(bytes, _, done) {
        board.guarded(() => board.chip.peripherals.typeOnConsole(bytes.toString('latin1')));
        testbed.advance(1000).then(() => done(), done);
      },
    });
    consoles.set(name, stream);
    // So slow that it never repeats a request while the emulator is at work.
    return new MoteConsole(stream, { name, baudRate: 1 });
  }

  beforeAll(async () => {
    const sites = [0, 10].map((x, index) => ({ id: String(index + 1), x, y: 0 }));
    testbed = await Testbed.start({
      layout: { sites },
      range: 12,
      key: 'secret',
      kind: nrf52Motes({ onBoard: (board) => boards.push(board) }),
      onTrace: (event) => event.type === 'print' && consoles.get(event.mote)?.push(`${event.text}\r\n`),
    });
    await testbed.advance(1000);
  });
  afterAll(() => testbed?.close());

  test.each([
    [SURVEY_PROGRAM, '$ga.listenFor("abcd")', '$ga.sendProbes(3,48)', [0, 3, expect.any(Number), 0]],
    [
      TRIAL_PROGRAM,
      '$ga.beginTrial("abcd",2,[2])',
      '$ga.sendFlood(34,4)',
      [false, [34], expect.anything(), [[-1, expect.any(Number), false]]],
    ],
  ])(
    '%s measures, within its memory and the smallest stack, and leaves nothing',
    async (program, arm, send, reading) => {
      const [board] = boards;
      const lines = boards.map((each, index) => consoleOf(each, String(index + 1)));
      const before = usage(board);
      await lines[0].evaluate('0');
      const withConsole = (board.meter.peakVariables = usage(board));
      for (const line of lines) {
        await runProgram(line, await moteProgram(program), '$ga.watch(1e6)');
        await line.evaluate(arm);
      }
      await lines[1].evaluate(send);
      await testbed.advance(3000);
      expect((await lines[0].evaluate('$ga.reading()')).slice(1)).toEqual(reading);
      expect(board.meter.peakVariables - withConsole).toBeLessThanOrEqual(INSTRUMENT_VARIABLES);
      expect(board.meter.peakStackBytes).toBeLessThan(STACK_BYTES);

      for (const line of lines) await line.evaluate('$ga.end()').then(() => line.detach());
      await testbed.advance(1000);
      // A listener cannot be removed, and the mote has met its neighbour meanwhile.
      expect(usage(board) - before).toBeLessThan(100);
    },
  );
});
