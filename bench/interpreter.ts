// Measures the image on an emulated board, and its endurance on Espruino's Linux build: `npm run bench:interpreter`.
import { Argument, Command } from 'commander';
import { messageOf } from '../host-tools/errors';
import { buildImage } from '../host-tools/image/build';
import { BOARD_BENCHMARKS, type BoardBenchOptions } from './board/rows';
import { fuzz, soak } from './interpreter/endurance';

const BENCHMARKS: Record<string, (options: BoardBenchOptions) => Promise<void>> = {
  async size() {
    const image = await buildImage({ board: 'puckjs', gps: true });
    console.log(`puckjs --gps: ${image.bytes} bytes as stored, ${image.text.length} as text`, image.parts);
  },

  ...BOARD_BENCHMARKS,

  async soak() {
    const { sent, delivered, retries, idleBefore, idleAfter } = await soak(10_000);
    console.log(
      `${sent} geocasts, ${delivered} deliveries, ${retries} retries: idle usage ${idleBefore}, then ${idleAfter}`,
    );
  },

  async fuzz() {
    for (const authentic of [false, true]) {
      const { fed, idleBefore, peak, idleAfter, stillRoutes } = await fuzz(20_000, authentic);
      console.log(
        `${fed} mutated frames${authentic ? ' with a valid tag' : ''}: no exception,`,
        `idle usage ${idleBefore}, then ${idleAfter} (peak ${peak}), ${stillRoutes ? 'still routes' : 'NO LONGER ROUTES'}`,
      );
    }
  },
};

new Command('bench:interpreter')
  .addArgument(new Argument('[benchmarks...]', 'default: all').choices(Object.keys(BENCHMARKS)))
  .option('--jobs', 'list each job, with its cause, milliseconds, stack and variables')
  .option('--kinds', 'sum up the jobs of each kind')
  .option('--board <name>', 'puckjs or mdbt42q')
  .option('--neighbours <count>', "in place of each benchmark's own number", Number)
  .option('--copies <count>', 'of each BLE fragment (default: as among nRF52 boards)', Number)
  .option('--foreign-adverts <per second>', 'from other makers', Number)
  .option('--tree', 'with the tree part')
  .option('--polygons', 'with the polygons part')
  .option('--seed <number>', 'default 1', Number)
  .action(async (names: string[], options: BoardBenchOptions) => {
    for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) await BENCHMARKS[name](options);
  })
  .parseAsync()
  .catch((error) => {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode = 1;
  });
