import type { Rectangle } from '../../firmware/api';
import type { Layout } from '../formats/layout/types';
import type { Random } from './random';

/** Lengths are in radio ranges, and density is motes within one range, as in the paper. */
export interface FieldShape {
  fieldSide: number;
  density: number;
  regionSide: number;
}

export const PAPER_FIELD: FieldShape = { fieldSide: 10, density: 7, regionSide: 3 };
export const HUNDRED_MOTES: FieldShape = { fieldSide: 5.6, density: 10, regionSide: 2 };
export const FIELD_RANGE_METRES = 100;

export interface Field {
  layout: Layout;
  range: number;
  source: string;
  region: Rectangle;
}

// In whole decimetres, so that the firmware's grid holds them exactly.
const metres = (ranges: number): number => Math.round(ranges * FIELD_RANGE_METRES * 10) / 10;

/** A random source, and a square region that lies wholly in the field. */
export function randomGeocast(layout: Layout, shape: FieldShape, random: Random): Pick<Field, 'source' | 'region'> {
  const [x, y] = [0, 1].map(() => random() * (shape.fieldSide - shape.regionSide));
  return {
    source: layout.sites[Math.floor(random() * layout.sites.length)].id,
    region: { x1: metres(x), y1: metres(y), x2: metres(x + shape.regionSide), y2: metres(y + shape.regionSide) },
  };
}

/** The paper's set-up: motes spread uniformly over a square. */
export function randomField(shape: FieldShape, random: Random): Field {
  const sites = Array.from({ length: Math.round((shape.density * shape.fieldSide ** 2) / Math.PI) }, (_, index) => ({
    id: String(index + 1),
    x: metres(random() * shape.fieldSide),
    y: metres(random() * shape.fieldSide),
  }));
  return { layout: { sites }, range: FIELD_RANGE_METRES, ...randomGeocast({ sites }, shape, random) };
}
