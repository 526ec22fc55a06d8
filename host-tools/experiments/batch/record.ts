import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { z } from 'zod';
import { InputError, messageOf } from '../../errors';
import { columnName, type CsvRow, csvOf, replaceFile } from '../output';
import { PLAN, type Plan, PLAN_VERSION } from './plan';
import { GEOCAST_ROW, type GeocastRow, MOTE_ROW, type MoteRow, type TrialRows } from './rows';

export const PLAN_FILE = 'batch.json';
export const GEOCAST_FILE = 'geocasts.csv';
export const MOTE_FILE = 'motes.csv';
export const RECORD_FILES = [PLAN_FILE, GEOCAST_FILE, MOTE_FILE];

/** Enough for a position in UTM. */
const SIGNIFICANT_DIGITS = 10;

const headerOf = (schema: z.ZodObject): string => Object.keys(schema.shape).map(columnName).join();
const keyOf = (row: { geocast: number; contender: string }): string => `${row.geocast} ${row.contender}`;

function readPlan(path: string): Plan {
  if (!existsSync(path)) throw new InputError(`there is no batch to resume: ${path} does not exist`);
  let json: { version?: unknown } | null;
  try {
    json = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error)}`);
  }
  if (Number(json?.version) > PLAN_VERSION) throw new InputError(`${path} is from a newer release of geocast`);
  const { data, error } = PLAN.safeParse(json);
  if (!data) throw new InputError(`${path}: "${error.issues[0].path.join('.')}": ${error.issues[0].message}`);
  return data;
}

/** A last line without its line break was cut short by a crash, and is left out. */
function readRows<Schema extends z.ZodObject>(path: string, schema: Schema): { line: string; row: z.infer<Schema> }[] {
  if (!existsSync(path)) throw new InputError(`cannot resume without ${path}`);
  const [header, ...lines] = readFileSync(path, 'utf8')
    .replace(/^\ufeff/, '')
    .split(/\r?\n/)
    .slice(0, -1);
  if (header !== headerOf(schema)) throw new InputError(`${path}:1: the columns must be ${headerOf(schema)}`);
  const fields = Object.keys(schema.shape);
  return lines.flatMap((line, index) => {
    try {
      return parse(line, { columns: fields }).map((cells) => ({ line, row: schema.parse(cells) }));
    } catch {
      throw new InputError(`${path}:${index + 2}: this row is damaged; delete it, and it will be measured again`);
    }
  });
}

function writeLines(path: string, schema: z.ZodObject, lines: string[]): void {
  replaceFile(path, [headerOf(schema), ...lines, ''].join('\n'));
}

/** A batch's folder. A geocast is finished once its row is on the disk, which comes after its motes' rows. */
export class BatchRecord {
  private readonly finished: Set<string>;

  /** `outdated` are files that were made from an earlier batch's rows. */
  static start(folder: string, plan: Plan, outdated: readonly string[]): BatchRecord {
    for (const name of [PLAN_FILE, ...outdated]) rmSync(join(folder, name), { force: true });
    writeLines(join(folder, GEOCAST_FILE), GEOCAST_ROW, []);
    writeLines(join(folder, MOTE_FILE), MOTE_ROW, []);
    const record = new BatchRecord(folder, plan, [], []);
    record.savePlan();
    return record;
  }

  /** Drops what a crash left of an unfinished geocast. */
  static resume(folder: string): BatchRecord {
    const plan = readPlan(join(folder, PLAN_FILE));
    const geocasts = readRows(join(folder, GEOCAST_FILE), GEOCAST_ROW);
    const finished = new Set(geocasts.map(({ row }) => keyOf(row)));
    const motes = readRows(join(folder, MOTE_FILE), MOTE_ROW).filter(({ row }) => finished.has(keyOf(row)));
    const linesOf = (rows: { line: string }[]): string[] => rows.map(({ line }) => line);
    writeLines(join(folder, GEOCAST_FILE), GEOCAST_ROW, linesOf(geocasts));
    writeLines(join(folder, MOTE_FILE), MOTE_ROW, linesOf(motes));
    return new BatchRecord(
      folder,
      plan,
      geocasts.map(({ row }) => row),
      motes.map(({ row }) => row),
    );
  }

  private constructor(
    readonly folder: string,
    readonly plan: Plan,
    readonly rows: GeocastRow[],
    readonly moteRows: MoteRow[],
  ) {
    this.finished = new Set(rows.map(keyOf));
  }

  has(geocast: number, contender: string): boolean {
    return this.finished.has(keyOf({ geocast, contender }));
  }

  add({ row, moteRows }: TrialRows): void {
    this.append(MOTE_FILE, MOTE_ROW, moteRows);
    this.append(GEOCAST_FILE, GEOCAST_ROW, [row]);
    this.moteRows.push(...moteRows);
    this.rows.push(row);
    this.finished.add(keyOf(row));
  }

  extendTo(geocasts: number): void {
    this.plan.geocasts = geocasts;
    this.savePlan();
  }

  private savePlan(): void {
    replaceFile(join(this.folder, PLAN_FILE), `${JSON.stringify(this.plan, null, 2)}\n`);
  }

  private append(name: string, schema: z.ZodObject, rows: CsvRow[]): void {
    const inOrder = rows.map((row) => Object.fromEntries(Object.keys(schema.shape).map((key) => [key, row[key]])));
    const text = csvOf(inOrder, { header: false, significantDigits: SIGNIFICANT_DIGITS });
    appendFileSync(join(this.folder, name), text, { flush: true });
  }
}
