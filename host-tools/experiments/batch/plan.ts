// What a batch on the boards consists of. It is saved beside the rows, so that `--resume` goes on with the same one.
import { z } from 'zod';
import type { Algorithm, Rectangle } from '../../../firmware/api';
import type { TestbedFile } from '../../formats/testbed-file/types';
import { sample, seededRandom } from '../../simulation/random';
import { BASELINE } from '../compare/contenders';
import { squareRound } from '../compare/scene';

export const PLAN_VERSION = 1;

export const PLAN = z.object({
  version: z.literal(PLAN_VERSION),
  seed: z.int().min(0),
  geocasts: z.int().min(1),
  regionMetres: z.number().positive(),
  payloadBytes: z.int().min(0),
  /** Algorithms, and the baseline's key. */
  contenders: z.array(z.string()).min(1),
  frameMs: z.number().positive(),
  /** The attached motes, where they were at the start. `setUp` is a hash of a mote's image and settings. */
  sites: z.array(z.object({ id: z.string(), x: z.number(), y: z.number(), setUp: z.string() })).min(2),
});
export type Plan = z.infer<typeof PLAN>;

export interface PlannedGeocast {
  /** From 1. */
  number: number;
  source: string;
  region: Rectangle;
  /** The contenders take turns in a random order, so that none always meets what another has left behind. */
  order: string[];
}

const ALGORITHMS: readonly Algorithm[] = ['sf+spg+g', 'sf+spg', 'spg', 'sf'];

export function contendersOf({ settings }: TestbedFile): string[] {
  return [...(settings.tree ? ['tree'] : []), ...ALGORITHMS, BASELINE.key];
}

/** Each region lies round a mote other than the source. A longer batch begins with the geocasts of a shorter one. */
export function geocastsOf({ seed, geocasts, sites, regionMetres, contenders }: Plan): PlannedGeocast[] {
  return Array.from({ length: geocasts }, (_, index) => {
    const random = seededRandom(seed, index);
    const [source, centre] = sample(sites, 2, random);
    const order = sample(contenders, contenders.length, random);
    return { number: index + 1, source: source.id, region: squareRound(centre, regionMetres), order };
  });
}
