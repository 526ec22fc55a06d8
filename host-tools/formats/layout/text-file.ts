import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { decode, encodingExists } from 'iconv-lite';
import { InputError, messageOf } from '../../errors';

export const MIB = 1024 * 1024;
const DEFAULT_MAX_BYTES = 16 * MIB;
const SNIFFED_BYTES = 1024;

export interface DecodedText {
  /** Without a byte-order mark, and with `\n` for every line end. */
  text: string;
  /** The file is not Unicode and names no code page, so it was read as Windows-1252. */
  isGuess: boolean;
  /** Some bytes were no UTF-8, and became U+FFFD. */
  isDamaged: boolean;
}

/** Repairs the bytes before they are decoded, for a format that may have been cut off. */
type Mend = (bytes: Buffer) => Buffer;

const OPEN_FAILURES: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'no permission to read it',
};

// UTF-32LE comes first, since its mark starts with that of UTF-16LE.
const BYTE_ORDER_MARKS: [string, string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const NOT_TEXT = {
  zip: 'this is a workbook or a zip archive, not text; save the sheet as CSV, or unpack it',
  xls: 'this is an Excel workbook, not text; save the sheet as CSV',
  gzip: 'this is a gzip archive, not text; unpack it',
};
type Packing = keyof typeof NOT_TEXT;

const PACKINGS: [string, Packing][] = [
  ['504b0304', 'zip'],
  ['d0cf11e0', 'xls'],
  ['1f8b', 'gzip'],
];

export const CODE_PAGE_ADVICE = 'save the file as UTF-8, or name its code page, as in GEOCAST_ENCODING=windows-1251';

/** Reads in pieces, because a pipe or a device has no size to ask for. */
function readAtMost(descriptor: number, maxBytes: number): Buffer | undefined {
  if (fstatSync(descriptor).size > maxBytes) return undefined;
  const piece = Buffer.allocUnsafe(64 * 1024);
  const pieces: Buffer[] = [];
  for (let total = 0; total <= maxBytes;) {
    const count = readSync(descriptor, piece);
    if (count === 0) return Buffer.concat(pieces);
    pieces.push(Buffer.from(piece.subarray(0, count)));
    total += count;
  }
  return undefined;
}

export function sizeText(bytes: number): string {
  return bytes % MIB === 0 ? `${bytes / MIB} MiB` : `${bytes.toLocaleString('en')} bytes`;
}

export function readBytes(path: string, maxBytes: number): Buffer {
  let descriptor: number | undefined;
  let bytes: Buffer | undefined;
  try {
    descriptor = openSync(path, 'r');
    bytes = readAtMost(descriptor, maxBytes);
  } catch (error) {
    throw new InputError(`${path}: ${OPEN_FAILURES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (bytes) return bytes;
  throw new InputError(`${path}: the file is larger than the limit of ${sizeText(maxBytes)}`);
}

function byPrefix<Name>(bytes: Buffer, table: [string, Name][]): Name | undefined {
  const start = bytes.toString('hex', 0, 4);
  return table.find(([prefix]) => start.startsWith(prefix))?.[1];
}

export function packingOf(bytes: Buffer): Packing | undefined {
  return byPrefix(bytes, PACKINGS);
}

/** Digits and separators leave every other byte of UTF-16 zero. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, SNIFFED_BYTES);
  const [even, odd] = [0, 1].map((side) => start.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.abs(even - odd) <= start.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** A few bytes of a code page that were pasted into UTF-8 spoil only their own cell. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const unusual = bytes.toString('utf8').replace(/[\0-\x7f]+/g, '');
  return unusual.replaceAll('\ufffd', '').length > 0.8 * unusual.length;
}

function namedCodePage(path: string, bytes: Buffer): string | undefined {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(bytes.toString('latin1', 0, SNIFFED_BYTES))?.[1];
  // Bytes that get here are not Unicode, whatever they declare.
  const name = declared && !/^utf/i.test(declared) ? declared : process.env.GEOCAST_ENCODING;
  if (name && !encodingExists(name)) throw new InputError(`${path}: the encoding "${name}" is unknown`);
  return name || undefined;
}

/** Gives the line of each offset into `text`. The offsets must not go back. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let end = text.indexOf('\n');
  return (offset) => {
    for (; end >= 0 && end < offset; end = text.indexOf('\n', end + 1)) line++;
    return line;
  };
}

/** For readers that use only part of the text, and so can put up with a wrong guess in the rest. */
export function decodeFile(path: string, maxBytes: number, mend: Mend = (bytes) => bytes): DecodedText {
  return decodeBytes(path, mend(readBytes(path, maxBytes)));
}

export function decodeBytes(path: string, bytes: Buffer): DecodedText {
  const packing = packingOf(bytes);
  if (packing) throw new InputError(`${path}: ${NOT_TEXT[packing]}`);
  const encoding =
    byPrefix(bytes, BYTE_ORDER_MARKS) ??
    unmarkedUtf16(bytes) ??
    (isMostlyUtf8(bytes) ? 'utf-8' : namedCodePage(path, bytes));
  const hasUtf8Mark = bytes.toString('hex', 0, 3) === 'efbbbf';
  const text = decode(bytes.subarray(hasUtf8Mark ? 3 : 0), encoding ?? 'windows-1252')
    .replace(/\r\r\n|\r\n?/g, '\n')
    // The fence of a Markdown code block, copied along with its content.
    .replace(/^```\w*$/gm, '')
    // Files that were joined have a mark at each joint, and DOS ends a file with Ctrl-Z.
    // eslint-disable-next-line no-control-regex
    .replace(/^\ufeff+|\x1a$/gm, '');
  const zero = text.indexOf('\0');
  if (zero >= 0)
    throw new InputError(`${path}, line ${lineCounter(text)(zero)}: a zero byte, so this is not a text file`);
  return { text, isGuess: encoding === undefined, isDamaged: encoding === 'utf-8' && !isUtf8(bytes) };
}

/** Where text that was read as Windows-1252 shows the runs of accents and odd signs that other code pages give. */
export function findMojibake(text: string): number {
  return text.search(/[À-ÿ]{3}|[^\0-\x7fÀ-ÖØ-öø-ÿŒœŠšŽž\u00a0°²µºª§«»·×±©®€–—‘’“”„…]|[ÂÃ][^\0-\x7f£õ]/);
}

/** Reads a user's text file in any Unicode encoding or Windows code page. Line ends become `\n`. */
export function readTextFile(path: string, maxBytes = DEFAULT_MAX_BYTES, mend?: Mend): string {
  const { text, isGuess, isDamaged } = decodeFile(path, maxBytes, mend);
  const doubt = isGuess ? findMojibake(text) : isDamaged ? text.indexOf('\ufffd') : -1;
  if (doubt < 0) return text;
  throw new InputError(
    `${path}, line ${lineCounter(text)(doubt)}: the text is in an unknown code page; ${CODE_PAGE_ADVICE}`,
  );
}
