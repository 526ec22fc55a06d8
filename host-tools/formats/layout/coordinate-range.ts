import type { NetworkSettings, Point } from '../../../firmware/api';
import { DEFAULT_UNIT_METRES, MAX_STEPS } from '../../../firmware/limits';

/** The range reaches this many times as far as the layout, for regions and for motes that are added later. */
const ROOM = 2;
const UNITS_METRES = [0.1, 1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power]);

/** The grid for a deployment: the defaults where they hold the layout, so that a mote flashed on its own agrees. */
export function coordinateRange(sites: readonly Point[]): Pick<NetworkSettings, 'centre' | 'unitMetres'> {
  const reachFrom = (x: number, y: number): number =>
    ROOM * sites.reduce((most, site) => Math.max(most, Math.abs(site.x - x), Math.abs(site.y - y)), 0);
  if (reachFrom(0, 0) <= MAX_STEPS * DEFAULT_UNIT_METRES) return {};
  const middle = (values: number[]): number => Math.round((Math.min(...values) + Math.max(...values)) / 2);
  const centre = { x: middle(sites.map(({ x }) => x)), y: middle(sites.map(({ y }) => y)) };
  return { centre, unitMetres: UNITS_METRES.find((unit) => reachFrom(centre.x, centre.y) <= MAX_STEPS * unit) };
}
