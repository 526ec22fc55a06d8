// Numbers, lengths and lists as people type them.
import { numberWith, plainText, splitLength } from './layout/numbers';
import { MAX_METRES } from './layout/places';
import { quoted } from './layout/source';

export type Fail = (cause: string) => Error;

/** A point is always the decimal mark. A comma is too, unless it could also group thousands. */
export function readNumber(text: string, fail: Fail): number {
  const plain = plainText(text);
  const byPoint = numberWith(plain, '.');
  const byComma = numberWith(plain, ',');
  if (plain.includes(',') && byPoint !== undefined && byComma !== undefined) {
    throw fail(`${quoted(text)} could be ${byComma} or ${byPoint}; write one of those`);
  }
  const value = byPoint ?? byComma;
  if (value === undefined) throw fail(`${quoted(text)} is not a number`);
  return value + 0;
}

/** Commas part the values, or semicolons where the values have decimal commas. */
export function splitList(text: string): string[] {
  const plain = plainText(text).replace(/^[([](.*)[)\]]$/, '$1');
  return plain.split([';', ','].find((mark) => plain.includes(mark)) ?? /\s+/).map((part) => part.trim());
}

export function readMetres(text: string, fail: Fail): number {
  const { digits, unitMetres = 1 } = splitLength(text);
  const metres = readNumber(digits, fail) * unitMetres;
  if (Math.abs(metres) > MAX_METRES)
    throw fail(`${quoted(text)} is past the limit of ${MAX_METRES.toLocaleString('en')} m`);
  return metres;
}
