import { CHANNEL, findColumn, headingOf, matchingColumns, PDR, RECEIVER, RSSI, SENDER } from './columns';
import { byLink, meansOverBursts, type Measurement, plainMeans } from './link-means';
import { fromPercent, isBlank, plainText, shareOf, smallNumber } from './numbers';
import { openSource } from './open-source';
import { checkSensitivity, pdrAtSignal, readDbm } from './signal-strength';
import { quoted, type Source, type Warn } from './source';
import { readTable, type Table } from './table';
import type { TableKind } from './table-format';
import { MIB } from './text-file';
import type { LinkOptions, MeasuredLink } from './types';

export const MAX_LINK_FILE_BYTES = 32 * MIB;
export const MAX_MEASURED_LINKS = 1_000_000;

/** A K7 trace starts with a line of JSON, which a spreadsheet puts in quotation marks. */
const K7_HEADER = /^(\s*)"?\{\s*["'].*/;

const LINKS: TableKind = {
  items: 'links',
  maxRows: MAX_MEASURED_LINKS,
  plainColumns: 'from, to, pdr',
  plainNumbers: [2],
  numbersUnder(cells) {
    const [from, to, value] = [SENDER, RECEIVER, [...PDR, ...RSSI]].map((names) => matchingColumns(cells, names));
    return from.length > 0 && to.length > 0 && value.length > 0 ? [value[0]] : undefined;
  },
  names: [...SENDER, ...RECEIVER, ...PDR, ...RSSI],
  headerAdvice: 'name the columns from, to, and either pdr for the share of frames that arrive or rssi for dBm',
};

interface Columns {
  from: number;
  to: number;
  pdr?: number;
  rssi?: number;
  channel?: number;
}

function columnsOf(source: Source, { header, rows }: Table, { channel, sensitivity }: LinkOptions): Columns {
  const hasSignals = !header && rows.every(({ cells }) => isBlank(cells[2]) || plainText(cells[2]).startsWith('-'));
  const columns: Columns = header
    ? {
        from: findColumn(source, header, SENDER, 'sender') as number,
        to: findColumn(source, header, RECEIVER, 'receiver') as number,
        pdr: findColumn(source, header, PDR, 'delivery ratio'),
        channel: findColumn(source, header, CHANNEL, 'channel'),
      }
    : { from: 0, to: 1, [hasSignals && sensitivity !== undefined ? 'rssi' : 'pdr']: 2 };
  if (header && (columns.pdr === undefined || sensitivity !== undefined)) {
    columns.rssi = findColumn(source, header, RSSI, 'signal strength');
  }
  if (columns.pdr === undefined && sensitivity === undefined) {
    const advice = "give the radio's sensitivity in dBm, as in --sensitivity -95";
    throw source.error(header?.line, `the links have a signal strength and no delivery ratio; ${advice}`);
  }
  if (channel !== undefined && columns.channel === undefined) {
    throw source.error(header?.line, `there is no column "channel" to pick channel ${channel} by`);
  }
  return columns;
}

function readPdr(source: Source, line: number, text: string, isPercent: boolean): number {
  const value = shareOf(text);
  if (value === undefined) throw source.error(line, `the delivery ratio ${quoted(text)} is not a number`);
  const pdr = isPercent && !text.includes('%') ? fromPercent(value) : value;
  if (pdr >= 0 && pdr <= 1) return pdr + 0;
  const advice = pdr > 1 && pdr <= 100 && !isPercent ? '; if these are percentages, name the column "pdr (%)"' : '';
  const hint = pdr < -1 ? '; if these are dBm, name the column rssi, and give --sensitivity' : advice;
  throw source.error(line, `the delivery ratio ${quoted(text)} is not from 0 to ${isPercent ? '100 %' : 1}${hint}`);
}

function readChannel(source: Source, line: number, text: string): number | undefined {
  const channel = smallNumber(text);
  if (channel !== undefined || isBlank(text)) return channel;
  throw source.error(line, `the channel ${quoted(text)} is not a number`);
}

