// Measures the image on an emulated board: `npm run bench:board`.
import { Argument, Command } from 'commander';
import { integerIn, numberIn } from '../../host-tools/cli/values';
import { MAX_NEIGHBOURS } from '../../firmware/limits';
import { messageOf } from '../../host-tools/errors';
import { BOARD_BENCHMARKS, type BoardBenchOptions } from './rows';

const NAMES = Object.keys(BOARD_BENCHMARKS);

new Command('bench:board')
  .addArgument(new Argument('[benchmarks...]', 'default: all').choices(NAMES))
  .option('--jobs', 'list each job, with its cause, milliseconds, stack and variables; for network, its progress')
  .option('--kinds', 'sum up the jobs of each kind')
  .option('--board <name>', 'puckjs or mdbt42q')
  .option(
    '--neighbours <count>',
    "in place of each benchmark's own number, and the table's size",
    integerIn(3, MAX_NEIGHBOURS),
  )
  .option('--copies <count>', 'of each BLE fragment (default: as among nRF52 boards)', integerIn(1, 9))
  .option('--foreign-adverts <per second>', 'from other makers', numberIn(0, Infinity))
  .option('--tree', 'with the tree part')
  .option('--polygons', 'with the polygons part')
  .option('--seed <number>', 'default 1', integerIn(0, 2 ** 32 - 1))
  .action(async (names: string[], options: BoardBenchOptions) => {
    for (const name of names.length > 0 ? names : NAMES) await BOARD_BENCHMARKS[name](options);
  })
  .parseAsync()
  .catch((error) => {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode = 1;
  });
