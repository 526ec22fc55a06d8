import type { Point } from '../../../firmware/api';
import {
  findColumn,
  headingOf,
  HEIGHT,
  ID,
  LATITUDE,
  LONGITUDE,
  matchingColumns,
  OWN_ID,
  SOME_ID,
  X,
  Y,
} from './columns';
import { type DecimalMark, metresIn, numberWith, splitLength } from './numbers';
import { MOTES, type Places, readLatLon, warnOfNumbering } from './places';
import type { Row } from './rows';
import { quoted, type Source } from './source';
import { readTable, type Table } from './table';
import type { TableKind } from './table-format';

const LAYOUT: TableKind = {
  ...MOTES,
  plainColumns: 'id, x, y',
  plainNumbers: [1, 2],
  numbersUnder: (cells) =>
    [
      [LATITUDE, LONGITUDE],
      [X, Y],
    ]
      .map((pair) => pair.map((spellings) => matchingColumns(cells, spellings)[0]))
      .find((pair) => pair.every((column) => column !== undefined)),
  names: [...ID, ...X, ...Y, ...LATITUDE, ...LONGITUDE, ...HEIGHT],
  headerAdvice: 'name the columns id, x, y for metres or id, lat, lon for degrees',
};

/** The decimal mark that the cells with only one reading agree on, and whether any of them groups thousands. */
function habitsOf(numbers: string[]): { marks: Set<DecimalMark>; groups: boolean } {
  const marks = new Set<DecimalMark>();
  let groups = false;
  for (const text of numbers) {
    const possible = (['.', ','] as const).filter((mark) => numberWith(text, mark) !== undefined);
    if (possible.length !== 1) continue;
    marks.add(possible[0]);
    groups ||= text.includes(possible[0] === '.' ? ',' : '.');
  }
  return { marks, groups };
}

function readMetres(source: Source, { header, rows, delimiter }: Table, columns: number[]): Point[] {
  const units = columns.map((column) => {
    const unit = header && headingOf(header.cells[column]).unit;
    if (unit && !metresIn(unit)) {
      const advice = 'use m, km, cm, mm or ft, or name the columns lat and lon';
      throw source.error(header.line, `the unit of ${quoted(header.cells[column])} is not a known length; ${advice}`);
    }
    return unit ? metresIn(unit) : undefined;
  });
  const lengths = rows.map(({ cells }) => columns.map((column) => splitLength(cells[column] ?? '')));
  const { marks, groups } = habitsOf(lengths.flat().map(({ digits }) => digits));
  if (marks.size === 0) marks.add(delimiter === ';' ? ',' : '.');

  const read = (row: number, axis: number): number => {
    const { digits, unitMetres = units[axis] ?? 1 } = lengths[row][axis];
    const { line, cells } = rows[row];
    const name = 'xy'[axis];
    if (digits === '') throw source.error(line, `${name} is missing`);
    const byPoint = numberWith(digits, '.');
    const byComma = numberWith(digits, ',');
    let value = byPoint ?? byComma;
    if (value === undefined)
      throw source.error(line, `${name} is ${quoted(cells[columns[axis]])}, which is not a number`);
    if (byPoint !== undefined && byComma !== undefined && byPoint !== byComma) {
      const [mark] = marks;
      if (marks.size > 1 || !(digits.includes(mark) || groups)) {
        const advice = 'use one decimal mark throughout, and no thousands separator';
        throw source.error(line, `${name} is ${quoted(digits)}, which could be ${byPoint} or ${byComma}; ${advice}`);
      }
      value = mark === '.' ? byPoint : byComma;
    }
    return unitMetres === 1 ? value : Number((value * unitMetres).toPrecision(15));
  };
  const points = rows.map((_, row) => ({ x: read(row, 0), y: read(row, 1) }));
  if (units[0] === undefined && lengths[0][0].unitMetres === undefined && looksLikeDegrees(points)) {
    const advice = 'name the columns lat and lon, or "x (m)" and "y (m)" if they are metres';
    throw source.error(rows[0].line, `the positions look like degrees, as they are less than 1 apart; ${advice}`);
  }
  return points;
}

