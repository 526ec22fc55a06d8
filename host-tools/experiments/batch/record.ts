import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { z } from 'zod';
import { InputError } from '../../errors';
import { readTextFile } from '../../formats/layout/text-file';
import { replaceKeepingCopy } from '../../formats/testbed-file/save';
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
    json = JSON.parse(readTextFile(path));
  } catch {
    throw new InputError(`${path} is damaged: it is not JSON`);
  }
  if (Number(json?.version) > PLAN_VERSION) throw new InputError(`${path} is from a newer release of geocast`);
  const { data, error } = PLAN.safeParse(json);
  if (!data) throw new InputError(`${path}: "${error.issues[0].path.join('.')}": ${error.issues[0].message}`);
  return data;
}

interface ReadRow<Row> {
  line: string;
  /** The file and the line's number. */
  where: string;
  row: Row;
}

/** A last line that is not whole, and has no line break, was cut short by a crash and is left out. */
function readRows<Schema extends z.ZodObject>(path: string, schema: Schema): ReadRow<z.infer<Schema>>[] {
  if (!existsSync(path)) throw new InputError(`cannot resume without ${path}`);
  const [header, ...lines] = readFileSync(path, 'utf8')
    .replace(/^\ufeff/, '')
    .split(/\r\n?|\n/);
  if (header.replace(/["\s]/g, '').toLowerCase() !== headerOf(schema)) {
    throw new InputError(
      `${path}:1: rows are added to this file, so save it with just the columns ${headerOf(schema)}`,
    );
  }
  const columns = Object.keys(schema.shape);
  return lines.flatMap((line, index) => {
    const where = `${path}:${index + 2}`;
    if (/^[\s,]*$/.test(line)) return [];
    try {
      return { line, where, row: schema.parse(parse(line, { columns, trim: true })[0]) };
    } catch {
      if (index === lines.length - 1) return [];
      throw new InputError(`${where}: this row is damaged; delete it, and its geocast will be measured again`);
    }
  });
}

/** A row that the batch never had would be summed up with the rest, or dropped without a word. */
function checkRows(plan: Plan, rows: ReadRow<GeocastRow | MoteRow>[]): void {
  const seen = new Set<string>();
  for (const { where, row } of rows) {
    const key = `${keyOf(row)} ${'id' in row ? row.id : ''}`;
    if (seen.has(key)) throw new InputError(`${where}: this row is there twice`);
    if (row.geocast < 1 || row.geocast > plan.geocasts || !plan.contenders.includes(row.contender)) {
      throw new InputError(`${where}: the batch has no geocast ${row.geocast} with ${JSON.stringify(row.contender)}`);
    }
    seen.add(key);
  }
}

function textOf(schema: z.ZodObject, rows: { line: string }[]): string {
  return [headerOf(schema), ...rows.map(({ line }) => line), ''].join('\n');
}

/** A batch's folder. A geocast is finished once its row is on the disk, which comes after its motes' rows. */
export class BatchRecord {
  private readonly finished: Set<string>;

  /** `outdated` are files that were made from an earlier batch's rows. */
  static start(folder: string, plan: Plan, outdated: readonly string[]): BatchRecord {
    for (const name of [PLAN_FILE, ...outdated]) rmSync(join(folder, name), { force: true });
    replaceFile(join(folder, GEOCAST_FILE), textOf(GEOCAST_ROW, []));
    replaceFile(join(folder, MOTE_FILE), textOf(MOTE_ROW, []));
    const record = new BatchRecord(folder, plan, [], []);
    record.savePlan();
    return record;
  }

  /** Drops what a crash left of an unfinished geocast, and the rest of one that has had a row deleted. */
  static resume(folder: string, warn: (text: string) => void): BatchRecord {
    const plan = readPlan(join(folder, PLAN_FILE));
    const allGeocasts = readRows(join(folder, GEOCAST_FILE), GEOCAST_ROW);
    const allMotes = readRows(join(folder, MOTE_FILE), MOTE_ROW);
    checkRows(plan, [...allGeocasts, ...allMotes]);
    const moteCounts = new Map<string, number>();
    for (const { row } of allMotes) moteCounts.set(keyOf(row), (moteCounts.get(keyOf(row)) ?? 0) + 1);
    const geocasts = allGeocasts.filter(({ row }) => moteCounts.get(keyOf(row)) === plan.sites.length);
    if (geocasts.length < allGeocasts.length) {
      const copy = replaceKeepingCopy(join(folder, GEOCAST_FILE), textOf(GEOCAST_ROW, geocasts));
      const count = allGeocasts.length - geocasts.length;
      warn(`warning: ${MOTE_FILE} lacks rows for ${count} of those in ${copy}, which will be measured again`);
    } else {
      replaceFile(join(folder, GEOCAST_FILE), textOf(GEOCAST_ROW, geocasts));
    }
    const finished = new Set(geocasts.map(({ row }) => keyOf(row)));
    const motes = allMotes.filter(({ row }) => finished.has(keyOf(row)));
    replaceFile(join(folder, MOTE_FILE), textOf(MOTE_ROW, motes));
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
