import { basename } from 'node:path';
import { MAX_ID } from '../../../firmware/limits';
import { InputError } from '../../errors';
import { type Condition, runComparison } from '../../experiments/compare/comparison';
import { COMPARISON_FILES, comparisonTables } from '../../experiments/compare/report';
import { defaultRegionMetres, fieldScene, motesOf, type Scene } from '../../experiments/compare/scene';
import { claimFiles } from '../../experiments/output';
import { progressLines } from '../../experiments/progress';
import { PAPER_FIELD } from '../../simulation/random-field';
import type { CliContext } from '../context';
import { mediumOptions } from '../network-options';
import { readSimulation } from '../simulation-options';
import type { CompareFlags } from './options';

const STANDARD_FIELDS = [
  { fieldSide: 10, density: 7 },
  { fieldSide: 10, density: 15 },
  { fieldSide: 30, density: 10 },
];
const STANDARD_CONDITIONS: Condition[] = [{}, { loss: 0.3 }, { loss: 0.1, collisions: true }];

function fieldScenes(flags: CompareFlags): Scene[] {
  const { field, density, region } = flags;
  const stray = mediumOptions().find((option) => option.attributeName() in flags);
  if (stray) throw new InputError(`options such as ${stray.long} need a layout file`);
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

async function layoutScene(path: string, flags: CompareFlags, context: CliContext): Promise<Scene> {
  if ((flags.field ?? flags.density) !== undefined) {
    throw new InputError('--field and --density make random fields, so they do not go with a layout file');
  }
  const { layout, range, links, minPdr, settings, key } = await readSimulation(path, flags, context.warn);
  const regionMetres = flags.region ?? defaultRegionMetres(layout);
  return { name: basename(path), network: { layout, range, links, minPdr, settings, key }, regionMetres };
}

export async function compareInSimulation(
  path: string | undefined,
  flags: CompareFlags,
  context: CliContext,
): Promise<void> {
  const { loss, collisions, contenders, networks, geocasts, payload, seed, cores, out } = flags;
  const scenes = path === undefined ? fieldScenes(flags) : [await layoutScene(path, flags, context)];
  const conditions = (loss ?? collisions) === undefined ? STANDARD_CONDITIONS : [{ loss, collisions }];
  const write = out === undefined ? undefined : claimFiles(out, [...COMPARISON_FILES.keys()], flags.force);

  context.warn(`Comparing in simulation, on ${scenes.map(({ name }) => name).join('; ')}`);
  const standings = await runComparison({
    scenes,
    conditions,
    contenders,
    networks,
    geocasts,
    payloadBytes: payload,
    seed,
    cores,
    onProgress: progressLines(context.warn),
  });
  for (const line of flags.json ? [JSON.stringify(standings)] : comparisonTables(standings)) context.print(line);
  if (!write) return;
  for (const [name, make] of COMPARISON_FILES) write(name, make(standings));
  context.warn(`Wrote ${[...COMPARISON_FILES.keys()].join(' and ')} to ${out}`);
}
