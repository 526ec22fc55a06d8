import type { LatLon, Point } from '../../../firmware/api';
import {
  findColumn,
  FLOOR,
  GEOMETRY,
  headingOf,
  HEIGHT,
  ID,
  LATITUDE,
  LONGITUDE,
  matchingColumns,
  X,
  Y,
} from './columns';
import { looksLikeDegrees } from './degrees';
import { heightsIn } from './heights';
import { isBlank, isNumeric, splitLength } from './numbers';
import { MOTES, type Place, placedOnly, type Places, readLatLon } from './places';
import type { Row } from './rows';
import { quoted, type Source } from './source';
import { readTable, type Table } from './table';
import type { TableKind } from './table-format';
import { doubtPlainIds, idColumn } from './table-ids';
import { lengthReader } from './table-lengths';
import { hasWktPoint, isWkt } from './wkt';
import { wktPlaces } from './wkt-places';

function columnsNamed(cells: string[], choices: (readonly RegExp[])[][]): number[] | undefined {
  return choices
    .map((names) => names.map((spellings) => matchingColumns(cells, spellings)[0]))
    .find((columns) => columns.every((column) => column !== undefined));
}

const PAIRS = [
  [LATITUDE, LONGITUDE],
  [X, Y],
];

const PLAIN_LAYOUT: TableKind = {
  ...MOTES,
  plainColumns: 'id, x, y',
  plainNumbers: [1, 2],
  numbersUnder: (cells) => columnsNamed(cells, PAIRS),
  names: [...ID, ...X, ...Y, ...LATITUDE, ...LONGITUDE, ...HEIGHT, ...FLOOR],
  headerAdvice: 'name the columns id, x, y for metres or id, lat, lon for degrees',
};

/** Even a faulty point is no column's name. */
const isGeometry = (cell: string): boolean => isWkt(cell) || /^POINT\D{0,6}\d/i.test(cell);

const WKT_LAYOUT: TableKind = {
  ...PLAIN_LAYOUT,
  numbersUnder: (cells) => (cells.some(isGeometry) ? undefined : columnsNamed(cells, [...PAIRS, [GEOMETRY]])),
  names: [...PLAIN_LAYOUT.names, ...GEOMETRY],
  headerAdvice: `${PLAIN_LAYOUT.headerAdvice}, or id, wkt`,
};

/** A column of WKT is looked for only in text that has such points, since `Location` may as well be a title. */
export function layoutKind(text: string): TableKind {
  return hasWktPoint(text) ? WKT_LAYOUT : PLAIN_LAYOUT;
}

/** The columns of x and y, or of latitude and longitude, or the one of WKT. */
function positionColumns(source: Source, { header, rows, numbers }: Table): { columns: number[]; areDegrees: boolean } {
  if (!header || numbers.length === 1) return { columns: numbers, areDegrees: false };
  const pair = (...columns: (number | undefined)[]): number[] | undefined =>
    columns.every((column) => column !== undefined) ? columns : undefined;
  const metres = pair(findColumn(source, header, X, 'x'), findColumn(source, header, Y, 'y'));
  const degrees = pair(
    findColumn(source, header, LATITUDE, 'latitude'),
    findColumn(source, header, LONGITUDE, 'longitude'),
  );
  if (!metres || !degrees) return { columns: (metres ?? degrees) as number[], areDegrees: !metres };

  const isEmpty = (columns: number[]): boolean =>
    rows.every(({ cells }) => columns.every((column) => isBlank(cells[column])));
  if (isEmpty(degrees)) return { columns: metres, areDegrees: false };
  const isCopy = rows.every(
    ({ cells }) => isBlank(cells[metres[0]]) || Math.abs(Number(cells[metres[0]]) - Number(cells[degrees[1]])) < 1e-3,
  );
  if (isCopy || isEmpty(metres)) return { columns: degrees, areDegrees: true };
  throw source.error(
    header.line,
    'there are positions both in x, y and in lat, lon; rename the pair that is not meant',
  );
}

/** The letter that a header such as `Longitude (W)` adds to each of its cells. */
function hemisphereOf(source: Source, header: Row, column: number): string {
  const { unit = '' } = headingOf(header.cells[column]);
  const side = /^(?:°|deg\w*)? ?([nsew])$/.exec(unit)?.[1];
  if (side) return /[sw]/.test(side) ? side : '';
  if (/^$|°|deg|grad$|^dd$|dms|dec|wgs|4326/.test(unit)) return '';
  throw source.error(header.line, `the unit of ${quoted(header.cells[column])} is not degrees`);
}

function readDegrees(source: Source, { header, rows }: Table, columns: number[]): LatLon[] {
  const sides = columns.map((column) => hemisphereOf(source, header as Row, column));
  return rows.map(({ line, cells }) => {
    const [lat, lon] = columns.map((column, axis) => (isBlank(cells[column]) ? '' : cells[column] + sides[axis]));
    return readLatLon(lat, lon, (cause) => source.error(line, cause));
  });
}

function readMetres(source: Source, table: Table, columns: number[]): Point[] {
  const { header, rows } = table;
  const read = lengthReader(source, table, columns);
  const points = rows.map((_, row) => ({ x: read(row, 0), y: read(row, 1) }));
  const hasUnit = headingOf(header?.cells[columns[0]] ?? '').unit ?? splitLength(rows[0].cells[columns[0]]).unitMetres;
  // QGIS puts these two first, and fills them with longitude and latitude.
  const isFromGis = header?.cells[0] === 'X' && header.cells[1] === 'Y';
  if (!hasUnit && looksLikeDegrees(points, isFromGis)) {
    const advice = 'name the columns lon and lat, or "x (m)" and "y (m)" if they are metres';
    throw source.error(rows[0].line, `the positions look like degrees; ${advice}`);
  }
  return points;
}

/** A whole row in one cell has another delimiter than the rest. That is a fault, and no mote without a position. */
function isUnsplit({ cells }: Row): boolean {
  const words = cells.length === 1 ? cells[0].split(/[\s,;|]+/, 20) : [];
  return words.length > 2 && words.filter(isNumeric).length >= 2;
}

/** For a table from any kind of file. */
export function placesOfTable(source: Source, all: Table): Places {
  const { header } = all;
  const { columns, areDegrees } = positionColumns(source, all);
  const isPlaced = (row: Row): boolean => !columns.every((column) => isBlank(row.cells[column])) || isUnsplit(row);
  const table = { ...all, rows: placedOnly(source, all.rows, isPlaced) };
  const ids = header ? idColumn(source, header, table.rows, WKT_LAYOUT.names) : 0;
  // A mote keeps its number when those above it get their positions.
  const numbers = new Map(all.rows.map((row, index) => [row, String(index + 1)]));
  const idOf = (row: Row): string =>
    ids === undefined ? (numbers.get(row) as string) : source.id(row.line, row.cells[ids] ?? '');
  if (columns.length === 1) return wktPlaces(source, table, idOf);

  const placesAt = <Position>(positions: Position[]): Place<Position>[] => {
    const heights = heightsIn(source, table);
    return table.rows.map((row, index) => ({
      id: idOf(row),
      line: row.line,
      z: heights?.[index],
      ...positions[index],
    }));
  };
  if (areDegrees) return { inDegrees: placesAt(readDegrees(source, table, columns)) };
  const points = readMetres(source, table, columns);
  if (!header) doubtPlainIds(source, table.rows);
  return { inMetres: placesAt(points) };
}

/** Reads CSV, TSV, plain columns and tables that are drawn with lines. */
export function tablePlaces(source: Source): Places {
  return placesOfTable(source, readTable(source, layoutKind(source.text)));
}
