// Measures the image on Espruino's Linux build: `npm run bench:interpreter [-- size variables instructions soak fuzz]`.
import { messageOf } from '../host-tools/errors';
import { buildImage } from '../host-tools/image/build';
import { fuzz, soak } from './interpreter/endurance';
import { floodingCosts, geocastCosts } from './interpreter/instructions';
import { countVariables } from './interpreter/variables';

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]): number => sum(values) / values.length;
const millions = (count: number): string => (count / 1e6).toFixed(2).padStart(6);

const BENCHMARKS: Record<string, () => Promise<void>> = {
  async size() {
    const image = await buildImage({ board: 'puckjs', gps: true });
    console.log(`puckjs --gps: ${image.bytes} bytes as stored, ${image.text.length} as text`, image.parts);
  },

  async variables() {
    const count = await countVariables();
    console.log(
      `${count.linkedNeighbours} neighbours, ${count.queuedGeocasts} geocasts queued (${count.queuedMessages} messages):`,
      `${count.onLinux} variables on Linux, at most ${count.onMote} on a Puck.js`,
    );
  },

  async instructions() {
    const [costs, flooding] = [await geocastCosts([1, 2, 3]), await floodingCosts()];
    const forward = mean(costs.step) + mean(costs.frameSent) + mean(costs.wake);
    console.log('Millions of instructions     geocast  flooding relay');
    console.log(`handle and forward a frame    ${millions(forward)}  ${millions(flooding.forward)}`);
    console.log(`discard a frame               ${millions(mean(costs.discard))}  ${millions(flooding.discard)}`);
    const handled = [...costs.step, ...costs.mate, ...costs.ack];
    console.log(`handle any frame for the mote ${millions(mean(handled))}`);
    for (const [activity, counts] of Object.entries(costs)) {
      console.log(
        `  ${activity.padEnd(12)} ${String(counts.length).padStart(5)} times  ${millions(mean(counts)).padStart(9)}`,
      );
    }
  },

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

async function main(names: string[]): Promise<void> {
  for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) {
    if (!Object.hasOwn(BENCHMARKS, name)) throw new Error(`choose from ${Object.keys(BENCHMARKS).join(', ')}`);
    await BENCHMARKS[name]();
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(`error: ${messageOf(error)}`);
  process.exitCode = 1;
});