/** GIS programs call longitude X, and a file without a header says nothing. As metres, these would share one desk. */
function looksLikeDegrees(points: Point[]): boolean {
  const [first] = points;
  const isFine = (value: number): boolean => Math.abs(value * 100 - Math.round(value * 100)) > 1e-6;
  return (
    points.length > 1 &&
    points.every(({ x, y }) => Math.abs(x - first.x) < 1 && Math.abs(y - first.y) < 1) &&
    points.every(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) > 2 && Math.max(Math.abs(x), Math.abs(y)) <= 180) &&
    points.some(({ x, y }) => isFine(x) || isFine(y))
  );
}

function idColumn(source: Source, header: Row, rows: Row[]): number | undefined {
  const isUnique = (column: number): boolean => new Set(rows.map(({ cells }) => cells[column])).size === rows.length;
  const groupings = matchingColumns(header.cells, [SOME_ID]).filter((column) => !isUnique(column));
  const cells = header.cells.map((cell, column) =>
    groupings.includes(column) && matchingColumns([cell], OWN_ID).length === 0 ? '' : cell,
  );
  const named = findColumn(source, { ...header, cells }, ID, 'id') ?? groupings.at(0);
  if (named !== undefined) return named;
  const first = header.cells.findIndex((cell, column) => {
    return matchingColumns([cell], LAYOUT.names).length === 0 && rows[0].cells[column];
  });
  if (first < 0 || !isUnique(first)) {
    warnOfNumbering(source);
    return undefined;
  }
  source.warn(header.line, `no column is named id, so the ids are taken from ${quoted(header.cells[first])}`);
  return first;
}

/** The columns of x and y, or of latitude and longitude. */
function positionColumns(source: Source, { header, rows }: Table): { columns: number[]; areDegrees: boolean } {
  if (!header) return { columns: LAYOUT.plainNumbers, areDegrees: false };
  const pair = (...columns: (number | undefined)[]): number[] | undefined =>
    columns.every((column) => column !== undefined) ? columns : undefined;
  const metres = pair(findColumn(source, header, X, 'x'), findColumn(source, header, Y, 'y'));
  const degrees = pair(
    findColumn(source, header, LATITUDE, 'latitude'),
    findColumn(source, header, LONGITUDE, 'longitude'),
  );
  if (!metres || !degrees) return { columns: (metres ?? degrees) as number[], areDegrees: !metres };

  const isEmpty = (columns: number[]): boolean => rows.every(({ cells }) => columns.every((column) => !cells[column]));
  if (isEmpty(degrees)) return { columns: metres, areDegrees: false };
  const isCopy = rows.every(({ cells }) => Math.abs(Number(cells[metres[0]]) - Number(cells[degrees[1]])) < 1e-3);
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

/** Reads CSV, TSV and plain columns. */
export function tablePlaces(source: Source): Places {
  const table = readTable(source, LAYOUT);
  const { header, rows } = table;
  const { columns, areDegrees } = positionColumns(source, table);
  const ids = header ? idColumn(source, header, rows) : 0;
  const named = rows.map(({ line, cells }, index) => {
    return { line, id: ids === undefined ? String(index + 1) : source.id(line, cells[ids] ?? '') };
  });
  const fractional = header ? undefined : named.find(({ id }) => /^-?\d+[.,]\d*[1-9]0*$/.test(id));
  if (fractional) source.warn(fractional.line, `${quoted(fractional.id)} is read as an id; if it is x, add a header`);
  if (!areDegrees) {
    return { inMetres: readMetres(source, table, columns).map((point, index) => ({ ...named[index], ...point })) };
  }
  const sides = columns.map((column) => hemisphereOf(source, header as Row, column));
  const inDegrees = rows.map(({ line, cells }, index) => {
    const [lat, lon] = columns.map((column, axis) => (cells[column] ? cells[column] + sides[axis] : ''));
    return { ...named[index], ...readLatLon(lat, lon, (cause) => source.error(line, cause)) };
  });
  return { inDegrees };
}
