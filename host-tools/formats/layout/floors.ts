import type { Warn } from './source';
import type { Layout, Site } from './types';

export type Position = Omit<Site, 'id'>;
type Raised = Required<Position>;

/** Less than this is a desk and a shelf in one room. */
const LEAST_STOREY_METRES = 2.5;

export function metresApart(a: Position, b: Position): number {
  return Math.hypot(a.x - b.x, a.y - b.y, (a.z ?? 0) - (b.z ?? 0));
}

/** Some mote is a storey or more above another, and more steeply than any hillside rises. */
function hasStack(points: Raised[]): boolean {
  const byX = points.toSorted((a, b) => a.x - b.x);
  const [xs, ys, zs] = (['x', 'y', 'z'] as const).map((axis) => Float64Array.from(byX, (point) => point[axis]));
  const reach = points[points.length - 1].z - points[0].z;
  for (let a = 0; a < xs.length; a++) {
    for (let b = a + 1; b < xs.length && xs[b] - xs[a] <= reach; b++) {
      const rise = Math.abs(zs[b] - zs[a]);
      if (rise >= LEAST_STOREY_METRES && (xs[b] - xs[a]) ** 2 + (ys[b] - ys[a]) ** 2 <= rise ** 2) return true;
    }
  }
  return false;
}

/** The heights fall into flat levels, and one level lies over the next. This finds floors with few motes. */
function hasOverlappingLevels(points: Raised[]): boolean {
  const levels: Raised[][] = [];
  points.forEach((point, index) => {
    if (index === 0 || point.z - points[index - 1].z >= LEAST_STOREY_METRES) levels.push([]);
    levels[levels.length - 1].push(point);
  });
  const floors = levels.filter((level) => level.length > 1);
  const isFlat = (level: Raised[]): boolean => level[level.length - 1].z - level[0].z < LEAST_STOREY_METRES;
  if (!floors.every(isFlat) || floors.flat().length <= points.length / 2) return false;
  const overlap = (below: Raised[], above: Raised[]): boolean =>
    (['x', 'y'] as const).every((axis) => {
      const [a, b] = [below, above].map((level) => level.map((point) => point[axis]));
      const gap = Math.max(Math.min(...a) - Math.max(...b), Math.min(...b) - Math.max(...a));
      return gap <= above[0].z - below[0].z;
    });
  return floors.some((floor, index) => index > 0 && overlap(floors[index - 1], floor));
}

/** Whether motes are above each other, so that links cross on the map. Heights on open ground are no floors. */
export function hasFloors({ sites }: Pick<Layout, 'sites'>): boolean {
  const points = sites.map(({ x, y, z = 0 }) => ({ x, y, z })).sort((a, b) => a.z - b.z);
  if (points.length === 0 || points[points.length - 1].z - points[0].z < LEAST_STOREY_METRES) return false;
  return hasOverlappingLevels(points) || hasStack(points);
}

/** For a command that is about to use, or to set up, the planar algorithms. */
export function warnOfFloors(layout: Pick<Layout, 'sites'>, warn: Warn): void {
  if (!hasFloors(layout)) return;
  warn(
    'warning: the layout has floors, where the planar algorithms can miss motes; the tree algorithm is made for floors',
  );
}
