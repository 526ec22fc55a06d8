import type { LatLon, Point } from '../../../firmware/api';
import { project } from '../../../firmware/position/projection';
import { geoJsonPlaces } from './geojson-places';
import { gpxPlaces } from './gpx-places';
import { kilometresApart, MAX_KM_FROM_ORIGIN, middleOf } from './origin';
import { MAX_METRES, type Place, type Places } from './places';
import { quoted, Source, type Warn } from './source';
import { tablePlaces } from './table-places';
import { MIB } from './text-file';
import type { Layout } from './types';

export const MAX_LAYOUT_BYTES = 16 * MIB;

/** The content tells the format, since a file's name is often wrong. */
function placesIn(source: Source): Places {
  const start = source.text.trimStart();
  if (/^<[?!a-z]/i.test(start) && /<\/|\/>|^<\?xml/.test(start)) return gpxPlaces(source);
  const isJson = /^(\{\s*["}/]|\[\s*[[{\]])/.test(start) || /\.(geo)?json$/i.test(source.path);
  return isJson && start !== '' ? geoJsonPlaces(source) : tablePlaces(source);
}

function refuseRepeatedIds(source: Source, places: Place<object>[]): void {
  const lineOf = new Map<string, number>();
  for (const { id, line } of places) {
    if (lineOf.has(id)) throw source.error(line, `the id ${quoted(id)} is repeated from line ${lineOf.get(id)}`);
    lineOf.set(id, line);
  }
}

function planeLayout(source: Source, places: Place<Point>[]): Layout {
  const far = places.find(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) > MAX_METRES);
  if (far) {
    throw source.error(
      far.line,
      `${far.x}, ${far.y} is past the limit of ${MAX_METRES.toLocaleString('en')} m from 0, 0`,
    );
  }
  // Adding zero turns -0 into 0.
  return { sites: places.map(({ id, x, y }) => ({ id, x: x + 0, y: y + 0 })) };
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
  return { sites: places.map((place) => ({ id: place.id, ...project(origin, place) })), origin };
}

/** Reads CSV, TSV, plain columns, GeoJSON or GPX waypoints. `warn` hears of what was left out or assumed. */
export function readLayout(path: string, warn?: Warn): Layout {
  const source = new Source(path, MAX_LAYOUT_BYTES, warn);
  const places = placesIn(source);
  refuseRepeatedIds(source, 'inMetres' in places ? places.inMetres : places.inDegrees);
  return 'inMetres' in places ? planeLayout(source, places.inMetres) : projectedLayout(source, places.inDegrees);
}
