import { findColumn, headingOf, matchingColumns, PDR, RECEIVER, SENDER } from './columns';
import { fromPercent, shareOf } from './numbers';
import type { Row } from './rows';
import { quoted, Source, type Warn } from './source';
import { readTable } from './table';
import type { TableKind } from './table-format';
import { MIB } from './text-file';
import type { MeasuredLink } from './types';

export const MAX_LINK_FILE_BYTES = 32 * MIB;
export const MAX_MEASURED_LINKS = 1_000_000;

const NOT_MEASURED = /^(|-|\?|n\/?a|#n\/a|nan|null|none)$/i;

const LINKS: TableKind = {
  items: 'links',
  maxRows: MAX_MEASURED_LINKS,
  plainColumns: 'from, to, pdr',
  plainNumbers: [2],
  numbersUnder(cells) {
    const [from, to, pdr] = [SENDER, RECEIVER, PDR].map((spellings) => matchingColumns(cells, spellings));
    return from.length > 0 && to.length > 0 && pdr.length > 0 ? [pdr[0]] : undefined;
  },
  names: [...SENDER, ...RECEIVER, ...PDR],
  headerAdvice: 'name the columns from, to, pdr, where pdr is the share of frames that arrive',
};

function columnsOf(source: Source, header: Row | undefined): number[] {
  if (!header) return [0, 1, 2];
  return [
    findColumn(source, header, SENDER, 'sender'),
    findColumn(source, header, RECEIVER, 'receiver'),
    findColumn(source, header, PDR, 'delivery ratio'),
  ] as number[];
}

function readPdr(source: Source, line: number, text: string, isPercent: boolean): number {
  const value = shareOf(text);
  if (value === undefined) throw source.error(line, `the delivery ratio ${quoted(text)} is not a number`);
  const pdr = isPercent && !text.includes('%') ? fromPercent(value) : value;
  if (pdr >= 0 && pdr <= 1) return pdr + 0;
  const advice = pdr > 1 && pdr <= 100 && !isPercent ? '; if these are percentages, name the column "pdr (%)"' : '';
  throw source.error(line, `the delivery ratio ${quoted(text)} is not from 0 to ${isPercent ? '100 %' : 1}${advice}`);
}

/** Reads one directed link a row. `warn` hears of what was left out or assumed. */
export function readLinks(path: string, warn?: Warn): MeasuredLink[] {
  const source = new Source(path, MAX_LINK_FILE_BYTES, warn);
  const { header, rows } = readTable(source, LINKS);
  const columns = columnsOf(source, header);
  const isPercent = /^(%|pct|percent)$/.test(headingOf(header?.cells[columns[2]] ?? '').unit ?? '');

  // An id has no line break, so that joins a pair safely.
  const links = new Map<string, MeasuredLink & { line: number }>();
  const unmeasured: number[] = [];
  for (const { line, cells } of rows) {
    const [fromText, toText, pdrText] = columns.map((column) => cells[column] ?? '');
    const from = source.id(line, fromText);
    const to = source.id(line, toText);
    if (NOT_MEASURED.test(pdrText)) {
      unmeasured.push(line);
      continue;
    }
    const pdr = readPdr(source, line, pdrText, isPercent);
    const earlier = links.get(`${from}\n${to}`);
    if (!earlier) links.set(`${from}\n${to}`, { from, to, pdr, line });
    else if (earlier.pdr !== pdr) {
      const link = `the link from ${quoted(from)} to ${quoted(to)}`;
      throw source.error(line, `${link} has another delivery ratio on line ${earlier.line}; keep one row a direction`);
    }
  }
  if (links.size === 0) throw source.error(rows[0].line, 'no row has a delivery ratio');
  source.leaveOut(unmeasured, 'a link without a delivery ratio');
  const all = [...links.values()];
  if (!all.some(({ from, to }) => from !== to && links.has(`${to}\n${from}`))) {
    source.warn(undefined, 'no link is listed in both directions, and motes use only links that work both ways');
  }
  return all.map(({ from, to, pdr }) => ({ from, to, pdr }));
}
