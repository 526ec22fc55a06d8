import type { Point } from '../api';

// Below the application's API, points are whole grid steps, so these products are exact.

export function distanceSquared(a: Point, b: Point): number {
  const dx = a.x - b.x;
  const dy = a.y - b.y;
  return dx * dx + dy * dy;
}

export function coincide(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

export function bearing(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

/** Positive if `point` is to the left of the line from `a` to `b`, and zero on it. */
export function side(a: Point, b: Point, point: Point): number {
  return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

/** At most zero if `point` is in the closed disk on the diameter from `a` to `b`. */
export function diskPower(a: Point, b: Point, point: Point): number {
  return (a.x - point.x) * (b.x - point.x) + (a.y - point.y) * (b.y - point.y);
}

/** Whether the closed segments from a to b and from 0,0 to d share a point. Plain numbers are quickest on a mote. */
export function touchesSpoke(ax: number, ay: number, bx: number, by: number, dx: number, dy: number): boolean {
  const sideOfA = dx * ay - dy * ax;
  const sideOfB = dx * by - dy * bx;
  if (sideOfA * sideOfB > 0) return false;
  const sideOfOrigin = ax * by - ay * bx;
  if (sideOfA || sideOfB) return sideOfOrigin * (sideOfOrigin + sideOfA - sideOfB) <= 0;
  // All on one line: one segment must hold an end of the other.
  return (
    !sideOfOrigin &&
    (ax * bx + ay * by <= 0 || ax * (ax - dx) + ay * (ay - dy) <= 0 || bx * (bx - dx) + by * (by - dy) <= 0)
  );
}

/** Whether the closed segments ab and cd share a point. */
export function segmentsTouch(a: Point, b: Point, c: Point, d: Point): boolean {
  return touchesSpoke(a.x - c.x, a.y - c.y, b.x - c.x, b.y - c.y, d.x - c.x, d.y - c.y);
}
