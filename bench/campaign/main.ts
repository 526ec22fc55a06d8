// `npm run campaign`: prints the fault campaign's table, and exits with 1 if a case falls short.
import { Argument, program } from 'commander';
import { numberIn } from '../../host-tools/cli/values';
import { runJobs } from '../../host-tools/experiments/workers';
import { addTo, emptyTally } from './audited-testbed';
import { type CampaignCase, type CaseName, CASES, shortfalls, runCampaignJob } from './cases';

async function rowFor(name: CaseName, scale: number, dataFolder: string | undefined): Promise<(string | number)[]> {
  const { title, target, networks, runsPerNetwork, files }: CampaignCase = CASES[name];
  if (files && !dataFolder) return [title, 'skipped: give --data'];
  const jobs = Array.from({ length: Math.ceil(networks * scale) }, (_, index) => {
    return { name, seed: index + 1, runs: runsPerNetwork, dataFolder };
  });
  const tally = (await runJobs({ run: runCampaignJob, module: 'bench/campaign/cases' }, jobs, () => 1, {})).reduce(
    addTo,
    emptyTally(),
  );
  const faults = shortfalls(name, tally);
  if (faults.length > 0) process.exitCode = 1;
  return [
    title,
    tally.runs,
    `${((100 * tally.reached) / tally.reachable).toFixed(2)} % of ${tally.reachable}`,
    target === undefined ? 'none' : `${100 * target} %`,
    Math.round(tally.frames / tally.runs),
    tally.flaggedRepeats,
    faults.length > 0 ? `FAIL: ${faults.join(', ')}` : 'pass',
  ];
}

void program
  .name('npm run campaign --')
  .addArgument(new Argument('[cases...]', 'default: all').choices(Object.keys(CASES)))
  .option('--scale <share>', 'of the networks of each case', numberIn(0.001, 100), 1)
  .option('--data <folder>', 'where intel-lab/ and iotlab/ are', process.env.GEOCAST_DATA)
  .action(async (names: CaseName[], { scale, data }: { scale: number; data?: string }) => {
    const headings = [
      'Case',
      'Runs',
      'Reachable targets reached',
      'Target',
      'Frames a run',
      'Flagged repeats',
      'Result',
    ];
    const print = (cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
    print(headings);
    print(headings.map(() => '---'));
    for (const name of names.length > 0 ? names : (Object.keys(CASES) as CaseName[]))
      print(await rowFor(name, scale, data));
  })
  .parseAsync();
