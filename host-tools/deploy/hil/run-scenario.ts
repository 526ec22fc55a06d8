import { messageOf } from '../../errors';
import type { Scenario, SendStep, Step } from '../../formats/scenario/types';
import type { MoteKind } from '../../simulation/motes';
import type { TestbedOptions } from '../../simulation/options';
import { errorLines } from '../../simulation/report';
import type { Testbed } from '../../simulation/testbed';
import type { HilBench } from './bench';
import { castOf } from './cast';
import { checkLinks, checkSend, type Verdict } from './checks';

/** One check. `error` means that it could not be made, and the checks after it are then skipped. */
export interface CaseResult {
  scenario: string;
  name: string;
  outcome: 'pass' | 'fail' | 'error' | 'skip';
  detail: string;
  ms: number;
}

export interface RunOptions {
  /** For the motes that no board plays. Default `virtualMotes()`. */
  kind?: MoteKind;
  /** Whether a check fails if an application threw during it. Otherwise its `detail` only says so. */
  failOnAppError?: boolean;
  onResult?(result: CaseResult): void;
  /** Ends the scenario with an error. */
  signal?: AbortSignal;
}

const DISCOVERY = 'the boards find their neighbours';
/** In real time, a network also looks steady while the host or a board is too busy to run it. */
const DISCOVERY_TRIES = 5;

async function act(testbed: Testbed, step: Exclude<Step, SendStep>): Promise<void> {
  if (step.type === 'faults') testbed.medium.faults = { ...step.faults };
  else if (step.type === 'wait') await testbed.advance(step.frames * testbed.frameMs);
  else if (step.type === 'discover') await testbed.discover();
  else if (step.type === 'partition') testbed.medium.partition(step.motes.map((id) => testbed.roster.indexOf(id)));
  else if (step.type === 'move') await Promise.all(step.to.map(({ id, ...position }) => testbed.move(id, position)));
  else await Promise.all(step.motes.map((id) => testbed[step.type as 'kill' | 'reboot' | 'replace'](id)));
}

function nameOf(step: SendStep, index: number, hasTree: boolean): string {
  return step.name ?? `step ${index + 1}: ${step.algorithm ?? (hasTree ? 'tree' : 'sf+spg+g')} from ${step.from}`;
}

async function unlessAborted<Result>(start: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
  let onAbort = (): void => undefined;
  const aborted = new Promise<never>((_, reject) => (onAbort = () => reject(new Error('interrupted'))));
  signal?.addEventListener('abort', onAbort);
  if (signal?.aborted) onAbort();
  try {
    return await (signal?.aborted ? aborted : Promise.race([start(), aborted]));
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}

/** Acts a scenario out on the bench's boards. The neighbours and each geocast are one check each. It never throws. */
export async function runScenario(
  bench: HilBench,
  scenario: Scenario<TestbedOptions>,
  options: RunOptions = {},
): Promise<CaseResult[]> {
  const { kind, failOnAppError, onResult, signal } = options;
  const hasTree = Boolean(scenario.network.tree ?? bench.file.settings.tree);
  let testbed: Testbed;
  let done = 0;

  async function discover(): Promise<Verdict> {
    const boards = scenario.boards ?? castOf(scenario, bench.boards.length);
    testbed = await bench.start({ ...scenario.network, kind, boards });
    for (let tries = 1; ; tries++) {
      await testbed.discover();
      const verdict = await checkLinks(testbed, boards);
      if (verdict.problems.length === 0 || tries === DISCOVERY_TRIES) return verdict;
    }
  }
  function withErrors({ problems, summary }: Verdict): Verdict {
    const thrown = errorLines(testbed.errors.splice(0));
    if (failOnAppError) return { problems: [...problems, ...thrown], summary };
    return { problems, summary: [summary, ...thrown].join('; ') };
  }
  async function sendAfterEarlierSteps(index: number): Promise<Verdict> {
    for (; done < index; done++) await act(testbed, scenario.steps[done] as Exclude<Step, SendStep>);
    return checkSend(testbed, scenario.steps[done++] as SendStep);
  }
  const checks = scenario.steps.flatMap((step, index) => {
    return step.type === 'send' ? { name: nameOf(step, index, hasTree), run: () => sendAfterEarlierSteps(index) } : [];
  });

  const results: CaseResult[] = [];
  for (const { name, run } of [{ name: DISCOVERY, run: discover }, ...checks]) {
    const startMs = performance.now();
    let outcome: CaseResult['outcome'] = 'skip';
    let detail = 'after an error';
    try {
      if (!results.some((earlier) => earlier.outcome === 'error')) {
        const { problems, summary } = withErrors(await unlessAborted(run, signal));
        [outcome, detail] = problems.length > 0 ? ['fail', problems.join('; ')] : ['pass', summary];
      }
    } catch (error) {
      [outcome, detail] = ['error', messageOf(error)];
    }
    const result = { scenario: scenario.name, name, outcome, detail, ms: Math.round(performance.now() - startMs) };
    results.push(result);
    onResult?.(result);
  }
  return results;
}
