import type { LatLon, Rectangle } from '../../../firmware/api';
import { project } from '../../../firmware/position/projection';

/** Further out, one flat plane is a poor map. */
export const MAX_KM_FROM_ORIGIN = 200;
const EARTH_RADIUS_KM = 6371;

const wrapped = (longitude: number): number => longitude - 360 * Math.round(longitude / 360);
const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** The middle of the box around the places, to a millionth of a degree. The box may lie across the date line. */
export function middleOf(places: readonly LatLon[]): LatLon {
  const middle = (values: number[]): number =>
    (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2;
  const crossesDateLine = places.some(({ lon }) => lon > 90) && places.some(({ lon }) => lon < -90);
  const lat = middle(places.map((place) => place.lat));
  const lon = wrapped(middle(places.map((place) => place.lon + (crossesDateLine && place.lon < 0 ? 360 : 0))));
  return { lat: Number(lat.toFixed(6)) + 0, lon: Number(lon.toFixed(6)) + 0 };
}

/** Along a great circle: good enough to tell near from absurd. */
export function kilometresApart(a: LatLon, b: LatLon): number {
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const chord =
    haversine(b.lat - a.lat) + Math.cos(radians(a.lat)) * Math.cos(radians(b.lat)) * haversine(b.lon - a.lon);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, chord)));
}

/** The least rectangle that holds all between two corners. Parallels and meridians bend a little in the plane. */
export function rectangleAround(origin: LatLon, a: LatLon, b: LatLon): Rectangle {
  const [west, east] = [a, b].map(({ lon }) => wrapped(lon - origin.lon)).sort((one, other) => one - other);
  const nearest = Math.min(Math.max(0, west), east);
  const outline = [a.lat, b.lat].flatMap((lat) => {
    return [west, nearest, east].map((offset) => project(origin, { lat, lon: origin.lon + offset }));
  });
  const xs = outline.map(({ x }) => x);
  const ys = outline.map(({ y }) => y);
  return { x1: Math.min(...xs), y1: Math.min(...ys), x2: Math.max(...xs), y2: Math.max(...ys) };
}
