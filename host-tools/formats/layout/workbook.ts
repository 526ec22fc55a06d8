// A workbook's sheets as tab-separated text, a row a line, so that they are read as any other table is.
import type { CellObject, WorkBook, WorkSheet } from '@e965/xlsx';
import { InputError, messageOf } from '../../errors';
import { type Files, storedZip } from './archive';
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
  // Excel may take a typed 1.5 for the first of May, whose number of days must not pass for a position.
  if (type === 'd') return (value as Date).toJSON()?.replace(/(T00:00:00)?\.000Z$/, '') ?? '';
  if (type === 'e') return workbookLibrary().utils.format_cell({ t: type, v: value });
  const text = String(value ?? '')
    .slice(0, MAX_CELL_LENGTH)
    .replace(/[\t\n\r\0]/g, ' ');
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

function parse(path: string, bytes: Buffer): WorkBook {
  try {
    const options = { cellFormula: false, cellHTML: false, cellText: false, cellNF: true, UTC: true };
    // Without WTF, a sheet that cannot be read is passed over in silence.
    return workbookLibrary().read(bytes, { type: 'buffer', cellDates: true, WTF: true, ...options });
  } catch (error) {
    throw new InputError(`${path}: this cannot be read as a workbook (${messageOf(error).slice(0, 200)})`);
  }
}

/** Columns that are empty throughout are dropped, so a table need not start in column A. */
function linesOf(path: string, sheet: WorkSheet, spend: (length: number) => void): string[] {
  const { decode_cell: decodeAddress } = workbookLibrary().utils;
  const addresses = Object.keys(sheet).filter((key) => !key.startsWith('!') && sheet[key].v !== '');
  const used = [...new Set(addresses.map((address) => decodeAddress(address).c))].sort((a, b) => a - b);
  if (used.length > MAX_COLUMNS) throw new InputError(`${path}: more than the limit of ${MAX_COLUMNS} columns`);
  const places = new Map(used.map((column, place) => [column, place]));
  const rows: string[][] = [];
  for (const address of addresses) {
    const { r: row, c: column } = decodeAddress(address);
    const place = places.get(column) as number;
    const text = cellText(sheet[address]);
    spend(text.length + Math.max(0, row + 1 - rows.length) + Math.max(0, place + 1 - (rows[row]?.length ?? 0)));
    (rows[row] ??= [])[place] = text;
  }
  return rows.map((cells) => cells.join('\t'));
}

/** An .xlsx archive with only the cells of its sheets: the library makes a cell for each one that a hyperlink spans. */
export function cellsOnly(files: Files): Buffer {
  const parts: Files = new Map();
  for (const [name, bytes] of files) {
    if (!/^([^/]*|(xl|_rels|docProps)\/.*)\.(xml|rels)$/i.test(name)) continue;
    const end = bytes.toString('latin1').search(/<(\w{1,20}:)?hyperlinks?\b/);
    parts.set(name, end < 0 ? bytes : bytes.subarray(0, end));
  }
  return storedZip(parts);
}

/** The sheets that are visible and not empty. */
export function sheetsOf(path: string, bytes: Buffer, maxBytes: number): Sheet[] {
  const book = parse(path, bytes);
  let room = maxBytes;
  const spend = (length: number): void => {
    if ((room -= length) >= 0) return;
    throw new InputError(`${path}: as text, the workbook is larger than the limit of ${sizeText(maxBytes)}`);
  };
  return book.SheetNames.filter((_, index) => !book.Workbook?.Sheets?.[index]?.Hidden)
    .map((name) => ({ name, text: linesOf(path, book.Sheets[name] ?? {}, spend).join('\n') }))
    .filter(({ text }) => /\S/.test(text));
}
