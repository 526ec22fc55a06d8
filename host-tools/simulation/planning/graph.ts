import type { Position } from '../../formats/layout/floors';
import { roundingSlack } from '../topology';

/** Links are asked for, not stored: a few thousand motes in one room have tens of millions. */
export interface Graph {
  size: number;
  /** The result is valid until the next call. */
  neighboursOf(mote: number): ArrayLike<number> & Iterable<number>;
}

export function graphOfLinks(links: readonly number[][]): Graph {
  return { size: links.length, neighboursOf: (mote) => links[mote] };
}

export function graphInRange(points: readonly Position[], range: number): Graph {
  const limit = range + roundingSlack(points, range);
  const byX = Int32Array.from(points.keys()).sort((a, b) => points[a].x - points[b].x);
  const xs = Float64Array.from(byX, (mote) => points[mote].x);
  const ys = Float64Array.from(byX, (mote) => points[mote].y);
  const zs = Float64Array.from(byX, (mote) => points[mote].z ?? 0);
  const rankOf = new Int32Array(points.length);
  byX.forEach((mote, rank) => (rankOf[mote] = rank));
  const found = new Int32Array(points.length);
  return {
    size: points.length,
    neighboursOf(mote) {
      const rank = rankOf[mote];
      let count = 0;
      for (let step = -1; step <= 1; step += 2) {
        for (let other = rank + step; other >= 0 && other < xs.length; other += step) {
          const dx = xs[other] - xs[rank];
          const dy = ys[other] - ys[rank];
          const dz = zs[other] - zs[rank];
          if (dx * step > limit) break;
          if (dx * dx + dy * dy + dz * dz <= limit * limit) found[count++] = byX[other];
        }
      }
      return found.subarray(0, count);
    },
  };
}
