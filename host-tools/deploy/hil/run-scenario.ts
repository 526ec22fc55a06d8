import type { TestbedOptions } from '../../simulation/options';
import { DEFAULT_NEIGHBOURS } from '../../../firmware/limits';
import { messageOf } from '../../errors';
import type { MoteKind } from '../../simulation/motes';
import type { GeocastReport } from '../../simulation/report';
import type { Testbed } from '../../simulation/testbed';
import { twoWayLinks } from '../../simulation/topology';
import type { HilBench } from './bench';
import { castOf } from './cast';
import type { Expectation, Scenario, SendStep, Step } from '../../formats/scenario/types';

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
  onResult?(result: CaseResult): void;
  /** Ends the scenario with an error. */
  signal?: AbortSignal;
}

interface Verdict {
  problems: string[];
  summary: string;
}

const DISCOVERY = 'the boards find their neighbours';
const list = (ids: readonly string[]): string => ids.join(', ');
const without = (ids: readonly string[], others: readonly string[]): string[] =>
  ids.filter((id) => !others.includes(id));

export function problemsOf(
  report: GeocastReport,
  { delivered: exactly, share, maxFrames }: Expectation = {},
): string[] {
  const { inRegion, reachable, delivered, missed, duplicates, frames, refused } = report;
  const problems: string[] = [];
  const why = (id: string): string => missed.find((miss) => miss.id === id)?.why ?? 'it is outside the region';
  const unreached = without(reachable, delivered);
  const isTooFew = reachable.length - unreached.length < (share ?? (exactly ? 0 : 1)) * reachable.length - 1e-9;
  const wanted = new Set([...(isTooFew ? unreached : []), ...without(exactly ?? [], delivered)]);
  if (refused && exactly?.length !== 0) problems.push(`the source refused to send: ${refused}`);
  else if (!exactly && reachable.length === 0)
    problems.push('no mote in the region is reachable, so this shows nothing');
  for (const id of wanted) problems.push(`missed ${id}: ${why(id)}`);
  const unwanted = new Set([...without(delivered, inRegion), ...without(delivered, exactly ?? delivered)]);
  if (unwanted.size > 0) problems.push(`${list([...unwanted])} got it and should not have`);
  if (duplicates > 0) problems.push(`${duplicates} duplicate deliveries`);
  if (frames > (maxFrames ?? Infinity)) problems.push(`${frames} frames, more than ${maxFrames}`);
  return problems;
}

async function checkSend(testbed: Testbed, step: SendStep): Promise<Verdict> {
  const { from, region, text, algorithm, flood, kill, reboot } = step;
  const firstDelivery = testbed.deliveries.length;
  // What is parked stays for a lifetime, which is many minutes of real time.
  const report = await testbed.geocast(from, region, text, { algorithm, flood, kill, reboot, waitForParked: false });
  const problems = problemsOf(report, step.expect);
  const payload = Buffer.from(text).toString('latin1');
  const intact = testbed.deliveries.slice(firstDelivery).filter((delivery) => delivery.payload === payload);
  const intactAt = intact.map(({ mote }) => mote);
  const altered = without(report.delivered, intactAt);
  if (altered.length > 0) problems.push(`the text arrived altered at ${list(altered)}`);
  const { delivered, reachable, frames } = report;
  return { problems, summary: `${delivered.length} of ${reachable.length} reachable motes, ${frames} frames` };
}

/** Each board must hold exactly the medium's links, where those are perfect and fit in its table. */
async function checkLinks(testbed: Testbed, boards: readonly string[]): Promise<Verdict> {
  const { layout, medium, roster, settings } = testbed;
  const [possible, perfect] = [0, 1].map((pdr) => twoWayLinks(medium.topology, pdr));
  const fits = (index: number): boolean =>
    medium.topology[index].length <= (settings.maxNeighbours ?? DEFAULT_NEIGHBOURS);
  const isCalm = !Object.values(medium.faults).some(Boolean);
  const idsOf = (indices: number[]): string[] => indices.map((index) => layout.sites[index].id);
  const problems: string[] = [];
  let links = 0;
  for (const id of boards) {
    const index = roster.indexOf(id);
    const { neighbours } = await testbed.status(id);
    const linked = neighbours.filter((peer) => peer.linked).map((peer) => roster.idOf(peer.id));
    const lacking = without(idsOf(isCalm && fits(index) ? perfect[index].filter(fits) : []), linked);
    const invented = without(linked, idsOf(possible[index]));
    if (lacking.length > 0) problems.push(`${id} has no link to ${list(lacking)}`);
    else if (linked.length === 0 && perfect[index].length > 0) problems.push(`${id} has no link`);
    if (invented.length > 0) problems.push(`${id} has a link to ${list(invented)}, which it cannot hear`);
    links += linked.length;
  }
  return { problems, summary: `${links} links at ${list(boards)}, among ${layout.sites.length} motes` };
}

async function act(testbed: Testbed, step: Exclude<Step, SendStep>): Promise<void> {
  if (step.type === 'faults') testbed.medium.faults = { ...step.faults };
  else if (step.type === 'wait') await testbed.advance(step.frames * testbed.frameMs);
  else if (step.type === 'discover') await testbed.discover();
  else if (step.type === 'partition') testbed.medium.partition(step.motes.map((id) => testbed.roster.indexOf(id)));
  else await Promise.all(step.motes.map((id) => testbed[step.type as 'kill' | 'reboot'](id)));
}

function nameOf(step: SendStep, index: number): string {
  return step.name ?? `step ${index + 1}: ${step.algorithm ?? 'sf+spg+g'} from ${step.from}`;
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
  const { kind, onResult, signal } = options;
  let testbed: Testbed;
  let done = 0;

  async function discover(): Promise<Verdict> {
    const boards = scenario.boards ?? castOf(scenario, bench.boards.length);
    testbed = await bench.start({ ...scenario.network, kind, boards });
    await testbed.discover();
    return checkLinks(testbed, boards);
  }
  async function sendAfterEarlierSteps(index: number): Promise<Verdict> {
    for (; done < index; done++) await act(testbed, scenario.steps[done] as Exclude<Step, SendStep>);
    return checkSend(testbed, scenario.steps[done++] as SendStep);
  }
  const checks = scenario.steps.flatMap((step, index) => {
    return step.type === 'send' ? { name: nameOf(step, index), run: () => sendAfterEarlierSteps(index) } : [];
  });

  const results: CaseResult[] = [];
  for (const { name, run } of [{ name: DISCOVERY, run: discover }, ...checks]) {
    const startMs = performance.now();
    let outcome: CaseResult['outcome'] = 'skip';
    let detail = 'after an error';
    try {
      if (!results.some((earlier) => earlier.outcome === 'error')) {
        const { problems, summary } = await unlessAborted(run, signal);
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
