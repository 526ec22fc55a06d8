import type { Point } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { Camera } from '../drawing/camera';

const REACH_PIXELS = 12;
/** How much worse a step sideways is than a step ahead. */
const SIDEWAYS_COST = 2.5;

function cheapest(sites: readonly Site[], costOf: (site: Site) => number, limit = Infinity): Site | undefined {
  let best: Site | undefined;
  for (const site of sites) {
    const cost = costOf(site);
    if (cost < limit) [best, limit] = [site, cost];
  }
  return best;
}

export function moteNear(camera: Camera, pixel: Point, reach = REACH_PIXELS): Site | undefined {
  const distance = (site: Site): number => {
    const { x, y } = camera.place(site);
    return Math.hypot(x - pixel.x, y - pixel.y);
  };
  return cheapest(camera.field.sites, distance, reach);
}

/** The nearest mote in a direction, which is a unit vector in metres. */
export function moteToward(camera: Camera, start: Site, direction: Point): Site | undefined {
  const from = camera.positionOf(start);
  return cheapest(camera.field.sites, (site) => {
    const { x, y } = camera.positionOf(site);
    const ahead = (x - from.x) * direction.x + (y - from.y) * direction.y;
    const aside = Math.abs((x - from.x) * direction.y - (y - from.y) * direction.x);
    return ahead > 0 ? ahead + SIDEWAYS_COST * aside : Infinity;
  });
}

export function nextInStack({ field }: Camera, site: Site): Site {
  const stack = field.stacks.get(site)?.sites ?? [site];
  return stack[(stack.indexOf(site) + 1) % stack.length];
}
