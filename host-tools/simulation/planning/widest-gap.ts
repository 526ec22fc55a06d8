import type { Position } from '../../formats/layout/floors';

export interface Gap {
  metres: number;
  between: [number, number];
}

/**
 * The longest link of a minimum spanning tree, which is the least range that connects all points. Prim's algorithm on
 * all pairs is quadratic, but takes under a second at the limit of motes, however they are placed.
 */
export function widestGap(points: readonly Position[]): Gap | undefined {
  // The points outside the tree are kept at the front of these arrays.
  const xs = Float64Array.from(points, ({ x }) => x);
  const ys = Float64Array.from(points, ({ y }) => y);
  const zs = Float64Array.from(points, ({ z = 0 }) => z);
  const indices = Int32Array.from(points.keys());
  const squareToTree = new Float64Array(points.length).fill(Infinity);
  const nearestInTree = new Int32Array(points.length);
  let widest: Gap | undefined;
  let joining = 0;
  for (let outside = points.length - 1; outside > 0; outside--) {
    const joined = indices[joining];
    const { x, y, z = 0 } = points[joined];
    for (const column of [xs, ys, zs, indices, squareToTree, nearestInTree]) column[joining] = column[outside];
    joining = 0;
    for (let at = 0; at < outside; at++) {
      const square = (xs[at] - x) ** 2 + (ys[at] - y) ** 2 + (zs[at] - z) ** 2;
      if (square < squareToTree[at]) {
        squareToTree[at] = square;
        nearestInTree[at] = joined;
      }
      if (squareToTree[at] < squareToTree[joining]) joining = at;
    }
    const metres = Math.sqrt(squareToTree[joining]);
    if (!widest || metres > widest.metres) widest = { metres, between: [nearestInTree[joining], indices[joining]] };
  }
  return widest;
}
