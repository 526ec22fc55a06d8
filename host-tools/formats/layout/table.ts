import { dataRows } from './data-rows';
import { isNumeric } from './numbers';
import { isSpace, type Row, rowsOf } from './rows';
import type { Source } from './source';
import {
  detectFormat,
  fits,
  MAX_COLUMNS,
  PLAIN_WIDTH,
  SAMPLE_LINES,
  type TableFormat,
  type TableKind,
} from './table-format';

export interface Table extends TableFormat {
  rows: Row[];
}

const NOTES = /note|comment|remark|desc/i;
const MAX_LINES = 2_100_000;

/** A cell too many or too few moves numbers into other columns, where they would be read without a fault. */
function isShifted({ cells }: Row, full: Row | undefined, width: number, format: TableFormat): boolean {
  const { header, numbers, delimiter } = format;
  const lastNumber = Math.max(...numbers);
  // Spaces cannot show an empty cell, and without a header nothing shows a decimal comma up.
  const isLoose = isSpace(delimiter) || (delimiter === ',' && !header);
  if (cells.length < width) {
    const lacksNumber = full ? isNumeric(full.cells[cells.length]) : !NOTES.test(header?.cells[cells.length] ?? '');
    return isLoose && cells.length > lastNumber && lacksNumber;
  }
  if (cells.length <= Math.max(width, PLAIN_WIDTH)) return false;
  if (!header) return isLoose && isNumeric(cells[width]) && isNumeric(cells[PLAIN_WIDTH]);
  const endsInWords = lastNumber < PLAIN_WIDTH && width > lastNumber + 1 && !isNumeric(cells[width - 1]);
  return !(isSpace(delimiter) && endsInWords);
}

function checkCells(source: Source, rows: Row[], format: TableFormat): void {
  const { header, delimiter, numbers } = format;
  const model = header ?? rows[0];
  const width = model.cells.length;
  const full = rows.find(({ cells }) => cells.length >= width);
  const hint = delimiter === ',' ? '; a cell with a comma in it, even a decimal comma, needs quotation marks' : '';
  const holdsRow = (cell: string): boolean =>
    cell.includes('\n') && cell.split('\n').some((text, index) => index > 0 && fits(text.split(delimiter), numbers));
  for (const row of rows) {
    if (row.cells.some(holdsRow)) throw source.error(row.line, 'an open quotation mark takes in the next row');
    if (!(source.isSheet && delimiter === '\t') && isShifted(row, full, width, format)) {
      throw source.error(row.line, `${row.cells.length} cells, where line ${model.line} has ${width}${hint}`);
    }
  }
}

/** Finds the table in a text file. `text` has the lines of the source's own. */
export function readTable(source: Source, kind: TableKind, text = source.text): Table {
  // Excel's hint at the delimiter is no row.
  const lines = text.replace(/^"?sep=.+/i, '').split('\n', MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw source.tooMany({ maxRows: MAX_LINES, items: 'lines' });
  const format = detectFormat(source, kind, lines);
  const allRows: Row[] = [];
  for (const row of rowsOf(source, lines, format.delimiter)) {
    if (row.cells.length > MAX_COLUMNS) throw source.error(row.line, `more than the limit of ${MAX_COLUMNS} columns`);
    if (allRows.push(row) > kind.maxRows + SAMPLE_LINES) throw source.tooMany(kind);
  }
  const rows = dataRows(source, kind, allRows, format);
  if (rows.length === 0) throw source.error(undefined, `the file has no ${kind.items}`);
  if (rows.length > kind.maxRows) throw source.tooMany(kind);
  checkCells(source, rows, format);
  const width = rows[0].cells.length;
  if (!format.header && width > PLAIN_WIDTH) {
    const reading = `the first three of ${width} columns are read as ${kind.plainColumns}`;
    source.warn(rows[0].line, `no header, so ${reading}, and the rest are left out`);
  }
  return { ...format, rows };
}
