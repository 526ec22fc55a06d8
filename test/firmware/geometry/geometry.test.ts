import fc from 'fast-check';
import { areaOf, contains, touches } from '../../../firmware/geometry/area';
import { gridOf } from '../../../firmware/geometry/grid';
import { segmentsTouch } from '../../../firmware/geometry/point';

const RUNS = { seed: 1, numRuns: 5000 };
const coordinate = fc.integer({ min: 1, max: 6 });
const point = fc.record({ x: coordinate, y: coordinate });

/** The least of a convex function on 0..1. */
function least(convex) {
  let [low, high] = [0, 1];
  for (let i = 0; i < 60; i++) {
    const third = (high - low) / 3;
    if (convex(low + third) < convex(high - third)) high -= third;
    else low += third;
  }
  return convex(low);
}
const along = (a, b, t) => ({ x: a.x + t * (b.x - a.x), y: a.y + t * (b.y - a.y) });
const gap = (p, q) => Math.hypot(p.x - q.x, p.y - q.y);

test('segments touch when the gap between them closes, also if collinear or of no length', () => {
  const property = fc.property(point, point, point, point, (a, b, c, d) => {
    const toSegment = (p) => {
      const t = ((p.x - c.x) * (d.x - c.x) + (p.y - c.y) * (d.y - c.y)) / (gap(c, d) ** 2 || 1);
      return gap(p, along(c, d, Math.max(0, Math.min(1, t))));
    };
    return segmentsTouch(a, b, c, d) === least((t) => toSegment(along(a, b, t))) < 1e-6;
  });
  fc.assert(property, RUNS);
});

test('a link touches a circle when it comes within its radius', () => {
  const property = fc.property(point, point, point, fc.nat(3), (a, b, centre, radius) => {
    const nearest = least((t) => gap(along(a, b, t), centre));
    return touches(areaOf(centre.x, centre.y, radius, 0), a, b) === nearest < radius + 1e-6;
  });
  fc.assert(property, RUNS);
});

test('a link touches a rectangle when it comes to no distance from it', () => {
  const property = fc.property(point, point, point, fc.nat(3), fc.nat(3), (a, b, { x, y }, width, height) => {
    const outside = (p) => Math.max(x - p.x, p.x - x - width, y - p.y, p.y - y - height);
    return touches(areaOf(x, y, x + width, y + height), a, b) === least((t) => outside(along(a, b, t))) < 1e-6;
  });
  fc.assert(property, RUNS);
});

describe('the grid', () => {
  const grid = gridOf({ unitMetres: 0.1, centre: { x: 1000, y: -50 } });

  test('keeps a mote that is on the border in decimals on the border', () => {
    const circle = areaOf(...grid.regionWords({ x: 0.1, y: 0.2, radius: 0.5 }));
    expect(contains(circle, grid.snap({ x: 0.4, y: 0.6 }))).toBe(true);
    expect(contains(circle, grid.snap({ x: 0.5, y: 0.6 }))).toBe(false);
  });

  test('takes the corners of a rectangle in any order, and cuts it to the range', () => {
    expect(grid.regionWords({ x1: 1e9, y1: -50, x2: 1000.1, y2: -1e9 })).toEqual([32769, 1, 65535, 32768]);
  });

  test.each([
    [{ x: 1000 + 3276.8, y: 0, radius: 1 }, /steps from centre must be from -32767 to 32767, not 32768/],
    [{ x: 0, y: 0, radius: -1 }, /radius must be from 0/],
    [{ x: 0, y: 0, radius: 7000 }, /radius must be from 0 to 6553.5/],
    [{ x: NaN, y: 0, radius: 1 }, /not NaN/],
    [{ x1: 9000, y1: 0, x2: 9001, y2: 1 }, /steps from centre/],
    [{ x: 0, y: 0 }, /not NaN/],
  ])('refuses %j', (region, message) => {
    expect(() => grid.regionWords(region)).toThrow(message);
  });
});
