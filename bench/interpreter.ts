// The image's endurance on Espruino's Linux build: `npm run bench:interpreter`.
import { Argument, Command } from 'commander';
import { messageOf } from '../host-tools/errors';
import { fuzz, soak } from './interpreter/endurance';

const BENCHMARKS: Record<string, () => Promise<void>> = {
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
  .action(async (names: string[]) => {
    for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) await BENCHMARKS[name]();
  })
  .parseAsync()
  .catch((error) => {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode = 1;
  });
