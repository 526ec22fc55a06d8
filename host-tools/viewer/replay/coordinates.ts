import type { AnyRegion, LatLon, Point } from '../../../firmware/api';
import { MAX_CORNERS } from '../../../firmware/limits';
import { project, unproject } from '../../../firmware/position/projection';
import { cornersOf } from './regions';

// Positions and regions as people type them: as on the command line, and in degrees if the layout is.

export type RegionShape = 'circle' | 'rectangle' | 'polygon';

export const shapeOf = (region: AnyRegion): RegionShape =>
  'radius' in region ? 'circle' : 'corners' in region ? 'polygon' : 'rectangle';

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

export function pointText(point: Point, origin?: LatLon): string {
  if (!origin) return `${rounded(point.x, 2)}, ${rounded(point.y, 2)}`;
  const { lat, lon } = unproject(origin, point);
  return `${rounded(lat, 6)}, ${rounded(lon, 6)}`;
}

export function regionText(region: AnyRegion, origin?: LatLon): string {
  const text = ({ x, y }: Point): string => pointText({ x: rounded(x, 1), y: rounded(y, 1) }, origin);
  if ('radius' in region) return `${text(region)}, ${rounded(region.radius, 1)}`;
  if ('corners' in region) return region.corners.map(text).join('; ');
  return cornersOf(region).map(text).join(', ');
}

export function regionPattern(shape: RegionShape, origin?: LatLon): string {
  if (shape === 'circle') return origin ? 'lat, lon, radius' : 'x, y, radius';
  if (shape === 'polygon') return `${origin ? 'lat, lon' : 'x, y'}; … (3 to ${MAX_CORNERS} corners)`;
  return origin ? 'lat1, lon1, lat2, lon2' : 'x1, y1, x2, y2';
}

function numbersIn(text: string): number[] {
  const parts = text
    .replaceAll('−', '-')
    .trim()
    .split(/\s*[,;]\s*|\s+/);
  const numbers = parts.map((part) => (part === '' ? NaN : Number(part)));
  return numbers.every(Number.isFinite) ? numbers : [];
}

/** Empty unless the numbers are all positions. */
function pointsIn(numbers: number[], origin?: LatLon): Point[] {
  const points: Point[] = [];
  for (let at = 0; at < numbers.length; at += 2) {
    const [first, second] = numbers.slice(at);
    if (second === undefined || (origin && (Math.abs(first) > 90 || Math.abs(second) > 180))) return [];
    points.push(origin ? project(origin, { lat: first, lon: second }) : { x: first, y: second });
  }
  return points;
}

/** Empty unless the text is a list of positions. */
export function parsePoints(text: string, origin?: LatLon): Point[] {
  return pointsIn(numbersIn(text), origin);
}

/** Undefined unless the text follows `regionPattern`. */
export function parseRegion(shape: RegionShape, text: string, origin?: LatLon): AnyRegion | undefined {
  const numbers = numbersIn(text);
  if (shape === 'circle') {
    const [centre] = pointsIn(numbers.slice(0, 2), origin);
    return centre && numbers.length === 3 && numbers[2] >= 0 ? { ...centre, radius: numbers[2] } : undefined;
  }
  const corners = pointsIn(numbers, origin);
  if (shape === 'polygon') return corners.length >= 3 && corners.length <= MAX_CORNERS ? { corners } : undefined;
  const [a, b] = corners;
  return corners.length === 2 ? { x1: a.x, y1: a.y, x2: b.x, y2: b.y } : undefined;
}
