import type { AnyRegion, NetworkSettings, Point } from '../../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES, MAX_LIFETIME_FRAMES, MAX_NEIGHBOURS, MAX_STEPS } from '../../../firmware/limits';
import type { Layout } from './types';

/** With no region in sight, the grid is this many times as wide as the layout. */
const ROOM_FOR_REGIONS = 8;
const FINEST_UNIT_EXPONENT = -3;
/** A face can run past every mote, and a hop ages a geocast by a few frame times. */
const LIFETIME_FRAMES_PER_MOTE = 6;

/** A rectangle is cut to the grid, so only its point nearest to `from` has to be on it. */
function mustBeOnGrid(region: AnyRegion, from: Point): Point[] {
  if ('corners' in region) return region.corners;
  if ('radius' in region) return [region];
  const clamp = (value: number, a: number, b: number): number =>
    Math.min(Math.max(a, b), Math.max(Math.min(a, b), value));
  return [{ x: clamp(from.x, region.x1, region.x2), y: clamp(from.y, region.y1, region.y2) }];
}

/** The smallest of 1, 2, 5, 10 and so on millimetres, which keep typed decimals exact, that reaches this far. */
function unitFor(reachMetres: number): number {
  for (let exponent = FINEST_UNIT_EXPONENT; ; exponent++) {
    for (const digit of [1, 2, 5]) {
      const unit = Number(`${digit}e${exponent}`);
      if (!(reachMetres + Math.max(1, unit) > unit * MAX_STEPS)) return unit;
    }
  }
}

/** Settings under which a layout fits the protocol's limits, with the finest grid that also holds `region`. */
export function fitSettings(
  layout: Layout,
  options: { region?: AnyRegion; backbone?: boolean; marginMetres?: number } = {},
): NetworkSettings {
  const { region, marginMetres = 0 } = options;
  const points: Point[] = [...layout.sites];
  if (region) points.push(...mustBeOnGrid(region, layout.sites[0]));
  const [xs, ys] = (['x', 'y'] as const).map((axis) => {
    const values = points.map((point) => point[axis]);
    const low = values.reduce((a, b) => Math.min(a, b));
    const high = values.reduce((a, b) => Math.max(a, b));
    return { middle: (low + high) / 2, reach: (high - low) / 2 + marginMetres };
  });
  const reach = Math.max(xs.reach, ys.reach, region && 'radius' in region ? region.radius / 2 : 0);
  const unitMetres = unitFor(reach * (region ? 1 : ROOM_FOR_REGIONS));
  const round = (metres: number): number => Math.round(metres / Math.max(1, unitMetres)) * Math.max(1, unitMetres) + 0;
  const lifetimeFrames = LIFETIME_FRAMES_PER_MOTE * layout.sites.length;
  return {
    unitMetres,
    centre: { x: round(xs.middle), y: round(ys.middle) },
    lifetimeFrames: Math.min(MAX_LIFETIME_FRAMES, Math.max(DEFAULT_LIFETIME_FRAMES, lifetimeFrames)),
    ...(layout.origin && { origin: layout.origin }),
    ...(region && 'corners' in region && { polygons: true }),
    // A backbone's faces are planar only if each mote knows all its neighbours.
    ...(options.backbone && { maxNeighbours: MAX_NEIGHBOURS }),
  };
}
