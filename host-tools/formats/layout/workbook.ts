// A workbook's sheets as tab-separated text, a row a line, so that they are read as any other table is.
import type { CellObject, WorkBook, WorkSheet } from '@e965/xlsx';
import { InputError, messageOf } from '../../errors';
import { workbookLibrary } from './libraries';
import { MAX_COLUMNS } from './table-format';
import { sizeText } from './text-file';

export interface Sheet {
  name: string;
  text: string;
}

/** Longer than any id or position. One long text may be shared by all the cells of a sheet. */
const MAX_CELL_LENGTH = 200;
const SIGNIFICANT_DIGITS = 15;

function numberText(value: number, format: string): string {
  const rounded = Number(value.toPrecision(SIGNIFICANT_DIGITS));
  // Excel keeps the id 007 as the number 7, in the format 000, and 85 % as 0.85.
  if (/^0+$/.test(format) && Number.isInteger(value) && value >= 0) return String(value).padStart(format.length, '0');
  return /0 ?%$/.test(format) ? `${Number((value * 100).toPrecision(SIGNIFICANT_DIGITS))}%` : String(rounded);
}

function cellText({ t: type, v: value, z: format = '' }: CellObject): string {
  if (type === 'n') return numberText(value as number, String(format).slice(0, MAX_CELL_LENGTH));
  if (type === 'e') return workbookLibrary().utils.format_cell({ t: type, v: value });
  const text = String(value ?? '')
    .slice(0, MAX_CELL_LENGTH)
    .replace(/[\t\n\r\0]/g, ' ');
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

function parse(path: string, bytes: Buffer): WorkBook {
  try {
    const options = { dense: true, cellFormula: false, cellHTML: false, cellText: false, cellNF: true, UTC: true };
    // Without WTF, a sheet that cannot be read is passed over in silence.
    return workbookLibrary().read(bytes, { type: 'buffer', cellDates: true, WTF: true, ...options });
  } catch (error) {
    throw new InputError(`${path}: this cannot be read as a workbook (${messageOf(error).slice(0, 200)})`);
  }
}

/** The sheets that are visible and not empty. */
export function sheetsOf(path: string, bytes: Buffer, maxBytes: number): Sheet[] {
  const book = parse(path, bytes);
  let room = maxBytes;
  const spend = (length: number): void => {
    if ((room -= length) >= 0) return;
    throw new InputError(`${path}: as text, the workbook is larger than the limit of ${sizeText(maxBytes)}`);
  };
  const textOf = (sheet: WorkSheet | undefined): string => {
    const rows: (CellObject[] | undefined)[] = sheet?.['!data'] ?? [];
    spend(rows.length);
    const lines = Array.from(rows, (cells = []) => {
      if (cells.length > MAX_COLUMNS) throw new InputError(`${path}: more than the limit of ${MAX_COLUMNS} columns`);
      const line = cells.map(cellText).join('\t');
      spend(line.length);
      return line.trimEnd();
    });
    // A table need not start in column A.
    const indent = lines.reduce((least, line) => (line ? Math.min(least, line.search(/[^\t]/)) : least), MAX_COLUMNS);
    return lines.map((line) => line.slice(indent)).join('\n');
  };
  return book.SheetNames.filter((_, index) => !book.Workbook?.Sheets?.[index]?.Hidden)
    .map((name) => ({ name, text: textOf(book.Sheets[name]) }))
    .filter(({ text }) => /\S/.test(text));
}
