// With `maxRange`, motes ignore much of what they hear. Whatever is set beside them must ignore the same.
import type { Point } from '../../../firmware/api';
import type { Layout, MeasuredLink } from '../layout/types';

/** From a testbed file, a layout has its network's `maxRange`. */
export type LimitedLayout = Layout & { maxRange?: number };

export function isWithin(a: Point | undefined, b: Point | undefined, maxRange = Infinity): boolean {
  return !a || !b || Math.hypot(a.x - b.x, a.y - b.y) <= maxRange;
}

export function linksWithin({ sites, maxRange }: LimitedLayout, links: readonly MeasuredLink[]): MeasuredLink[] {
  const byName = new Map(sites.map((site) => [site.id, site]));
  return links.filter(({ from, to }) => isWithin(byName.get(from), byName.get(to), maxRange));
}
