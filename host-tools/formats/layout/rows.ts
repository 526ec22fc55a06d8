import { CsvError, parse } from 'csv-parse/sync';
import { type Source, trimmed } from './source';

export interface Row {
  line: number;
  /** Trimmed, and without the empty ones at the end. */
  cells: string[];
  /** The line starts with `#`, `%` or `//`. The first cell still has that mark. */
  isComment: boolean;
}

/** Two spaces stand for columns that are lined up, where a cell may have single spaces; one for any white space. */
export const DELIMITERS = ['\t', ';', ',', '|', '│', ' ', '  '] as const;
export type Delimiter = (typeof DELIMITERS)[number];

const MAX_PLAIN_CELLS = 2000;
const COMMENT_MARK = /^\s*(#+|%+|\/\/)\s*/;
const RULE = /^[-=_+|:,;\s\u2500-\u257f]*$/;

export function isSpace(delimiter: Delimiter): boolean {
  return delimiter.startsWith(' ');
}

export function uncommented(row: Row, delimiter: Delimiter): string[] {
  if (!row.isComment) return row.cells;
  const first = row.cells[0].replace(COMMENT_MARK, '');
  return first === '' && isSpace(delimiter) ? row.cells.slice(1) : [first, ...row.cells.slice(1)];
}

/** Spreadsheets keep the zeros of `007` by writing `="007"`, and an apostrophe keeps `=a` from being a formula. */
function cleaned(cell: string): string {
  const text = trimmed(cell);
  return /^["'=]/.test(text) ? trimmed(text.replace(/^=?"(.*)"$/, '$1')).replace(/^'(?=[=+@-])/, '') : text;
}

function splitAtSpaces(line: string, delimiter: Delimiter): string[] {
  if (delimiter === '  ') return line.trim().split(/\s{2,}|\t/);
  // A unit stays with its column's name, and a percent sign with its number.
  return line.match(/"[^"]*"(?!\S)|(?:node|mote|sensor) id\b|\S+(?: [([][^\s)\]]{1,12}[)\]]| %(?!\S))?/gi) ?? [];
}

/** The last line of the record that starts on line `first`: a quoted cell may hold line breaks. */
function lastLineOfRecord(lines: string[], first: number, delimiter: Delimiter): number | undefined {
  let isOpen = false;
  for (let at = first; at < lines.length; at++) {
    let isCellStart: boolean = !isOpen;
    let hasJustClosed = false;
    for (const character of lines[at]) {
      const isQuote = character === '"';
      const closes: boolean = isOpen && isQuote;
      isOpen = isOpen ? !closes : isQuote && (isCellStart || hasJustClosed);
      isCellStart = !isOpen && (character === delimiter || (isCellStart && character === ' '));
      hasJustClosed = closes;
    }
    if (!isOpen) return at;
  }
  return undefined;
}

function splitQuoted(record: string, delimiter: Delimiter): string[] {
  // Most quoted cells hold no delimiter, and the parser takes long to start.
  const cells = record.split(delimiter, MAX_PLAIN_CELLS);
  if (cells.length < MAX_PLAIN_CELLS && cells.every((cell) => /^("[^"]*"|[^"]*)$/.test(cell))) return cells;
  try {
    return parse(record, { delimiter, record_delimiter: '\0', relax_quotes: true, ltrim: delimiter !== '\t' })[0];
  } catch (error) {
    if (error instanceof CsvError) return record.split(delimiter);
    throw error;
  }
}

/** The rows that are not empty, one by one, so that a reader can stop early. */
export function* rowsOf(source: Source, lines: string[], delimiter: Delimiter): Generator<Row> {
  for (let at = 0; at < lines.length; at++) {
    if (RULE.test(lines[at])) continue;
    const line = at + 1;
    const isComment = COMMENT_MARK.test(lines[at]);
    let cells: string[];
    if (isSpace(delimiter)) cells = splitAtSpaces(lines[at], delimiter);
    else if (delimiter === '│' || !lines[at].includes('"')) cells = lines[at].split(delimiter);
    else {
      const last = isComment ? at : lastLineOfRecord(lines, at, delimiter);
      if (last === undefined) throw source.error(line, 'a quotation mark is never closed');
      cells = splitQuoted(lines.slice(at, last + 1).join('\n'), delimiter);
      at = last;
    }
    cells = cells.map(cleaned);
    while (cells.at(-1) === '') cells.pop();
    if (cells.length > 0) yield { line, cells, isComment };
  }
}
