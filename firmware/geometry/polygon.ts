// A part of the image. A polygon is routed as the box round it, and its corners ride in the payload's envelope.
import type { Point, Polygon } from '../api';
import { inRange } from '../in-range';
import { MAX_CORNERS } from '../limits';
import { ENVELOPE_BYTES } from '../link/geocast-key';
import type { Words } from '../platform';
import type { Grid } from './grid';
import { diskPower, side } from './point';

export interface Polygons {
  /** The four words of its box, then what follows the envelope: a count, and x and y for each corner. */
  encode(polygon: Polygon, grid: Grid): number[];
  /** The length of the envelope with its corners, or 0 if `point` is outside them. */
  envelopeBytesIfInside(envelope: Words, point: Point): number;
}

const COUNT_WORD = ENVELOPE_BYTES / 2;

/** On the grid. The border is inside. Where the border crosses itself, inside and outside take turns. */
export function isInPolygon(corners: Point[], point: Point): boolean {
  let isInside = false;
  let from = corners[corners.length - 1];
  for (const to of corners) {
    const offset = side(from, to, point);
    if (!offset && diskPower(from, to, point) <= 0) return true;
    if (from.y > point.y !== to.y > point.y && offset > 0 === to.y > from.y) isInside = !isInside;
    from = to;
  }
  return isInside;
}

export const polygons: Polygons = {
  encode(polygon, grid) {
    const words = [Infinity, Infinity, 0, 0, inRange('corners', polygon.corners.length, 3, MAX_CORNERS)];
    for (const corner of polygon.corners) {
      const point = grid.snap(corner);
      words[0] = Math.min(words[0], point.x);
      words[1] = Math.min(words[1], point.y);
      words[2] = Math.max(words[2], point.x);
      words[3] = Math.max(words[3], point.y);
      words.push(point.x, point.y);
    }
    return words;
  },

  envelopeBytesIfInside(envelope, point) {
    const corners: Point[] = [];
    const end = COUNT_WORD + 1 + 2 * envelope[COUNT_WORD];
    if (!(envelope[COUNT_WORD] <= MAX_CORNERS && end <= envelope.length)) return 0;
    for (let i = COUNT_WORD + 1; i < end; i += 2) corners.push({ x: envelope[i], y: envelope[i + 1] });
    return isInPolygon(corners, point) ? 2 * end : 0;
  },
};
