import type { LatLon, Point } from '../../../firmware/api';
import { MAX_ID } from '../../../firmware/limits';
import { degreesOf } from './numbers';
import { quoted, type Source } from './source';

/** What every layout format comes down to, before its ids and its extent are checked. */
export type Places = { inMetres: Place<Point>[]; range?: number } | { inDegrees: Place<LatLon>[] };
export type Place<Position> = Position & { id: string; line: number; z?: number };

export const MAX_MOTES = MAX_ID;
/** More than any map grid has: the equator is 40,075 km long. */
export const MAX_METRES = 1e8;
export const MOTES = { items: 'motes', maxRows: MAX_MOTES };

const AXES = {
  lat: { name: 'latitude', hemispheres: 'NS', limit: 90 },
  lon: { name: 'longitude', hemispheres: 'EW', limit: 180 },
} as const;

/** Throws what `fail` makes of the cause. */
export function readLatLon(lat: string, lon: string, fail: (cause: string) => Error): LatLon {
  const read = (text: string, { name, hemispheres, limit }: (typeof AXES)[keyof LatLon]): number => {
    if (text === '') throw fail(`the ${name} is missing`);
    const degrees = degreesOf(text, hemispheres);
    if (degrees === undefined) throw fail(`the ${name} ${quoted(text)} is not a number of degrees`);
    if (Math.abs(degrees) > limit) throw fail(`the ${name} ${quoted(text)} is not from -${limit} to ${limit} degrees`);
    return degrees;
  };
  return { lat: read(lat, AXES.lat), lon: read(lon, AXES.lon) };
}

/** A node list often has nodes that nobody has placed yet. */
export function placedOnly<Item extends { line: number }>(
  source: Source,
  items: Item[],
  isPlaced: (item: Item) => boolean,
): Item[] {
  const unplaced = items.filter((item) => !isPlaced(item)).map(({ line }) => line);
  if (unplaced.length === items.length) throw source.error(unplaced[0], 'no mote has a position');
  source.leaveOut(unplaced, 'a mote with no position');
  return items.filter(isPlaced);
}

export function warnOfNumbering(source: Source): void {
  source.warn(undefined, 'no ids, so the motes are numbered from 1 in the order of the file');
}
