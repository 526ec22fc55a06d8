import type { AnyRegion, Point } from '../../../firmware/api';
import { boundsOf } from '../../formats/region';
import type { Scenario } from '../../formats/scenario/types';

function centreOf(region: AnyRegion): Point {
  const { x1, y1, x2, y2 } = boundsOf(region);
  return { x: (x1 + x2) / 2, y: (y1 + y2) / 2 };
}

/** Where boards see the most: each geocast's source and the mote nearest its region's centre, then the next nearest. */
export function castOf({ network, steps }: Scenario, boards: number): string[] {
  const sends = steps.filter((step) => step.type === 'send');
  const nearestTo = (region: AnyRegion): string[] => {
    const centre = centreOf(region);
    const distance = ({ x, y }: Point): number => Math.hypot(x - centre.x, y - centre.y);
    return network.layout.sites.toSorted((a, b) => distance(a) - distance(b)).map((site) => site.id);
  };
  const leads = sends.flatMap(({ from, region }) => [from, nearestTo(region)[0]]);
  const others = sends.length > 0 ? nearestTo(sends[0].region) : network.layout.sites.map((site) => site.id);
  return [...new Set([...leads, ...others])].slice(0, boards);
}
