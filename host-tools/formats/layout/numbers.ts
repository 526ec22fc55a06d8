// Numbers as people write them. Nothing here guesses: text with two readings comes back as both.

export type DecimalMark = '.' | ',';

const MAX_NUMBER_LENGTH = 64;
export const DBM = / ?dBm?$/i;
const NO_VALUE = /^(|[-–—?]|n\/?a|#n\/a|nan|null|none)$/i;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d+)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d+)?$/,
};

/** Whether a cell is empty, or says so. */
export function isBlank(cell = ''): boolean {
  return NO_VALUE.test(cell);
}

/** Turns typographic minus signs, wide digits and no-break spaces into their ASCII forms. */
export function plainText(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[º˚]/g, '°')
    .replace(/[″”]/g, '"')
    .replace(/[\u200b\u200e\u200f]/g, '')
    .replace(/[\uff01-\uff5e\s]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .trim();
}

/** The value of `text` where `mark` is the decimal mark, and the other mark may group thousands. */
export function numberWith(text: string, mark: DecimalMark): number | undefined {
  if (text.length > MAX_NUMBER_LENGTH) return undefined;
  const other = mark === '.' ? ',' : '.';
  const ungrouped = GROUPED[mark].test(text) ? text.replace(/[ '’]/g, '').replaceAll(other, '') : text;
  if (ungrouped.includes(other)) return undefined;
  const digits = ungrouped.replace(',', '.');
  return PLAIN.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : undefined;
}

/** For quantities that never reach a thousand, where either mark can only be the decimal one. */
export function smallNumber(text: string): number | undefined {
  return numberWith(text.replace(',', '.'), '.');
}

/** A share such as `0.3` or `30%`. It is not checked against 0 and 1. */
export function shareOf(text: string): number | undefined {
  const plain = plainText(text);
  if (!plain.endsWith('%')) return smallNumber(plain);
  const percent = smallNumber(plain.slice(0, -1).trim());
  return percent === undefined ? undefined : fromPercent(percent);
}

/** Rounded, so that 85.6 % is the very number that 0.856 is. */
export function fromPercent(percent: number): number {
  return Number((percent / 100).toPrecision(15));
}

const SEXAGESIMAL = /^([+-]?)(\d+) ?[°: ] ?(\d+(?:[.,]\d+)?) ?(?:['’′: ] ?(?:(\d+(?:[.,]\d+)?) ?(?:"|'')?)?)?$/;

function signedDegrees(text: string): number | undefined {
  const parts = SEXAGESIMAL.exec(text);
  if (!parts) return smallNumber(text.replace(/ ?°$/, ''));
  const [degrees, minutes, seconds] = parts.slice(2).map((part = '0') => Number(part.replace(',', '.')));
  if (minutes >= 60 || seconds >= 60) return undefined;
  return (parts[1] === '-' ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}

/** `-71.1`, `71.1° W` or `71°06'00"W`. `hemispheres` is the letter of the positive side, then of the negative. */
export function degreesOf(text: string, hemispheres: 'NS' | 'EW'): number | undefined {
  const plain = plainText(text).toUpperCase();
  const letter = [...hemispheres].find((side) => plain.startsWith(side) || plain.endsWith(side));
  if (!letter) return signedDegrees(plain);
  const rest = plain.replace(letter, '').trim();
  const degrees = /^[+-]/.test(rest) ? undefined : signedDegrees(rest);
  return degrees !== undefined && letter === hemispheres[1] ? -degrees : degrees;
}

const METRES_IN_UNIT: [RegExp, number][] = [
  [/^(m|met(re|er)s?)$/, 1],
  [/^(km|kilomet(re|er)s?)$/, 1000],
  [/^(cm|centimet(re|er)s?)$/, 0.01],
  [/^(mm|millimet(re|er)s?)$/, 0.001],
  [/^(ft|feet|foot)$/, 0.3048],
];

export function metresIn(unit: string): number | undefined {
  return METRES_IN_UNIT.find(([spellings]) => spellings.test(unit.toLowerCase()))?.[1];
}

/** Splits `12.5 m` into its digits and the size of its unit. */
export function splitLength(text: string): { digits: string; unitMetres?: number } {
  const plain = plainText(text);
  const unit = /[a-z]{1,12}$/i.exec(plain.slice(-12))?.[0];
  const unitMetres = unit && metresIn(unit);
  return unitMetres ? { digits: plain.slice(0, -unit.length).trim(), unitMetres } : { digits: plain };
}

/** Whether a cell holds any kind of number that a layout or a link file may have. */
export function isNumeric(cell: string | undefined): boolean {
  if (cell === undefined || cell.length > 2 * MAX_NUMBER_LENGTH || !/[\d\uff10-\uff19]/.test(cell)) return false;
  if (PLAIN.test(cell.slice(0, MAX_NUMBER_LENGTH + 1))) return true;
  const { digits } = splitLength(cell.replace(DBM, ''));
  const value = numberWith(digits, '.') ?? numberWith(digits, ',') ?? shareOf(cell);
  return (
    (value ?? (/[°:NSEW]/.test(digits) ? (degreesOf(cell, 'NS') ?? degreesOf(cell, 'EW')) : undefined)) !== undefined
  );
}