function measurementsIn(
  source: Source,
  table: Table,
  columns: Columns,
  isK7: boolean,
  sensitivity?: number,
): Measurement[] {
  const cell = (cells: string[] = [], column = -1): string => cells[column] ?? '';
  const isPercent = /^(%|pct|percent)$/.test(headingOf(cell(table.header?.cells, columns.pdr)).unit ?? '');
  const measurements: Measurement[] = [];
  const unmeasured: number[] = [];
  const unaddressed: number[] = [];
  let usesSignal = false;
  for (const { line, cells } of table.rows) {
    // K7's ids are whole numbers, which pandas writes as 4.0 in a column that has gaps.
    const ends = [columns.from, columns.to].map((at) => (isK7 ? cell(cells, at).replace(/\.0$/, '') : cell(cells, at)));
    if (isK7 && ends.some(isBlank)) {
      unaddressed.push(line);
      continue;
    }
    const [from, to] = ends.map((text) => source.id(line, text));
    const [ratio, signal] = [cell(cells, columns.pdr), cell(cells, columns.rssi)];
    if (isBlank(ratio) && isBlank(signal)) {
      unmeasured.push(line);
      continue;
    }
    usesSignal ||= isBlank(ratio);
    const pdr = isBlank(ratio)
      ? pdrAtSignal(readDbm(source, line, signal), sensitivity as number)
      : readPdr(source, line, ratio, isPercent);
    measurements.push({ from, to, pdr, line, channel: readChannel(source, line, cell(cells, columns.channel)) });
  }
  if (measurements.length === 0) throw source.error(table.rows[0].line, 'no row has a delivery ratio');
  source.leaveOut(unaddressed, 'a row without a sender or a receiver');
  source.leaveOut(unmeasured, 'a link without a delivery ratio');
  if (sensitivity !== undefined && !usesSignal) {
    source.warn(undefined, 'the sensitivity is not used, since the file has delivery ratios');
  }
  return measurements;
}

/** A row that names no channel holds for all of them. */
function onChannel(source: Source, rows: Measurement[], channel: number): Measurement[] {
  const channels = new Set(rows.flatMap((row) => row.channel ?? []));
  if (channels.has(channel)) return rows.filter((row) => (row.channel ?? channel) === channel);
  const known = [...channels].sort((a, b) => a - b).slice(0, 40);
  throw source.error(undefined, `no row is for channel ${channel}; the file has ${known.join(', ') || 'no channels'}`);
}

function oneRowEach(source: Source, rows: Measurement[]): MeasuredLink[] {
  return byLink(rows, (own) => {
    const [{ from, to, pdr, line }] = own;
    const other = own.find((row) => row.pdr !== pdr);
    if (!other) return { from, to, pdr };
    const link = `the link from ${quoted(from)} to ${quoted(to)}`;
    throw source.error(other.line, `${link} has another delivery ratio on line ${line}; keep one row a direction`);
  });
}

function hasTwoWayLink(links: MeasuredLink[]): boolean {
  const receivers = new Map<string, Set<string>>();
  return links.some(({ from, to }) => {
    receivers.set(from, (receivers.get(from) ?? new Set<string>()).add(to));
    return from !== to && receivers.get(to)?.has(from);
  });
}

/** Reads directed links: a table of them, or a K7 trace. `warn` hears of what was left out or assumed. */
export function readLinks(path: string, warn?: Warn, options: LinkOptions = {}): MeasuredLink[] {
  const { channel, sensitivity } = options;
  if (sensitivity !== undefined) checkSensitivity(sensitivity);
  const source = openSource(path, { maxBytes: MAX_LINK_FILE_BYTES, kindOf: () => LINKS }, warn);
  const isK7 = K7_HEADER.test(source.text);
  const table = readTable(source, LINKS, source.text.replace(K7_HEADER, '$1'));
  const columns = columnsOf(source, table, options);
  const all = measurementsIn(source, table, columns, isK7, sensitivity);
  const rows = channel === undefined ? all : onChannel(source, all, channel);
  const listsOnlyHeard = isK7 && all.every((row) => row.pdr > 0 && row.channel !== undefined);
  const isSeries = isK7 || columns.channel !== undefined || columns.pdr === undefined;
  const links = listsOnlyHeard ? meansOverBursts(source, rows) : isSeries ? plainMeans(rows) : oneRowEach(source, rows);
  if (!hasTwoWayLink(links)) {
    source.warn(undefined, 'no link is listed in both directions, and motes use only links that work both ways');
  }
  return links;
}
