import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { printable } from '../../formats/printable';
import { InputError, messageOf } from '../../errors';
import { readTestbedFile } from '../../formats/testbed-file/read';
import { espruinoMotes } from '../../simulation/espruino/espruino-mote';
import { attachedMotes } from '../attached/boards';
import { HilBench } from './bench';
import { JUNIT_OPENING, junitXml } from './junit';
import { readScenario } from '../../formats/scenario/read';
import { type CaseResult, runScenario } from './run-scenario';
import { builtInSuite } from './suite';

export interface HilOptions {
  suite: boolean;
  junit?: string;
  json?: boolean;
  motes?: 'virtual' | 'espruino';
  frameMs?: number;
  signal: AbortSignal;
  print(line: string): void;
  warn(line: string): void;
}

/** An earlier report is emptied now, so that it cannot pass for this run's. Any other file is refused. */
function claimReport(path: string): void {
  try {
    const isOurs = (): boolean => statSync(path).size === 0 || readFileSync(path, 'utf8').startsWith(JUNIT_OPENING);
    if (existsSync(path) && !isOurs()) throw new Error('it exists, and is no report of geocast hil');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '');
  } catch (error) {
    throw new InputError(`--junit ${path} cannot be written: ${messageOf(error)}`);
  }
}

function resultLine({ scenario, name, outcome, detail, ms }: CaseResult): string {
  const label = outcome === 'pass' || outcome === 'skip' ? outcome : outcome.toUpperCase();
  return printable(`${label.padEnd(5)} ${scenario}: ${name} (${detail}; ${(ms / 1000).toFixed(1)} s)`);
}

/** `geocast hil`. Gives whether every check passed. */
export async function runAll(path: string, scenarioPaths: string[], options: HilOptions): Promise<boolean> {
  const { junit, json, frameMs, signal, print } = options;
  const warn = (line: string): void => options.warn(printable(line));
  const file = readTestbedFile(path);
  attachedMotes(file);
  const scenarios = [
    ...(options.suite ? builtInSuite(file) : []),
    ...scenarioPaths.map((each) => readScenario(each, file, warn)),
  ];
  if (scenarios.length === 0) throw new InputError('--no-suite leaves nothing to run: name a scenario file');
  const kind = options.motes === 'espruino' ? espruinoMotes() : undefined;
  if (junit !== undefined) claimReport(junit);

  const results: CaseResult[] = [];
  const onResult = (result: CaseResult): void => {
    results.push(result);
    if (!json) print(resultLine(result));
  };
  const onError = (name: string) => (error: unknown) => {
    for (const detail of messageOf(error).split('\n'))
      onResult({ scenario: 'boards', name, outcome: 'error', detail, ms: 0 });
  };
  const bench = await HilBench.open(file, { frameMs, onWarning: warn }).catch(onError('connect'));
  if (bench) {
    try {
      warn(`testing mote ${bench.boards.join(', ')} in real time, at ${bench.frameMs} ms a frame`);
      for (const scenario of scenarios)
        await runScenario(bench, scenario, { kind, onResult, signal, failOnAppError: true });
    } finally {
      await bench.close().then(() => warn('the boards are back on their own radio'), onError('release'));
    }
  }

  if (junit !== undefined) writeFileSync(junit, junitXml(results));
  const count = (...outcomes: string[]): number => results.filter(({ outcome }) => outcomes.includes(outcome)).length;
  const totals = { passed: count('pass'), failed: count('fail', 'error'), skipped: count('skip') };
  const summary = `${totals.passed} passed, ${totals.failed} failed${totals.skipped ? `, ${totals.skipped} skipped` : ''}`;
  print(json ? JSON.stringify({ ...totals, results }) : summary);
  return totals.failed === 0;
}
