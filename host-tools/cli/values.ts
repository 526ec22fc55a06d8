// Parsers for the values of options.
import { InvalidArgumentError } from 'commander';
import { numberWith, plainText, shareOf } from '../formats/layout/numbers';
import { type Fail, readMetres, readNumber, splitList } from '../formats/typed-values';

const invalid: Fail = (cause) => new InvalidArgumentError(`${cause[0].toUpperCase()}${cause.slice(1)}.`);

function bounds(min: number, max: number): string {
  return max >= Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
}

export function numberIn(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = readNumber(text, invalid);
    if (value < min || value > max) throw invalid(`it must be a number ${bounds(min, max)}`);
    return value;
  };
}

export function integerIn(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = numberWith(plainText(text), '.');
    if (value === undefined || !Number.isSafeInteger(value) || value < min || value > max) {
      throw invalid(`it must be a whole number ${bounds(min, max)}`);
    }
    return value + 0;
  };
}

/** From 0 to 1, or a percentage with its sign. */
export function share(text: string): number {
  const value = shareOf(text);
  if (value === undefined || value < 0 || value > 1)
    throw invalid('it must be from 0 to 1, or a percentage such as 30%');
  return value + 0;
}

export function numberList(count: number): (text: string) => number[] {
  return (text) => {
    const parts = splitList(text);
    if (parts.length !== count) throw invalid(`it must be ${count} numbers with commas between them`);
    return parts.map((part) => readNumber(part, invalid));
  };
}

export function metresOrZero(text: string): number {
  const metres = readMetres(text, invalid);
  if (metres < 0) throw invalid('it must be 0 metres or more');
  return metres;
}

/** A length above zero, in metres unless it names its unit. */
export function distance(text: string): number {
  const metres = readMetres(text, invalid);
  if (metres <= 0) throw invalid('it must be more than 0 metres');
  return metres;
}
