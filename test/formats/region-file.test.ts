import { InputError } from '../../host-tools/errors';
import { readRegionFile } from '../../host-tools/formats/region-file';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const read = (json, origin?) => readRegionFile(scratch.write('r.geojson', JSON.stringify(json, null, 1)), origin);
const pairs = (text) => text.split(' ').map((pair) => pair.split(',').map(Number));
const RING = pairs('0,0 10,0 0,5 0,0');
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const feature = (geometry) => ({ type: 'Feature', properties: null, geometry });
const collection = (...geometries) => ({ type: 'FeatureCollection', features: geometries.map(feature) });
const round = (count) =>
  Array.from({ length: count }, (_, i) => [Math.cos, Math.sin].map((f) => 100 * f((2 * Math.PI * i) / count)));
const ORIGIN = { lat: 60, lon: 10 };

test.each([
  ['a bare geometry', polygon(RING)],
  ['a feature', feature(polygon(RING))],
  ['a collection with motes in it', collection({ type: 'Point', coordinates: [1, 1] }, null, polygon(RING))],
  ['a MultiPolygon of one', { type: 'MultiPolygon', coordinates: [[RING]] }],
  ['an open ring', polygon(RING.slice(0, 3))],
  ['heights and a repeated corner', polygon(pairs('0,0,7 10,0,7 10,0,7 0,5,7 0,0,7'))],
])('%s is read', (_, json) => {
  expect(read(json).corners.map(({ x, y }) => [x, y])).toEqual(RING.slice(0, 3));
});

test('the corner that closes a ring does not count towards the limit', () => {
  expect(read(polygon([...round(12), round(12)[0]])).corners).toHaveLength(12);
});

test('degrees have the longitude first', () => {
  const { corners } = read(polygon(pairs('10,60 10.001,60 10,60.001')), ORIGIN);
  // At 60° north, a degree of longitude is 55.80 km, and one of latitude 111.41 km.
  expect(corners.map(({ x, y }) => [x, y].map((metres) => Math.round(10 * metres) / 10 + 0))).toEqual(
    pairs('0,0 55.8,0 0,111.4'),
  );
});

test.each([
  [polygon(RING, pairs('1,1 2,1 1,2 1,1')), /r\.geojson, line \d+: the polygon has a hole/],
  [polygon(round(13)), /13 corners, and the limit is 12/],
  [polygon(pairs('0,0 1,1 0,0')), /at least 3/],
  [polygon(pairs('0,0 9,9 9,0 0,9')), /crosses itself/],
  [polygon(...RING), /one more \[ \]/],
  [polygon([['0', '0'], ...RING]), /two numbers/],
  [collection(polygon(RING), polygon(RING)), /2 polygons/],
  [feature({ type: 'LineString', coordinates: RING }), /no GeoJSON Polygon in it, but a "LineString"/],
  [null, /no GeoJSON Polygon/],
  [{ ...polygon(RING), crs: { properties: { name: 'urn:ogc:def:crs:OGC:1.3:CRS84' } } }, /layout is in metres/],
  [polygon(pairs('60,10 60,10.001 60.001,10')), /km from the layout.*longitude first/, ORIGIN],
  [polygon(pairs('500,0 600,0 500,50')), /no longitude and latitude/, ORIGIN],
])('a bad file is refused with the cause: %#', (...[json, cause, origin]) => {
  expect(() => read(json, origin)).toThrow(InputError);
  expect(() => read(json, origin)).toThrow(cause);
});
