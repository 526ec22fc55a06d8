// Points as GIS formats write them: x or longitude first, then y or latitude, and perhaps a height.
import { allHeights } from './heights';
import { smallNumber } from './numbers';
import { type Places, readLatLon } from './places';
import { quoted, type Source } from './source';

export interface GisPoint {
  id: string;
  line: number;
  coordinates: string[];
}

export type Units = 'degrees' | 'metres';

// NAD83 and ETRS89 differ from WGS84 by a shift that is the same across a layout.
const CRS_IN_DEGREES = /CRS:?84$|:(4326|4979|4269|4258)$/;
const CRS_IN_UTM_METRES = /:(32[67]\d\d|258[23]\d|269[012]\d)$/;

export function unitsOfCrs(source: Source, line: number, crs: string): Units {
  if (CRS_IN_DEGREES.test(crs)) return 'degrees';
  if (CRS_IN_UTM_METRES.test(crs)) return 'metres';
  throw source.error(line, `the coordinate system ${quoted(crs)} is neither WGS84 nor UTM; export as EPSG:4326`);
}

/** `otherHeights` serves where the points are flat. `hint` ends the message about a faulty latitude or longitude. */
export function placesOfPoints(
  source: Source,
  points: GisPoint[],
  { units, hint, otherHeights }: { units: Units; hint: string; otherHeights(): number[] | undefined },
): Places {
  const given = points.map(({ coordinates: [, , z] }) => (z === undefined ? undefined : (smallNumber(z) ?? NaN)));
  // Exports fill in a height of 0 where they have none.
  const own = given.some((z) => z !== undefined && z !== 0) ? allHeights(source, points, given) : undefined;
  const heights = own ?? otherHeights();
  if (units === 'degrees') {
    const inDegrees = points.map(({ id, line, coordinates: [lon = '', lat = ''] }, index) => {
      const position = readLatLon(lat, lon, (cause) => source.error(line, `mote ${quoted(id)}: ${cause}${hint}`));
      return { id, line, z: heights?.[index], ...position };
    });
    return { inDegrees };
  }
  const inMetres = points.map(({ id, line, coordinates }, index) => {
    const [x, y] = coordinates.map(smallNumber);
    if (x === undefined || y === undefined)
      throw source.error(line, `mote ${quoted(id)}: a coordinate is not a number`);
    return { id, line, x, y, z: heights?.[index] };
  });
  return { inMetres };
}
