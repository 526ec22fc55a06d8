import type { NetworkSettings } from '../../firmware/api';
import { type Random, seededRandom } from '../simulation/random';
import { FIELD_RANGE_METRES, type FieldShape } from '../simulation/random-field';

export function motesIn({ density, fieldSide }: FieldShape): number {
  return Math.round((density * fieldSide ** 2) / Math.PI);
}

/** Each field has a stream of its own, so it is the same whichever other fields are made, and on whichever core. */
export function fieldRandom(seed: number, { fieldSide, density, regionSide }: FieldShape, index: number): Random {
  return seededRandom(seed, ...[fieldSide, density, regionSide].map((value) => Math.round(1000 * value)), index);
}

/** The default grid, which holds a random field's decimetres exactly up to a side of 65 ranges. */
export function exactGrid({ fieldSide }: FieldShape): NetworkSettings {
  const middle = Math.round((fieldSide * FIELD_RANGE_METRES) / 2);
  return { centre: { x: middle, y: middle } };
}
