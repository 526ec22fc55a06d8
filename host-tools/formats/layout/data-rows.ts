// Leaves out what is around a table's data. A row that could be data with a fault stays, to be refused later.
import { matchingColumns } from './columns';
import { isNumeric } from './numbers';
import { isSpace, type Row, uncommented } from './rows';
import { quoted, type Source } from './source';
import { fits, PLAIN_WIDTH, type TableFormat, type TableKind } from './table-format';

const SUMMARY = /^((grand |sub)?totals?|sum|summe|gesamt|average|mean):?$/i;
const DEFAULT_UNIT = /^[([]?(m|met(re|er)s|°|deg|degrees)[)\]]?$/i;

const filled = (row: Row): string[] => row.cells.filter((cell) => cell !== '');
const linesOf = (rows: Row[]): number[] => rows.map(({ line }) => line);
const shapeOf = (cell: string): string => cell.replace(/\d+/g, '0');

/** Tells a title or a note from a faulty row, given a good row. */
function isProse(row: Row, good: Row, { delimiter, numbers }: TableFormat): boolean {
  const [first, second = ''] = filled(row);
  const words = first.split(/[\s,;|]+/);
  if (shapeOf(isSpace(delimiter) ? words[0] : first) === shapeOf(good.cells[0])) return false;
  if (first.includes(':') && !good.cells[0].includes(':')) return true;
  if (isSpace(delimiter))
    return !/\d/.test(second) || (row.cells.length > good.cells.length && !fits(row.cells, numbers));
  const hasOtherDelimiter = words.length <= good.cells.length && words.filter(isNumeric).length >= 2;
  return !hasOtherDelimiter && filled(row).length < PLAIN_WIDTH && !numbers.some((at) => isNumeric(row.cells[at]));
}

/** `#7,0,0` is a row that was switched off, unless every row starts that way. */
function withoutComments(source: Source, rows: Row[], { numbers, delimiter }: TableFormat): Row[] {
  const isData = (row: Row): boolean => fits(uncommented(row, delimiter), numbers);
  const marked = rows.filter((row) => row.isComment && isData(row));
  if (marked.length > 0 && !rows.some((row) => !row.isComment && isData(row))) {
    return rows.filter((row) => !row.isComment || /^#[^\s#]\S*$/.test(row.cells[0]));
  }
  source.leaveOut(linesOf(marked), 'a row that is commented out');
  return rows.filter((row) => !row.isComment);
}

function belowHeader(source: Source, rows: Row[], header: Row, format: TableFormat): Row[] {
  const { numbers } = format;
  const good = rows.findLast((row) => fits(row.cells, numbers)) as Row;
  const early = rows.find((row) => row.line < header.line && fits(row.cells, numbers) && !isProse(row, good, format));
  if (early) throw source.error(early.line, `a row of data is above the header on line ${header.line}`);
  // Files that were joined repeat their header, and some tables have a row of units.
  const isHeading = ({ cells }: Row): boolean =>
    header.cells.every((name, column) => cells[column]?.toLowerCase() === name.toLowerCase()) ||
    numbers.every((column) => DEFAULT_UNIT.test(cells[column]));
  return rows.filter((row) => row.line > header.line && !isHeading(row));
}

/** Columns with names that are not known might be in any order. */
function isUnknownHeader(kind: TableKind, row: Row, good: Row, { delimiter }: TableFormat): boolean {
  if (row.cells.some(isNumeric)) return false;
  if (!isSpace(delimiter)) return filled(row).length >= PLAIN_WIDTH;
  const namesAColumn = [row.cells.slice(1), row.cells.slice(0, 1).filter((cell) => /id$/i.test(cell))].some((cells) => {
    return matchingColumns(cells, kind.names).length > 0;
  });
  return row.cells.length === good.cells.length && namesAColumn;
}

function belowTitles(source: Source, kind: TableKind, rows: Row[], format: TableFormat): Row[] {
  if (rows.length === 0) return rows;
  const good = rows.find((row) => fits(row.cells, format.numbers));
  if (!good) throw source.error(rows[0].line, `expected ${kind.plainColumns}, or a header; ${kind.headerAdvice}`);
  const start = rows.findIndex((row) => {
    if (row !== good && isUnknownHeader(kind, row, good, format)) {
      throw source.error(row.line, `the columns ${quoted(row.cells.join(', '))} are unknown; ${kind.headerAdvice}`);
    }
    return row === good || !isProse(row, good, format);
  });
  source.leaveOut(linesOf(rows.slice(0, start)), 'a title');
  return rows.slice(start);
}

function aboveNotes(source: Source, rows: Row[], format: TableFormat): Row[] {
  const good = rows.find((row) => fits(row.cells, format.numbers));
  if (!good) return rows;
  // `Front door` may be a mote that has no position yet.
  const isSentence = (row: Row): boolean => {
    const words = filled(row).join(' ').split(' ');
    return words.length > PLAIN_WIDTH || /:/.test(words.join('')) || /[.)]$/.test(words.at(-1) as string);
  };
  const isNote = (row: Row): boolean =>
    SUMMARY.test(filled(row)[0]) || (!fits(row.cells, format.numbers) && isSentence(row) && isProse(row, good, format));
  const end = rows.findLastIndex((row) => row === good || !isNote(row)) + 1;
  source.leaveOut(linesOf(rows.slice(end)), 'a total or a note below the table');
  return rows.slice(0, end);
}

export function dataRows(source: Source, kind: TableKind, allRows: Row[], format: TableFormat): Row[] {
  const { header } = format;
  const rows = withoutComments(source, allRows, format);
  const body = header ? belowHeader(source, rows, header, format) : belowTitles(source, kind, rows, format);
  return aboveNotes(source, body, format);
}
