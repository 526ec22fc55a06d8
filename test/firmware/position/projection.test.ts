import fc from 'fast-check';
import { project, unproject } from '../../../firmware/position/projection';
import { circleAt, latLonOf, pointAt, rectangleAt } from '../../../firmware/position/regions';
import { describeOnEspruino } from '../../support/conditions';
import { positionOnEspruino } from './support';

const RADIANS = Math.PI / 180;

/** The oracle: walks a geodesic of WGS84 in small steps, by its differential equations. */
function walk({ lat, lon }, bearing, metres) {
  const flattening = 1 / 298.257223563;
  const e2 = flattening * (2 - flattening);
  const slope = ([phi, , alpha]) => {
    const w2 = 1 - e2 * Math.sin(phi) ** 2;
    const across = 6378137 / Math.sqrt(w2);
    const along = (across * (1 - e2)) / w2;
    const east = Math.sin(alpha) / (across * Math.cos(phi));
    return [Math.cos(alpha) / along, east, east * Math.sin(phi)];
  };
  const moved = (state, rates, by) => state.map((value, i) => value + rates[i] * by);
  let state = [lat * RADIANS, lon * RADIANS, bearing * RADIANS];
  const step = metres / 100;
  for (let i = 0; i < 100; i++) state = moved(state, slope(moved(state, slope(state), step / 2)), step);
  return { lat: state[0] / RADIANS, lon: ((state[1] / RADIANS + 540) % 360) - 180 };
}

const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((value) => value / 1000);
const origins = fc.record({ lat: between(-85, 85), lon: fc.oneof(between(-180, 180), between(179.9, 180)) });

test.each([
  [3_000, 0.001],
  [30_000, 0.1],
])('a place %d m away lies within %f m of its true distance and bearing', (metres, tolerance) => {
  const property = fc.property(origins, between(0, 360), (origin, bearing) => {
    const { x, y } = project(origin, walk(origin, bearing, metres));
    const error = Math.hypot(x - metres * Math.sin(bearing * RADIANS), y - metres * Math.cos(bearing * RADIANS));
    expect(error).toBeLessThan(tolerance);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('unproject finds the place again, also at the poles', () => {
  const anywhere = fc.record({ lat: fc.oneof(between(-90, 90), fc.constantFrom(-90, 90)), lon: between(-180, 180) });
  const points = fc.record({ x: between(-50_000, 50_000), y: between(-50_000, 50_000) });
  const property = fc.property(anywhere, points, (origin, point) => {
    const place = unproject(origin, point);
    const back = project(origin, place);
    expect(Math.abs(place.lon)).toBeLessThanOrEqual(180);
    expect(Math.hypot(back.x - point.x, back.y - point.y)).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('the far side of the Earth is not taken for a place in the network', () => {
  for (const lat of [-0.3, -0.001, 0.001, 0.3]) {
    const { x, y } = project({ lat: 0, lon: 180 }, { lat, lon: 0.001 });
    expect(Math.hypot(x, y)).toBeGreaterThan(1e7);
  }
});

describe('regions in latitude and longitude', () => {
  const origin = { lat: -16.8, lon: 179.999 };
  const mote = { settings: { origin }, position: () => ({ x: 500, y: 0 }) };
  const near = (value) => expect.closeTo(value, 2);

  test('cross the date line', () => {
    const east = walk(origin, 90, 500);
    expect(east.lon).toBeLessThan(0);
    expect(circleAt(mote, east, 40)).toEqual({ x: near(500), y: near(0), radius: 40 });
    expect(rectangleAt(mote, walk(origin, 180, 70), east)).toEqual({
      x1: near(0),
      y1: near(-70),
      x2: near(500),
      y2: near(0),
    });
    expect(latLonOf(mote)).toEqual({ lat: expect.closeTo(east.lat, 7), lon: expect.closeTo(east.lon, 7) });
  });

  test('need an origin and a real place', () => {
    expect(() => pointAt({ settings: {} }, origin)).toThrow('no origin');
    expect(() => pointAt(mote, { lat: 179.999, lon: -16.8 })).toThrow('bad latitude');
    expect(() => pointAt(mote, { x: 1, y: 2 })).toThrow('bad latitude');
    expect(latLonOf({ ...mote, position: () => undefined })).toBeUndefined();
  });
});

describeOnEspruino('on the interpreter', () => {
  const call = positionOnEspruino();

  test.each([0, 48.1, -33.7, 78.2])('the projection is as good at latitude %d', (lat) => {
    for (const lon of [-121.3, 6, 179.99]) {
      const place = walk({ lat, lon }, 45, 3000);
      const point = { x: 3000 * Math.SQRT1_2, y: 3000 * Math.SQRT1_2 };
      const near = (value, digits) => expect.closeTo(value, digits);
      expect(call('project', { lat, lon }, place)).toEqual({ x: near(point.x, 2), y: near(point.y, 2) });
      expect(call('unproject', { lat, lon }, point)).toEqual({ lat: near(place.lat, 7), lon: near(place.lon, 6) });
    }
  });
});
