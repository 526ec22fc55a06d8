import { headingOf } from './columns';
import { type DecimalMark, metresIn, numberWith, splitLength } from './numbers';
import { quoted, type Source } from './source';
import type { Table } from './table';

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

/** Gives the metres in a row's cell. `columns` are those of x and y, or the one of the heights. */
export function lengthReader(
  source: Source,
  { header, rows, delimiter, numbers }: Table,
  columns: number[],
): (row: number, axis: number) => number {
  const units = columns.map((column) => {
    const unit = header && headingOf(header.cells[column]).unit;
    if (unit && !metresIn(unit)) {
      const advice = `use m, km, cm, mm or ft${columns.length > 1 ? ', or name the columns lat and lon' : ''}`;
      throw source.error(header.line, `the unit of ${quoted(header.cells[column])} is not a known length; ${advice}`);
    }
    return unit ? metresIn(unit) : undefined;
  });
  const lengths = rows.map(({ cells }) => columns.map((column) => splitLength(cells[column] ?? '')));
  const shown = rows.flatMap(({ cells }) => numbers.map((column) => splitLength(cells[column] ?? '').digits));
  const { marks, groups } = habitsOf([...lengths.flat().map(({ digits }) => digits), ...shown]);
  if (marks.size === 0) marks.add(delimiter === ';' ? ',' : '.');

  return (row, axis) => {
    const { digits, unitMetres = units[axis] ?? 1 } = lengths[row][axis];
    const { line, cells } = rows[row];
    const name = columns.length === 1 ? 'the height' : 'xy'[axis];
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
}
