import type { LatLon, Point } from '../../../firmware/api';
import { project } from '../../../firmware/position/projection';
import { jsonPlaces, jsonTextOf } from './json-places';
import { openSource } from './open-source';
import { kilometresApart, MAX_KM_FROM_ORIGIN, middleOf } from './origin';
import { MAX_METRES, type Place, type Places } from './places';
import { quoted, type Source, type Warn } from './source';
import { layoutKind, tablePlaces } from './table-places';
import { MIB } from './text-file';
import type { Layout, Site } from './types';
import { xmlPlaces } from './xml-places';

export const MAX_LAYOUT_BYTES = 16 * MIB;

/** The content tells the format, since a file's name is often wrong. */
function placesIn(source: Source): Places {
  const start = source.text.trimStart();
  if (/^<[?!a-z]/i.test(start) && /<\/|\/>|^<\?xml/.test(start)) return xmlPlaces(source);
  const json = jsonTextOf(source);
  return json ? jsonPlaces(source, json) : tablePlaces(source);
}

function refuseRepeatedIds(source: Source, places: Place<object>[]): void {
  const lineOf = new Map<string, number>();
  for (const { id, line } of places) {
    if (lineOf.has(id)) throw source.error(line, `the id ${quoted(id)} is repeated from line ${lineOf.get(id)}`);
    lineOf.set(id, line);
  }
}

function siteAt({ id, z }: Place<object>, { x, y }: Point): Site {
  // Adding zero turns -0 into 0.
  return { id, x: x + 0, y: y + 0, ...(z !== undefined && { z: z + 0 }) };
}

function planeLayout(source: Source, places: Place<Point>[]): Layout {
  const far = places.find(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) > MAX_METRES);
  if (far) {
    throw source.error(
      far.line,
      `${far.x}, ${far.y} is past the limit of ${MAX_METRES.toLocaleString('en')} m from 0, 0`,
    );
  }
  return { sites: places.map((place) => siteAt(place, place)) };
}

function projectedLayout(source: Source, places: Place<LatLon>[]): Layout {
  const origin = middleOf(places);
  if (places.some((place) => kilometresApart(origin, place) > MAX_KM_FROM_ORIGIN)) {
    // One stray mote drags the middle along, but not the median.
    const median = places.toSorted((a, b) => a.lat + a.lon - b.lat - b.lon)[places.length >> 1];
    const stray = places.reduce((a, b) => (kilometresApart(median, b) > kilometresApart(median, a) ? b : a));
    throw source.error(
      stray.line,
      `mote ${quoted(stray.id)}, at latitude ${stray.lat} and longitude ${stray.lon}, is ` +
        `${Math.round(kilometresApart(median, stray))} km from mote ${quoted(median.id)}; ` +
        `the limit is ${MAX_KM_FROM_ORIGIN} km from the layout's middle`,
    );
  }
  return { sites: places.map((place) => siteAt(place, project(origin, place))), origin };
}

/** Reads any format of docs/files.md. `warn` hears of what was left out or assumed. */
export function readLayout(path: string, warn?: Warn): Layout {
  const source = openSource(path, { maxBytes: MAX_LAYOUT_BYTES, kindOf: layoutKind }, warn);
  const places = placesIn(source);
  refuseRepeatedIds(source, 'inMetres' in places ? places.inMetres : places.inDegrees);
  if ('inDegrees' in places) return projectedLayout(source, places.inDegrees);
  return { ...planeLayout(source, places.inMetres), ...(places.range && { range: places.range }) };
}
