import type { Circle, NetworkSettings, Point, Rectangle, Region } from '../api';
import { inRange } from '../in-range';
import { DEFAULT_UNIT_METRES, MAX_RADIUS_STEPS, MAX_STEPS } from '../limits';

/** Grid coordinates run from 1 to 65535, so that 0 can mean "none". */
const MIDDLE = MAX_STEPS + 1;

/** Converts between an application's metres and the whole steps that frames carry. */
export interface Grid {
  /** Metres a step. */
  readonly unit: number;
  /** Throws outside the coordinate range. */
  snap(point: Point): Point;
  toMetres(point: Point): Point;
  /** The words that `areaOf` takes. A rectangle is cut to the coordinate range, and must overlap it. */
  regionWords(region: Region): number[];
}

export function gridOf(settings: NetworkSettings): Grid {
  const unit = inRange('unitMetres', settings.unitMetres ?? DEFAULT_UNIT_METRES, 1e-6, 1e6);
  const centre = settings.centre ?? { x: 0, y: 0 };
  // Not Math.round, which takes negative halves the other way on Espruino.
  const steps = (metres: number): number => Math.floor(metres / unit + 0.5);
  const coordinate = (offset: number): number => inRange('steps from centre', offset, -MAX_STEPS, MAX_STEPS) + MIDDLE;
  const snap = (point: Point): Point => ({
    x: coordinate(steps(point.x - centre.x)),
    y: coordinate(steps(point.y - centre.y)),
  });
  const span = (a: number, b: number, middle: number): number[] => [
    coordinate(Math.max(-MAX_STEPS, steps(Math.min(a, b) - middle))),
    coordinate(Math.min(MAX_STEPS, steps(Math.max(a, b) - middle))),
  ];

  return {
    unit,
    snap,
    toMetres: (point) => ({ x: (point.x - MIDDLE) * unit + centre.x, y: (point.y - MIDDLE) * unit + centre.y }),
    regionWords(region) {
      const radius = (region as Circle).radius;
      if (radius !== undefined) {
        const middle = snap(region as Circle);
        return [middle.x, middle.y, steps(inRange('radius', radius, 0, MAX_RADIUS_STEPS * unit)), 0];
      }
      const box = region as Rectangle;
      const across = span(box.x1, box.x2, centre.x);
      const up = span(box.y1, box.y2, centre.y);
      return [across[0], up[0], across[1], up[1]];
    },
  };
}
