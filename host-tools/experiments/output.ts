import { accessSync, constants, existsSync, mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { InputError, messageOf } from '../errors';
import type { Estimate, Interval } from './statistics';

/** Checks the folder before a long run rather than after it, and returns the function that writes the files. */
export function claimFiles(
  folder: string,
  names: readonly string[],
  force = false,
): (name: string, text: string) => void {
  for (const path of names.map((name) => join(folder, name)).filter(existsSync)) {
    if (!statSync(path).isFile()) throw new InputError(`${path} is not a file: give another --out`);
    if (!force) throw new InputError(`${path} exists: give another --out, or --force to replace it`);
  }
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`cannot write to ${folder}: ${messageOf(error)}`);
  }
  return (name, text) => writeFileSync(join(folder, name), text, { flag: force ? 'w' : 'wx' });
}

/** A crash leaves the old file or the new one, and never a part. */
export function replaceFile(path: string, text: string): void {
  writeFileSync(`${path}.new`, text, { flush: true });
  renameSync(`${path}.new`, path);
}

export type CsvRow = Record<string, string | number | boolean | Estimate | Interval | undefined>;

export const columnName = (key: string): string => key.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/**
 * An estimate takes the columns `name` and `name_ci95`, and an interval `name`, `name_low` and `name_high`. A number
 * that is not known leaves its cell empty.
 */
export function csvOf(rows: readonly CsvRow[], { header = true, significantDigits = 6 } = {}): string {
  const flat = rows.map((row) =>
    Object.fromEntries(
      Object.entries(row).flatMap(([key, value]): [string, unknown][] => {
        const name = columnName(key);
        if (typeof value !== 'object') return [[name, value]];
        const spread = 'margin' in value ? { ci95: value.margin } : { low: value.low, high: value.high };
        return [
          [name, value.mean],
          ...Object.entries(spread).map(([end, at]): [string, number] => [`${name}_${end}`, at]),
        ];
      }),
    ),
  );
  return stringify(flat, {
    header,
    escape_formulas: true,
    cast: {
      boolean: String,
      number: (value) => ({
        value: Number.isFinite(value) ? String(Number(value.toPrecision(significantDigits))) : '',
        escape_formulas: false,
      }),
    },
  });
}

export function figure(value: number | undefined, decimals = 0): string {
  if (value === undefined || !Number.isFinite(value)) return '-';
  return value.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** Rounded down, so that only a perfect score reads 100. */
export function percent(share: number): string {
  return Number.isFinite(share) ? `${figure(Math.floor(1000 * share + 1e-9) / 10, share < 1 ? 1 : 0)} %` : '-';
}

/** Geocasts a minute, where Infinity means that no rate is enough. */
export function rate(perMinute: number): string {
  return perMinute === Infinity ? 'never' : figure(perMinute, perMinute < 10 ? 1 : 0);
}

export function withMargin({ mean, margin }: Estimate, decimals = 0): string {
  return figure(mean, decimals) + (Number.isFinite(margin) ? ` ±${figure(margin, decimals)}` : '');
}

/** Lined up for a terminal, and valid Markdown. The first row is the head, and the first column names the rows. */
export function tableLines([head, ...body]: readonly (readonly string[])[]): string[] {
  const widths = head.map((title, column) => Math.max(3, title.length, ...body.map((row) => row[column].length)));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]))).join(' | ')} |`;
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column ? ':' : '-'));
  return [head, rule, ...body].map(line);
}
