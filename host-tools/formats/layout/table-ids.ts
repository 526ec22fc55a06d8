import { findColumn, ID, matchingColumns, OWN_ID, SOME_ID, type Spellings } from './columns';
import { smallNumber } from './numbers';
import { warnOfNumbering } from './places';
import type { Row } from './rows';
import { quoted, type Source } from './source';

const MAX_BUILDING_METRES = 30;

/** `known` are the names of the columns that have another meaning. */
export function idColumn(source: Source, header: Row, rows: Row[], known: Spellings): number | undefined {
  const isUnique = (column: number): boolean => new Set(rows.map(({ cells }) => cells[column])).size === rows.length;
  const groupings = matchingColumns(header.cells, [SOME_ID]).filter((column) => !isUnique(column));
  const cells = header.cells.map((cell, column) =>
    groupings.includes(column) && matchingColumns([cell], OWN_ID).length === 0 ? '' : cell,
  );
  const named = findColumn(source, { ...header, cells }, ID, 'id') ?? groupings.at(0);
  if (named !== undefined) return named;
  const first = header.cells.findIndex((cell, column) => {
    return matchingColumns([cell], known).length === 0 && rows[0].cells[column];
  });
  if (first < 0 || !isUnique(first)) {
    warnOfNumbering(source);
    return undefined;
  }
  source.warn(header.line, `no column is named id, so the ids are taken from ${quoted(header.cells[first])}`);
  return first;
}

const spread = (values: number[]): number => Math.max(...values) - Math.min(...values);

/** Three numbers without a header are `id x y` or `x y z`. Ids are whole numbers that mostly count up. */
export function doubtPlainIds(source: Source, rows: Row[]): void {
  const [first, second, third] = [0, 1, 2].map((column) =>
    rows.map(({ cells }) => smallNumber(cells[column] ?? '') ?? NaN),
  );
  if (first.some(Number.isNaN) || rows.some(({ cells }) => /^0\d/.test(cells[0]))) return;
  const advice = 'add a first line that names the columns, "x y z" or "id x y"';
  const refuse = (index: number): Error =>
    source.error(rows[index].line, `${quoted(rows[index].cells[0])} could be an id or x; ${advice}`);
  const odd = first.findIndex((value) => !Number.isInteger(value) || value < 0);
  if (odd >= 0) throw refuse(odd);
  const values = new Set(first);
  if (values.size < rows.length && new Set(rows.map(({ cells }) => cells[0])).size < rows.length) {
    const repeated = first.findIndex((value, index) => first.indexOf(value) < index);
    const cause = `the id ${quoted(rows[repeated].cells[0])} is repeated from line ${rows[first.indexOf(first[repeated])].line}`;
    throw source.error(rows[repeated].line, `${cause}; if it is x, ${advice}`);
  }
  const countsUp = first.filter((value) => values.has(value + 1)).length >= (values.size - 1) / 2;
  const areSerialNumbers = Math.max(...first) > 100 * Math.max(10, ...second.map(Math.abs));
  if (countsUp || areSerialNumbers || rows[0].cells.length > 3) return;
  // Heights differ less than positions do.
  if (spread(third) <= Math.max(spread(first), spread(second)) / 4 && spread(third) <= MAX_BUILDING_METRES) {
    throw refuse(0);
  }
  source.warn(rows[0].line, `no header, so the first column is read as ids; if it is x, ${advice}`);
}
