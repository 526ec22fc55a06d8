import type { AnyRegion, Point, Region } from '../../../firmware/api';
import { isInPolygon } from '../../../firmware/geometry/polygon';

// Motes that are on the border on paper may be just past it in binary.
const BORDER_METRES = 1e-6;

export interface Box {
  left: number;
  bottom: number;
  right: number;
  top: number;
}

export function boxAround(points: readonly Point[]): Box {
  const [{ x, y } = { x: 0, y: 0 }] = points;
  const box = { left: x, bottom: y, right: x, top: y };
  for (const point of points) {
    box.left = Math.min(box.left, point.x);
    box.right = Math.max(box.right, point.x);
    box.bottom = Math.min(box.bottom, point.y);
    box.top = Math.max(box.top, point.y);
  }
  return box;
}

/** Two opposite corners of the smallest rectangle that holds the region. */
export function cornersOf(region: AnyRegion): [Point, Point] {
  if ('corners' in region) {
    const { left, bottom, right, top } = boxAround(region.corners);
    return [
      { x: left, y: bottom },
      { x: right, y: top },
    ];
  }
  if ('radius' in region) {
    const { x, y, radius } = region;
    return [
      { x: x - radius, y: y - radius },
      { x: x + radius, y: y + radius },
    ];
  }
  return [
    { x: region.x1, y: region.y1 },
    { x: region.x2, y: region.y2 },
  ];
}

/** What motes route by: a polygon's box, or any other region itself. */
export function routedArea(region: AnyRegion): Region {
  if (!('corners' in region)) return region;
  const [a, b] = cornersOf(region);
  return { x1: a.x, y1: a.y, x2: b.x, y2: b.y };
}

/** The part of a region's box that is worth fitting into view: a rectangle may be endless. */
export function cornersNear(region: AnyRegion, { left, right, bottom, top }: Box): Point[] {
  const reach = 10 * Math.max(right - left, top - bottom, 100);
  const near = (value: number, low: number, high: number): number =>
    value < low - reach ? low : value > high + reach ? high : value;
  return cornersOf(region).map(({ x, y }) => ({ x: near(x, left, right), y: near(y, bottom, top) }));
}

export function centreOf(region: AnyRegion): Point {
  const [a, b] = cornersOf(region);
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

export function holds(region: AnyRegion, { x, y }: Point): boolean {
  if ('corners' in region) return isInPolygon(region.corners, { x, y });
  if ('radius' in region) return Math.hypot(x - region.x, y - region.y) <= region.radius + BORDER_METRES;
  const between = (value: number, a: number, b: number): boolean =>
    value >= Math.min(a, b) - BORDER_METRES && value <= Math.max(a, b) + BORDER_METRES;
  return between(x, region.x1, region.x2) && between(y, region.y1, region.y2);
}
