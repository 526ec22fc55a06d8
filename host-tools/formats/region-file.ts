// A polygon in GeoJSON, as geojson.io, QGIS and ogr2ogr write it.
import type { LatLon, Point, Polygon } from '../../firmware/api';
import { side } from '../../firmware/geometry/point';
import { MAX_CORNERS } from '../../firmware/limits';
import { project } from '../../firmware/position/projection';
import { kilometresApart, MAX_KM_FROM_ORIGIN } from './layout/origin';
import { MAX_METRES } from './layout/places';
import { quoted } from './layout/source';
import { MIB, readTextFile } from './layout/text-file';
import { type JsonPath, parseJsonSource } from './testbed-file/json-source';
import type { Fail } from './typed-values';

export const MIN_CORNERS = 3;

const CRS_IN_DEGREES = /CRS:?84$|:(4326|4979|4269|4258)$/;

interface Geometry {
  type: unknown;
  coordinates: unknown;
  path: JsonPath;
}

function geometriesIn(json: unknown, path: JsonPath): Geometry[] {
  if (Array.isArray(json)) return json.flatMap((item, index) => geometriesIn(item, [...path, index]));
  const members = Object(json) as Record<string, unknown>;
  const { type, coordinates } = members;
  const inner = ['features', 'geometry', 'geometries'].find((name) => members[name]);
  if (inner) return geometriesIn(members[inner], [...path, inner]);
  if (coordinates === undefined) return [];
  const here = [...path, 'coordinates'];
  if (type !== 'MultiPolygon' || !Array.isArray(coordinates)) return [{ type, coordinates, path: here }];
  return coordinates.map((rings, index) => ({ type: 'Polygon', coordinates: rings, path: [...here, index] }));
}

function crossesItself(corners: Point[]): boolean {
  const edges = corners.map((corner, index) => [corner, corners[(index + 1) % corners.length]]);
  const straddles = ([a, b]: Point[], [c, d]: Point[]): boolean => side(a, b, c) * side(a, b, d) < 0;
  return edges.some((edge) => edges.some((other) => straddles(edge, other) && straddles(other, edge)));
}

function inMetres([x, y]: number[], origin: LatLon | undefined, fail: Fail): Point {
  if (!origin) {
    if (Math.max(Math.abs(x), Math.abs(y)) <= MAX_METRES) return { x, y };
    throw fail(`the corner ${x},${y} is past the limit of ${MAX_METRES.toLocaleString('en')} m`);
  }
  const at = { lon: x, lat: y };
  const advice = 'the layout is in degrees, so give corners in WGS84 degrees, with the longitude first';
  if (Math.abs(x) > 180 || Math.abs(y) > 90) throw fail(`the corner ${x},${y} is no longitude and latitude; ${advice}`);
  const kilometres = kilometresApart(origin, at);
  if (kilometres <= 2 * MAX_KM_FROM_ORIGIN) return project(origin, at);
  throw fail(`longitude ${x}, latitude ${y} is ${Math.round(kilometres)} km from the layout; ${advice}`);
}

/** A ring of GeoJSON positions, closed or not: `[x, y]` in metres or, with an `origin`, `[longitude, latitude]`. */
export function polygonFrom(ring: unknown, origin: LatLon | undefined, fail: Fail): Polygon {
  const isPosition = (item: unknown): item is number[] =>
    Array.isArray(item) && [item[0], item[1]].every(Number.isFinite);
  if (!Array.isArray(ring) || !ring.every(isPosition)) {
    throw fail('each corner must be two numbers in [ ], with points for decimals and no quotes');
  }
  const distinct = ring.filter(([x, y], index) => {
    const next = ring[(index + 1) % ring.length];
    return x !== next[0] || y !== next[1];
  });
  if (distinct.length > MAX_CORNERS) {
    throw fail(`the polygon has ${distinct.length} corners, and the limit is ${MAX_CORNERS}; simplify its outline`);
  }
  if (distinct.length < MIN_CORNERS) throw fail(`a polygon needs at least ${MIN_CORNERS} different corners`);
  const corners = distinct.map((position) => inMetres(position, origin, fail));
  if (crossesItself(corners)) throw fail("the polygon's outline crosses itself; list its corners in order round it");
  return { corners };
}

/**
 * The file's one polygon, in metres. Its corners are in degrees if there is an `origin`, and otherwise in the layout's
 * metres. Points and lines in the file are passed over, so the layout's own file may hold the region.
 */
export function readRegionFile(path: string, origin?: LatLon): Polygon {
  const { value, errorAt } = parseJsonSource(path, readTextFile(path, 16 * MIB));
  const geometries = geometriesIn(value, []);
  const polygons = geometries.filter(({ type }) => type === 'Polygon');
  if (polygons.length === 0) {
    const found = geometries.length > 0 ? `, but a ${quoted(String(geometries[0].type))}` : '';
    throw errorAt(geometries[0]?.path ?? [], `there is no GeoJSON Polygon in it${found}`);
  }
  if (polygons.length > 1) throw errorAt(polygons[1].path, `it has ${polygons.length} polygons, and a region is one`);
  const crs = (value as { crs?: { properties?: { name?: unknown } } }).crs?.properties?.name;
  if (typeof crs === 'string' && CRS_IN_DEGREES.test(crs) !== Boolean(origin)) {
    const advice = origin ? 'degrees; export it as EPSG:4326' : 'metres; give both in the same coordinates';
    throw errorAt(['crs'], `its coordinate system is ${quoted(crs)}, and the layout is in ${advice}`);
  }
  const [{ coordinates: rings, path: where }] = polygons;
  const [outline, hole] = Array.isArray(rings) ? rings : [];
  if (typeof outline?.[0] === 'number') throw errorAt(where, "a Polygon's list of corners goes inside one more [ ]");
  if (hole !== undefined) throw errorAt([...where, 1], 'the polygon has a hole, and a region cannot; remove that ring');
  return polygonFrom(outline, origin, (cause) => errorAt([...where, 0], cause));
}
