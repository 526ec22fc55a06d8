// Delivery against walking speed and against position error: `node dist/bench/movement/main.js`.
import { Command } from 'commander';
import { BLE_FRAME_MS } from '../../firmware/radios/ble';
import { integerIn } from '../../host-tools/cli/values';
import { figure, tableLines } from '../../host-tools/experiments/output';
import { ratio, sum } from '../../host-tools/experiments/statistics';
import { measureField, type Setting, type Tally } from './measure';

const SPEEDS = [0.02, 0.1, 0.5, 1.4];
const ERRORS = [0, 5, 10, 20, 50];

interface Flags {
  fields: number;
  geocasts: number;
  tree?: boolean;
}

async function measure(setting: Setting, { fields, geocasts, tree }: Flags): Promise<Tally[]> {
  const tallies: Tally[] = [];
  for (let seed = 1; seed <= fields; seed++) tallies.push(await measureField({ ...setting, tree }, seed, geocasts));
  return tallies;
}

/** With its 95 % interval over the fields. */
function percent(tallies: Tally[], of: keyof Tally): string {
  const { mean, margin } = ratio(
    tallies.map(({ reached }) => reached),
    tallies.map((tally) => tally[of]),
  );
  return `${figure(100 * mean, 1)} ± ${figure(100 * (margin ?? 0), 1)}`;
}

/** Every timer counts frame times, so a radio that is twice as fast as BLE bears twice these speeds. */
async function bySpeed(flags: Flags): Promise<string[][]> {
  const rows = [['Delivered % (geocasts refused), by m/s', ...SPEEDS.map(String)]];
  for (const walking of [0.1, 1]) {
    const row = [`${100 * walking} % walk`];
    for (const metresPerSecond of SPEEDS) {
      const tallies = await measure({ frameMs: BLE_FRAME_MS, walking, metresPerSecond }, flags);
      row.push(`${percent(tallies, 'targets')} (${sum(tallies.map(({ refused }) => refused))})`);
    }
    rows.push(row);
  }
  return rows;
}

async function byError(flags: Flags): Promise<string[][]> {
  const columns: Tally[][] = [];
  for (const positionError of ERRORS) columns.push(await measure({ frameMs: BLE_FRAME_MS, positionError }, flags));
  return [
    ['Delivered %, by position error in m', ...ERRORS.map(String)],
    ['of the motes in the region', ...columns.map((tallies) => percent(tallies, 'targets'))],
    ['of those that also believe it', ...columns.map((tallies) => percent(tallies, 'claiming'))],
  ];
}

void new Command('bench:movement')
  .description('delivery on fields of 100 motes that walk, or that are wrong about where they are')
  .option('--fields <n>', 'random fields for each figure', integerIn(2, 1000), 10)
  .option('--geocasts <n>', 'on each field', integerIn(1, 1000), 6)
  .option('--tree', 'route over the tree')
  .action(async (flags: Flags) => {
    for (const table of [byError, bySpeed]) console.log(`${tableLines(await table(flags)).join('\n')}\n`);
  })
  .parseAsync();
