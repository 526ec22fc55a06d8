import type { Point } from '../api';
import { diskPower, distanceSquared, side } from './point';

/** A region on the grid. Its own `x` and `y` are its centre. The four sides bound a circle, or are the rectangle. */
export interface Area extends Point {
  west: number;
  south: number;
  east: number;
  north: number;
  /** Negative for a rectangle. */
  radiusSteps: number;
}

/** From its four words: `x, y, radius, 0` for a circle, and `west, south, east, north` for a rectangle. */
export function areaOf(a: number, b: number, c: number, d: number): Area {
  return d
    ? { x: (a + c) >> 1, y: (b + d) >> 1, west: a, south: b, east: c, north: d, radiusSteps: -1 }
    : { x: a, y: b, west: a - c, south: b - c, east: a + c, north: b + c, radiusSteps: c };
}

export function contains(area: Area, point: Point): boolean {
  return area.radiusSteps < 0
    ? point.x >= area.west && point.x <= area.east && point.y >= area.south && point.y <= area.north
    : distanceSquared(area, point) <= area.radiusSteps * area.radiusSteps;
}

/** Whether the closed segment from `a` to `b` has a point in the area. */
export function touches(area: Area, a: Point, b: Point): boolean {
  if (
    (a.x < area.west && b.x < area.west) ||
    (a.x > area.east && b.x > area.east) ||
    (a.y < area.south && b.y < area.south) ||
    (a.y > area.north && b.y > area.north)
  ) {
    return false;
  }
  if (area.radiusSteps < 0) {
    // The line misses the rectangle if it misses the diagonal that lies across its slope.
    const rises = (b.x - a.x) * (b.y - a.y) > 0;
    const westEnd = { x: area.west, y: rises ? area.north : area.south };
    const eastEnd = { x: area.east, y: rises ? area.south : area.north };
    return side(a, b, westEnd) * side(a, b, eastEnd) <= 0;
  }
  if (contains(area, a) || contains(area, b)) return true;
  const offset = side(a, b, area);
  const footIsBetween = diskPower(area, b, a) > 0 && diskPower(area, a, b) > 0;
  return footIsBetween && offset * offset <= area.radiusSteps * area.radiusSteps * distanceSquared(a, b);
}
