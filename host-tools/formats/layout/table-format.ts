// Works out a table's delimiter and header, by trying each delimiter on the first rows.
import { InputError } from '../../errors';
import { matchingColumns, type Spellings } from './columns';
import { isNumeric } from './numbers';
import { type Delimiter, DELIMITERS, isSpace, type Row, rowsOf, uncommented } from './rows';
import type { Source } from './source';
import { isWkt } from './wkt';

/** What tells a layout from a link file. */
export interface TableKind {
  /** What the rows are, in the plural. */
  items: string;
  maxRows: number;
  /** The three columns of a file without a header. */
  plainColumns: string;
  /** Which of those hold numbers. */
  plainNumbers: number[];
  /** The columns that hold numbers, if these cells are a header. */
  numbersUnder(cells: string[]): number[] | undefined;
  /** Every name that a column may have. */
  names: Spellings;
  headerAdvice: string;
}

export interface TableFormat {
  delimiter: Delimiter;
  header?: Row;
  /** The columns that hold numbers. */
  numbers: number[];
}

export const SAMPLE_LINES = 200;
export const MAX_COLUMNS = 1000;
export const PLAIN_WIDTH = 3;
const MAX_SAMPLED_LENGTH = 16 * MAX_COLUMNS;

export function fits(cells: readonly string[], numbers: readonly number[]): boolean {
  return numbers.every((column) => isNumeric(cells[column]) || isWkt(cells[column]));
}

function firstLines(lines: string[]): string[] {
  let count = 0;
  const end = lines.findIndex((line) => /[^\s,;]/.test(line) && ++count > SAMPLE_LINES);
  return (end < 0 ? lines : lines.slice(0, end)).map((line) => line.slice(0, MAX_SAMPLED_LENGTH));
}

function sampleRows(source: Source, lines: string[], delimiter: Delimiter): Row[] {
  const rows: Row[] = [];
  try {
    for (const row of rowsOf(source, lines, delimiter)) rows.push(row);
  } catch (error) {
    // An open quotation mark: the delimiter is wrong, or the sample ends within a cell. The full reading tells which.
    if (!(error instanceof InputError)) throw error;
  }
  return rows.filter(({ cells }) => cells.length <= MAX_COLUMNS);
}

/** `# id y x` names the columns, where `# x and y are metres` is a sentence. */
function isHeaderComment(kind: TableKind, cells: string[], numbers: number[], sample: Row[]): boolean {
  const known = cells.filter((cell) => cell === '' || matchingColumns([cell], kind.names).length > 0);
  return (
    known.length >= Math.min(cells.length, PLAIN_WIDTH) &&
    sample.some((row) => row.cells.length === cells.length && fits(row.cells, numbers))
  );
}

/** The header is the last row before the data that names the columns, since a title may name them too. */
function formatWith(kind: TableKind, sample: Row[], delimiter: Delimiter): TableFormat {
  let format: TableFormat = { delimiter, numbers: kind.plainNumbers };
  for (const row of sample) {
    const { header } = format;
    if (header && !row.isComment && fits(row.cells, format.numbers)) break;
    if (header && !header.isComment && row.isComment) continue;
    const cells = uncommented(row, delimiter);
    const numbers = kind.numbersUnder(cells);
    if (numbers && (!row.isComment || isHeaderComment(kind, cells, numbers, sample))) {
      format = { delimiter, header: { ...row, cells }, numbers };
    }
  }
  return format;
}

/** Two tabs in a row are an empty cell, and not columns that are lined up, if the row is no wider than the table. */
function lacksNumber(sample: Row[], fitting: Row[], { header, numbers }: TableFormat): boolean {
  if (header?.cells.includes('', 1)) return false;
  const width = header?.cells.length ?? Math.max(0, ...fitting.map(({ cells }) => cells.length));
  return sample.some(
    ({ cells, isComment }) => !isComment && cells.length <= width && numbers.some((column) => cells[column] === ''),
  );
}

export function detectFormat(source: Source, kind: TableKind, lines: string[]): TableFormat {
  const start = firstLines(lines);
  const trials = DELIMITERS.map((delimiter) => {
    const sample = sampleRows(source, start, delimiter);
    const format = formatWith(kind, sample, delimiter);
    const fitting = sample.filter(({ cells }) => fits(cells, format.numbers));
    const isEven = fitting.every(({ cells }) => cells.length === (format.header?.cells.length ?? PLAIN_WIDTH));
    // Where no row fits, the message should at least speak of the right cells.
    const hasColumns = sample.some(({ cells }) => cells.length >= PLAIN_WIDTH);
    const score = fitting.length + (format.header ? 1.5 : 0) + (hasColumns ? 0.2 : 0) + (isEven ? 0.1 : 0);
    const hasTrueTabs = delimiter === '\t' && ((source.isSheet && hasColumns) || lacksNumber(sample, fitting, format));
    return { format, score, hasTrueTabs };
  });
  // Read as white space, an empty cell would vanish, and the next number would take its place.
  const fair = trials.some((trial) => trial.hasTrueTabs)
    ? trials.filter((it) => !isSpace(it.format.delimiter))
    : trials;
  return fair.reduce((best, trial) => (trial.score > best.score ? trial : best)).format;
}

export function hasHeader(source: Source, kind: TableKind): boolean {
  return detectFormat(source, kind, source.text.trimStart().split('\n', SAMPLE_LINES)).header !== undefined;
}
