// One delivery ratio for each link, from a file that measures it on several channels or at several times.
import type { Source } from './source';
import type { MeasuredLink } from './types';

export interface Measurement extends MeasuredLink {
  line: number;
  channel?: number;
}

/** So that the mean of 0.9 and 0.7 is the very number 0.8. */
const SIGNIFICANT_DIGITS = 12;

function groupBy<Key>(rows: readonly Measurement[], keyOf: (row: Measurement) => Key): Measurement[][] {
  const groups = new Map<Key, Measurement[]>();
  for (const row of rows) {
    const group = groups.get(keyOf(row));
    if (group) group.push(row);
    else groups.set(keyOf(row), [row]);
  }
  return [...groups.values()];
}

/** What `merge` makes of each link's rows, in the order of the file. */
export function byLink(rows: readonly Measurement[], merge: (own: Measurement[]) => MeasuredLink): MeasuredLink[] {
  const atLine = new Array<MeasuredLink | undefined>(rows[rows.length - 1].line + 1);
  for (const sent of groupBy(rows, ({ from }) => from)) {
    for (const own of groupBy(sent, ({ to }) => to)) atLine[own[0].line] = merge(own);
  }
  return atLine.filter((link) => link !== undefined);
}

function meanOf(rows: Measurement[], count: number): MeasuredLink {
  const [{ from, to }] = rows;
  const sum = rows.reduce((total, { pdr }) => total + pdr, 0);
  return { from, to, pdr: Number((sum / count).toPrecision(SIGNIFICANT_DIGITS)) };
}

export function plainMeans(rows: readonly Measurement[]): MeasuredLink[] {
  return byLink(rows, (own) => meanOf(own, own.length));
}

/** On each channel, a mote sent at least as many bursts as its best receiver has rows. */
function burstsOf(sent: Measurement[]): number {
  const mostRows = (onChannel: Measurement[]): number =>
    groupBy(onChannel, ({ to }) => to).reduce((most, { length }) => Math.max(most, length), 0);
  return groupBy(sent, ({ channel }) => channel).reduce((sum, onChannel) => sum + mostRows(onChannel), 0);
}

/**
 * A K7 trace has a row for each burst of frames and each receiver. Most have none for a receiver that got no frame,
 * and the mean of the rows alone would make a link that was heard once look perfect.
 */
export function meansOverBursts(source: Source, rows: readonly Measurement[]): MeasuredLink[] {
  const bursts = new Map(groupBy(rows, ({ from }) => from).map((sent) => [sent[0].from, burstsOf(sent)]));
  let missed = 0;
  const links = byLink(rows, (own) => {
    const count = bursts.get(own[0].from) as number;
    missed += count - own.length;
    return meanOf(own, count);
  });
  if (missed > 0) {
    const times = `${missed.toLocaleString('en')} ${missed === 1 ? 'time' : 'times'}`;
    source.warn(undefined, `a receiver with no row for a burst that others heard counts as 0 for it (${times})`);
  }
  return links;
}
