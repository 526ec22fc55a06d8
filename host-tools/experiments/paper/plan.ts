import type { Algorithm, FloodLinks } from '../../../firmware/api';
import type { FieldShape } from '../../simulation/random-field';

export interface Variant {
  algorithm: Algorithm;
  /** Absent where the algorithm has no flood in the region. */
  flood?: FloodLinks;
  backbone: boolean;
}

const ROUTINGS: Omit<Variant, 'backbone'>[] = [
  { algorithm: 'sf' },
  { algorithm: 'spg' },
  { algorithm: 'sf+spg', flood: 'all' },
  { algorithm: 'sf+spg', flood: 'planar' },
  { algorithm: 'sf+spg+g', flood: 'all' },
  { algorithm: 'sf+spg+g', flood: 'planar' },
];

/** SF uses every link, so the backbone makes no variant of it. */
export const VARIANTS: readonly Variant[] = [
  ...ROUTINGS.map((routing) => ({ ...routing, backbone: false })),
  ...ROUTINGS.slice(1).map((routing) => ({ ...routing, backbone: true })),
];

export function routingName({ algorithm, flood }: Pick<Variant, 'algorithm' | 'flood'>): string {
  return algorithm.toUpperCase() + (flood ? ` ${flood}` : '');
}

export type SweepName = 'density' | 'region' | 'field';

/** One measure of the paper's default field is varied, and the other two are held. */
export interface Sweep {
  varies: keyof FieldShape;
  values: number[];
  axis: string;
}

export const SWEEPS: Record<SweepName, Sweep> = {
  density: { varies: 'density', values: [4, 5, 6, 7, 8, 10, 12, 15, 20], axis: 'Density (motes within one range)' },
  region: { varies: 'regionSide', values: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], axis: 'Side of the region (ranges)' },
  field: { varies: 'fieldSide', values: [5, 10, 15, 20, 25, 30], axis: 'Side of the field (ranges)' },
};

export const SWEEP_NAMES = Object.keys(SWEEPS) as SweepName[];
