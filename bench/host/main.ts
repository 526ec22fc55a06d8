// How the testbed scales: `npm run bench:host`. It exits with 1 if a size misses a target or the budget.
import { execFileSync } from 'node:child_process';
import { Command, Option } from 'commander';
import { MAX_ID } from '../../firmware/limits';
import { integerIn, numberIn } from '../../host-tools/cli/values';
import { figure, tableLines } from '../../host-tools/experiments/output';
import { regress } from '../../host-tools/experiments/statistics';
import { PAPER_FIELD } from '../../host-tools/simulation/random-field';
import { type HostCost, measureHost } from './measure';

const SIZES = [1000, 2000, 5000, 10_000];
const BUDGET = { motes: 10_000, seconds: 30, mebibytes: 1024 };

const secondsOf = (cost: HostCost): number => cost.discoverySeconds + cost.geocastSeconds;

function inOwnProcess(motes: number, density: number): HostCost {
  console.error(`${figure(motes)} motes`);
  const args = [__filename, '--here', String(motes), '--density', String(density)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as HostCost;
}

function describe(costs: HostCost[]): string[] {
  const lines = tableLines([
    ['Motes', 'Discovery s', 'Geocast s', 'Total s', 'CPU s', 'Peak MiB', 'Beacons', 'Frames', 'Reached'],
    ...costs.map((cost) => [
      figure(cost.motes),
      ...[cost.discoverySeconds, cost.geocastSeconds, secondsOf(cost), cost.cpuSeconds].map((s) => figure(s, 1)),
      ...[cost.peakMiB, cost.beacons, cost.frames].map((count) => figure(count)),
      `${cost.reached} of ${cost.targets}`,
    ]),
  ]);
  if (new Set(costs.map(({ motes }) => motes)).size < 2) return lines;
  const rows = costs.map(({ motes }) => [1, Math.log(motes)]);
  const power = (of: (cost: HostCost) => number): string => figure(regress(rows, costs.map(of).map(Math.log))[1], 2);
  const [time, memory] = [power(secondsOf), power(({ peakMiB }) => peakMiB)];
  return [...lines, '', `Time grows as motes to the power ${time}, and memory to the power ${memory}.`];
}

function fails(cost: HostCost): boolean {
  const isOverBudget = secondsOf(cost) > BUDGET.seconds || cost.peakMiB > BUDGET.mebibytes;
  return cost.reached < cost.targets || (cost.motes <= BUDGET.motes && isOverBudget);
}

const moteCount = integerIn(100, MAX_ID);

void new Command('bench:host')
  .description('time discovery and one geocast on virtual motes')
  .argument('[motes...]', `default: ${SIZES.join(' ')}`, (text, sizes: number[] = []) => [...sizes, moteCount(text)])
  .option('--density <n>', 'motes within one range', numberIn(3, 30), PAPER_FIELD.density)
  .addOption(new Option('--here <motes>').argParser(moteCount).hideHelp())
  .action(async (sizes: number[], { density, here }: { density: number; here?: number }) => {
    if (here) return console.log(JSON.stringify(await measureHost(here, density)));
    const costs = (sizes.length > 0 ? sizes : SIZES).map((motes) => inOwnProcess(motes, density));
    console.log(describe(costs).join('\n'));
    for (const { motes } of costs.filter(fails)) {
      console.error(
        `${figure(motes)} motes: a target was missed, or it took over ${BUDGET.seconds} s or ${BUDGET.mebibytes} MiB`,
      );
      process.exitCode = 1;
    }
  })
  .parseAsync();
