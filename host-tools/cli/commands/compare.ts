import { basename } from 'node:path';
import { Option } from 'commander';
import { MAX_ID, MAX_NEIGHBOURS, maxPayloadBytes } from '../../../firmware/limits';
import { InputError } from '../../errors';
import type { Condition } from '../../experiments/compare/comparison';
import { defaultRegionMetres, fieldScene, motesOf, type Scene } from '../../experiments/compare/scene';
import { PAPER_FIELD } from '../../simulation/random-field';
import { type BatchFlags, batchOptions } from '../batch-options';
import { type AddCommand, type CliContext, examples } from '../context';
import { readSimulation, type SimulationFlags, simulationOptions } from '../simulation-options';
import { distance, integerIn, numberIn } from '../values';

interface Options extends BatchFlags, Pick<SimulationFlags, 'range' | 'links' | 'minPdr' | 'loss' | 'collisions'> {
  field?: number;
  density?: number;
  region?: number;
  networks?: number;
  geocasts: number;
  payload: number;
  out?: string;
  json?: boolean;
}

const STANDARD_FIELDS = [
  { fieldSide: 10, density: 7 },
  { fieldSide: 10, density: 15 },
  { fieldSide: 30, density: 10 },
];
const STANDARD_CONDITIONS: Condition[] = [{}, { loss: 0.3 }, { loss: 0.1, collisions: true }];
const MEDIUM_OPTIONS = ['--range', '--links', '--min-pdr', '--loss', '--collisions'];
const MAX_DENSITY = 100;
const MAX_REPEATS = 1000;

function fieldScenes({ field, density, region, range, links, minPdr }: Options): Scene[] {
  if ((range ?? links ?? minPdr) !== undefined)
    throw new InputError('--range, --links and --min-pdr need a layout file');
  const chosen = { fieldSide: field ?? PAPER_FIELD.fieldSide, density: density ?? PAPER_FIELD.density };
  return ((field ?? density) === undefined ? STANDARD_FIELDS : [chosen]).map((size) => {
    const regionSide = region ?? PAPER_FIELD.regionSide;
    if (regionSide > size.fieldSide) {
      throw new InputError(
        `a region of side ${regionSide} does not fit in a field of ${size.fieldSide}; both are in ranges`,
      );
    }
    const scene = fieldScene({ ...size, regionSide });
    const motes = motesOf(scene);
    if (motes < 2 || motes > MAX_ID) throw new InputError(`a field needs 2 to ${MAX_ID} motes, and this has ${motes}`);
    return scene;
  });
}

async function layoutScene(path: string, options: Options, context: CliContext): Promise<Scene> {
  if ((options.field ?? options.density) !== undefined) {
    throw new InputError('--field and --density make random fields, so they do not go with a layout file');
  }
  const { layout, range, links, minPdr } = await readSimulation(path, options, context.warn);
  const regionMetres = options.region ?? defaultRegionMetres(layout);
  return { name: basename(path), network: { layout, range, links, minPdr }, regionMetres };
}

async function compare(path: string | undefined, options: Options, context: CliContext): Promise<void> {
  const { claimFiles } = await import('../../experiments/output.js');
  const { progressLines } = await import('../../experiments/progress.js');
  const { runComparison } = await import('../../experiments/compare/comparison.js');
  const { COMPARISON_FILES, comparisonTables } = await import('../../experiments/compare/report.js');
  const { loss, collisions, networks, geocasts, seed, cores, out } = options;
  const scenes = path === undefined ? fieldScenes(options) : [await layoutScene(path, options, context)];
  const conditions = (loss ?? collisions) === undefined ? STANDARD_CONDITIONS : [{ loss, collisions }];
  const write = out === undefined ? undefined : claimFiles(out, [...COMPARISON_FILES.keys()], options.force);

  context.warn(`Comparing on ${scenes.map(({ name }) => name).join('; ')}`);
  const onProgress = progressLines(context.warn);
  const payloadBytes = options.payload;
  const standings = await runComparison({
    scenes,
    conditions,
    networks,
    geocasts,
    payloadBytes,
    seed,
    cores,
    onProgress,
  });
  for (const line of options.json ? [JSON.stringify(standings)] : comparisonTables(standings)) context.print(line);
  if (!write) return;
  for (const [name, make] of COMPARISON_FILES) write(name, make(standings));
  context.warn(`Wrote ${[...COMPARISON_FILES.keys()].join(' and ')} to ${out}`);
}

export const addCompareCommand: AddCommand = (program, context) => {
  const command = program
    .command('compare')
    .description('compare the firmware with flooding and greedy protocols, on one simulated radio')
    .argument('[layout]', 'a layout file (default: three shapes of random field)');
  const medium = simulationOptions().filter(({ long }) => MEDIUM_OPTIONS.includes(long ?? ''));
  const own = [
    new Option('--field <side>', 'random fields with this side, in ranges').argParser(numberIn(1, MAX_ID)),
    new Option('--density <n>', 'random fields with this many motes within one range').argParser(
      numberIn(0, MAX_DENSITY),
    ),
    new Option(
      '--region <side>',
      'in ranges on a field (default: 3), in metres on a layout (default: 30 % of it)',
    ).argParser(distance),
    new Option('--networks <n>', 'fields, or fresh starts of the layout (default: 4 to 20, by size)').argParser(
      integerIn(1, MAX_REPEATS),
    ),
    new Option('--geocasts <n>', 'on each network').argParser(integerIn(1, MAX_REPEATS)).default(20),
    new Option('--payload <bytes>', 'of each geocast')
      .argParser(integerIn(0, maxPayloadBytes(MAX_NEIGHBOURS)))
      .default(16),
    new Option('--json', 'print one JSON array'),
    new Option('--out <folder>', 'also write compare.csv and compare.svg'),
  ];
  for (const option of [...medium, ...own, ...batchOptions()]) command.addOption(option);
  command
    .addHelpText(
      'after',
      '\nWithout --loss or --collisions it runs with neither, with 30 % loss, and with collisions and 10 % loss.',
    )
    .addHelpText(
      'after',
      examples('geocast compare --density 15 --loss 0', 'geocast compare examples/lake.csv --range 30 --out results'),
    )
    .action((path: string | undefined, options: Options) => compare(path, options, context));
};
