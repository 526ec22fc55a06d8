import type { AnyRegion, Circle, LatLon, Rectangle, Region } from '../../firmware/api';
import { project } from '../../firmware/position/projection';
import { InputError } from '../errors';
import { kilometresApart, MAX_KM_FROM_ORIGIN, rectangleAround } from './layout/origin';
import { readLatLon } from './layout/places';
import { quoted } from './layout/source';
import { readRegionFile } from './region-file';
import { type Fail, readMetres, splitList } from './typed-values';

function readPlace(lat: string, lon: string, origin: LatLon, fail: Fail): LatLon {
  const at = readLatLon(lat, lon, (cause) => fail(`${cause}, and this layout is in latitude and longitude`));
  const kilometres = kilometresApart(origin, at);
  if (kilometres <= 2 * MAX_KM_FROM_ORIGIN) return at;
  throw fail(
    `latitude ${at.lat}, longitude ${at.lon} is ${Math.round(kilometres)} km from the layout, ` +
      `which is around ${origin.lat},${origin.lon}; give degrees, with the latitude first`,
  );
}

function readCircle([first, second, third]: string[], origin: LatLon | undefined, fail: Fail): Circle {
  const centre = origin
    ? project(origin, readPlace(first, second, origin, fail))
    : { x: readMetres(first, fail), y: readMetres(second, fail) };
  const radius = readMetres(third, fail);
  if (radius < 0) throw fail('the radius is negative');
  return { ...centre, radius };
}

function readRectangle(parts: string[], origin: LatLon | undefined, fail: Fail): Rectangle {
  if (origin)
    return rectangleAround(
      origin,
      readPlace(parts[0], parts[1], origin, fail),
      readPlace(parts[2], parts[3], origin, fail),
    );
  const [x1, y1, x2, y2] = parts.map((part) => readMetres(part, fail));
  return { x1, y1, x2, y2 };
}

function formsOf(origin: LatLon | undefined): { circleForm: string; rectForm: string } {
  return origin
    ? { circleForm: 'LAT,LON,METRES', rectForm: 'LAT1,LON1,LAT2,LON2' }
    : { circleForm: 'X,Y,R', rectForm: 'X1,Y1,X2,Y2' };
}

/** The region of `--circle` or `--rect`, in metres. With an `origin`, the options are in latitude and longitude. */
export function regionFrom(options: { circle?: string; rect?: string }, origin?: LatLon): Region {
  const { circleForm, rectForm } = formsOf(origin);
  const text = options.circle ?? options.rect;
  if (text === undefined || (options.circle !== undefined && options.rect !== undefined)) {
    throw new InputError(`give one region: either --circle ${circleForm} or --rect ${rectForm}`);
  }
  const isCircle = options.circle !== undefined;
  const fail: Fail = (cause) => new InputError(`${isCircle ? '--circle' : '--rect'} ${quoted(text)}: ${cause}`);
  const parts = splitList(text);
  if (parts.length !== (isCircle ? 3 : 4)) {
    throw fail(`expected ${isCircle ? circleForm : rectForm}, but there are ${parts.length} values`);
  }
  return (isCircle ? readCircle : readRectangle)(parts, origin, fail);
}

export interface RegionFlags {
  circle?: string;
  rect?: string;
  /** A GeoJSON file. */
  region?: string;
}

/** As `regionFrom`, for a command that takes `--region FILE` too. */
export function anyRegionFrom({ circle, rect, region }: RegionFlags, origin?: LatLon): AnyRegion {
  if ([circle, rect, region].filter((given) => given !== undefined).length !== 1) {
    const { circleForm, rectForm } = formsOf(origin);
    throw new InputError(`give one region: --circle ${circleForm}, --rect ${rectForm} or --region FILE`);
  }
  return region === undefined ? regionFrom({ circle, rect }, origin) : readRegionFile(region, origin);
}

/** The least rectangle round a region, from its south-west corner to its north-east. */
export function boundsOf(region: AnyRegion): Rectangle {
  const [xs, ys] = (['x', 'y'] as const).map((axis) => {
    if ('corners' in region) return region.corners.map((corner) => corner[axis]);
    if ('radius' in region) return [region[axis] - region.radius, region[axis] + region.radius];
    return [region[`${axis}1`], region[`${axis}2`]];
  });
  return { x1: Math.min(...xs), y1: Math.min(...ys), x2: Math.max(...xs), y2: Math.max(...ys) };
}

/** For people, in metres. */
export function regionText(region: AnyRegion): string {
  const list = (...metres: number[]): string => metres.map((each) => Number(each.toFixed(2))).join(',');
  if ('corners' in region) return `polygon ${region.corners.map(({ x, y }) => list(x, y)).join(' ')}`;
  if ('radius' in region) return `circle ${list(region.x, region.y, region.radius)}`;
  return `rect ${list(region.x1, region.y1, region.x2, region.y2)}`;
}
