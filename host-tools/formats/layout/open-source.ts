// Gets at the text in a file, be it plain, packed or a workbook. The content tells which: a name is often wrong.
import { InputError } from '../../errors';
import { type Files, gunzip, unzip } from './archive';
import { quoted, Source, type Warn } from './source';
import { hasHeader, type TableKind } from './table-format';
import { decodeBytes, packingOf, readBytes } from './text-file';
import { cellsOnly, sheetsOf } from './workbook';

interface Wanted {
  maxBytes: number;
  /** Picks among a workbook's sheets. */
  kindOf(text: string): TableKind;
}

/** Parts of .xlsb, OpenDocument and Numbers. */
const OTHER_WORKBOOKS = ['xl/workbook.bin', 'content.xml', 'Index/Document.iwa'];

/** Its main part is mostly, but need not be, xl/workbook.xml. */
const isWorkbook = (files: Files): boolean =>
  files.has('xl/workbook.xml') || Boolean(files.get('[Content_Types].xml')?.includes('spreadsheetml.sheet.main'));

function fromWorkbook(path: string, bytes: Buffer, { maxBytes, kindOf }: Wanted, warn?: Warn): Source {
  const sheets = sheetsOf(path, bytes, maxBytes).map(({ name, text }) => {
    return new Source(`${path}, sheet ${quoted(name)}`, { text, isGuess: false, isSheet: true }, warn);
  });
  if (sheets.length === 0) throw new InputError(`${path}: the workbook is empty`);
  const fitting = sheets.filter((sheet) => hasHeader(sheet, kindOf(sheet.text)));
  const [first, ...others] = fitting.length > 0 ? fitting : sheets;
  if (others.length > 0) first.warn(undefined, `left out the other sheets; put the one that is meant first`);
  return first;
}

/** A KMZ's main file is its first KML, but GDAL's only links to the one with the placemarks. */
function mainFile(path: string, files: Files, warn?: Warn): Buffer {
  const kml = [...files].filter(([name]) => /\.kml$/i.test(name));
  const withPlacemarks = kml.filter(([, bytes]) => bytes.includes('Placemark'));
  const [first, ...others] = [withPlacemarks, kml].find(({ length }) => length > 0) ?? files;
  if (kml.length === 0 && files.size !== 1) {
    throw new InputError(`${path}: the archive has ${files.size} files; unpack it, and give one of them`);
  }
  if (others.length > 0) warn?.(`warning: ${path}: read ${quoted(first[0])}, and left out the other KML files`);
  return first[1];
}

export function openSource(path: string, wanted: Wanted, warn?: Warn): Source {
  let bytes = readBytes(path, wanted.maxBytes);
  const packing = packingOf(bytes);
  if (packing === 'xls') return fromWorkbook(path, bytes, wanted, warn);
  if (packing === 'gzip') bytes = gunzip(path, bytes, wanted.maxBytes);
  if (packing === 'zip') {
    const files = unzip(path, bytes, wanted.maxBytes);
    if (isWorkbook(files)) return fromWorkbook(path, cellsOnly(files), wanted, warn);
    if (OTHER_WORKBOOKS.some((name) => files.has(name))) {
      throw new InputError(`${path}: this kind of workbook is not read; save it as .xlsx or CSV`);
    }
    bytes = mainFile(path, files, warn);
  }
  return new Source(path, decodeBytes(path, bytes), warn);
}
