// `npm run campaign`: prints the fault campaign's table, and exits with 1 if a case falls short.
import { Argument, program } from 'commander';
import { integerIn, numberIn } from '../../host-tools/cli/values';
import { runJobs } from '../../host-tools/experiments/workers';
import { type CampaignCase, type CaseName, CASES, runCampaignJob, shortfalls } from './cases';
import { addTo, emptyTally, type Tally } from './tally';

interface Flags {
  scale: number;
  data?: string;
  tree?: boolean;
  cores?: number;
}

const share = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)} % of ${whole}`;

const COLUMNS: Record<string, (tally: Tally) => string | number> = {
  Geocasts: ({ geocasts }) => geocasts,
  'Reachable targets reached': ({ reached, reachable }) => share(reached, reachable),
  'Of those that stayed up': ({ reachedOfStayedUp, stayedUp }) => share(reachedOfStayedUp, stayedUp),
  'Frames a geocast': ({ frames, geocasts }) => Math.round(frames / geocasts),
  'Flagged repeats': ({ flaggedRepeats }) => flaggedRepeats,
  'Longest outage': ({ longestOutage: outage }) =>
    outage ? `${outage.geocasts} geocasts in ${Math.round(outage.minutes)} min` : '',
  'Longest wait to send': ({ longestWaitMs }) => (longestWaitMs ? `${(longestWaitMs / 60_000).toFixed(1)} min` : ''),
};

const TREE_COLUMNS: typeof COLUMNS = {
  'Complete receipts': ({ completeReceipts, receiptsAsked }) => share(completeReceipts, receiptsAsked),
  'Targets missed under one': ({ missedUnnoticed }) => missedUnnoticed,
};

async function tallyOf(name: CaseName, { scale, data, tree, cores }: Flags): Promise<Tally> {
  const { networks, runsPerNetwork }: CampaignCase = CASES[name];
  const jobs = Array.from({ length: Math.ceil(networks * scale) }, (_, index) => {
    return { name, seed: index + 1, runs: runsPerNetwork, dataFolder: data, tree };
  });
  const tallies = await runJobs({ run: runCampaignJob, module: 'bench/campaign/cases' }, jobs, () => 1, { cores });
  return tallies.reduce(addTo, emptyTally());
}

async function printTable(names: CaseName[], flags: Flags): Promise<void> {
  const columns = { ...COLUMNS, ...(flags.tree && TREE_COLUMNS) };
  const headings = ['Case', ...Object.keys(columns), 'Result'];
  const print = (cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
  print(headings);
  print(headings.map(() => '---'));
  for (const name of names.length > 0 ? names : (Object.keys(CASES) as CaseName[])) {
    const { title, files }: CampaignCase = CASES[name];
    if (files && !flags.data) {
      print([title, 'skipped: give --data']);
      continue;
    }
    const tally = await tallyOf(name, flags);
    const faults = shortfalls(name, tally);
    if (faults.length > 0) process.exitCode = 1;
    const cells = Object.values(columns).map((cell) => cell(tally));
    print([title, ...cells, faults.length > 0 ? `FAIL: ${faults.join(', ')}` : 'pass']);
  }
}

void program
  .name('npm run campaign --')
  .addArgument(new Argument('[cases...]', 'default: all').choices(Object.keys(CASES)))
  .option('--scale <share>', 'of the networks of each case', numberIn(0.001, 100), 1)
  .option('--data <folder>', 'where intel-lab/ and iotlab/ are', process.env.GEOCAST_DATA)
  .option('--tree', 'route over the tree; every other geocast asks for a receipt')
  .option('--cores <n>', 'default: all', integerIn(1, 1024))
  .action(printTable)
  .parseAsync();
