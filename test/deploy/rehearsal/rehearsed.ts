import { runCli } from '../../../host-tools/cli/program';
import { Rehearsal } from '../../../host-tools/deploy/rehearsal/rehearsal';
import { NrfModel } from '../../../host-tools/simulation/chips/nrf';

/** Motes on BLE have found their neighbours by then. */
const DISCOVERY_MS = 120_000;

/**
 * For the tests that count frames. An nRF52 misses about one frame in 500 between its scan windows, and in a rehearsal
 * the host's clock decides which, so no seed fixes it.
 */
export function keepScannersListening() {
  let listening;
  beforeAll(() => void (listening = jest.spyOn(NrfModel.prototype, 'wasListeningFor').mockReturnValue(true)));
  afterAll(() => listening.mockRestore());
}

/** Flashed stand-ins for this testbed document, which have found their neighbours. Commands take `.file.path`. */
export async function rehearsed(scratch, document, { name = 'rehearsal', settleMs = DISCOVERY_MS, ...options } = {}) {
  const path = scratch.write(`${name}.json`, JSON.stringify({ version: 1, ...document }));
  const rehearsal = await Rehearsal.start(path, { folder: scratch.path(name), flashed: true, speed: 10, ...options });
  rehearsal.clock.run(settleMs);
  return rehearsal;
}

/** Runs a command line, and has `reply` answer each line that it reads, given the one that it last printed. */
export async function conversation(args, reply, signal = new AbortController().signal) {
  const lines = [];
  const print = (line) => lines.push(line);
  const readLine = async () => reply(lines.at(-1));
  const code = await runCli(args, { print, warn: print, exitCode: 0, untilInterrupted: () => signal, readLine });
  return { code, out: lines.join('\n') };
}
