import { type Bar, barChart } from '../charts/bars';
import { PALETTE } from '../charts/figure';
import { csvOf, figure, percent, rate, tableLines, withMargin } from '../output';
import { intervalOf } from '../statistics';
import type { ComparisonRow } from './comparison';
import { CONTENDERS, isOwn, YARDSTICK } from './contenders';

/** A contender that reaches less than this has not done the job, however few its frames. */
const GOOD_DELIVERY = 0.99;

function conditionName({ loss, collisions }: ComparisonRow): string {
  const lost = `${Number((100 * loss).toPrecision(6))} % loss`;
  return collisions ? (loss ? `collisions and ${lost}` : 'collisions') : loss ? lost : 'no added loss';
}

function groupBy(comparison: ComparisonRow[], keyOf: (row: ComparisonRow) => string): [string, ComparisonRow[]][] {
  return [...new Set(comparison.map(keyOf))].map((key) => [key, comparison.filter((row) => keyOf(row) === key)]);
}

const COLUMNS: [title: string, cell: (row: ComparisonRow) => string][] = [
  ['', (row) => row.contender],
  ['Reached', (row) => percent(row.delivery.mean)],
  ['Frames', (row) => figure(row.frames.mean)],
  ['Share', (row) => withMargin(row.frameShare, row.frameShare.mean < 0.2 ? 3 : 2)],
  ['Bytes', (row) => figure(row.bytes.mean)],
  ['ms', (row) => figure(row.latencyMs.mean)],
  ['Table', (row) => figure(row.neighbours, 1)],
  ['Cache', (row) => figure(row.remembered, 2)],
  ['Beacons', (row) => figure(row.beaconFramesPerMinute)],
  ['kB', (row) => figure(row.beaconBytesPerMinute / 1000, row.beaconBytesPerMinute < 100_000 ? 1 : 0)],
  ['Pays at', (row) => rate(row.breakEvenByFrames)],
];

const KEY = [
  "Frames, bytes and ms are for one geocast, with retries and acks. Share: of classic flooding's frames, ± 95 % interval.",
  'Table: neighbour records in a mote. Cache: entries that a geocast leaves in a mote.',
  'Beacons, kB: frames and kilobytes a minute in the whole network. Pays at: the geocasts a minute that save as many frames.',
];

export function comparisonTables(comparison: ComparisonRow[]): string[] {
  const tables = groupBy(comparison, (row) => `${row.scene} (${figure(row.motes)} motes), ${conditionName(row)}`);
  return tables
    .flatMap(([title, rows]) => [
      `${title}; geocasts: ${figure(rows[0].geocasts)}`,
      '',
      ...tableLines([COLUMNS.map(([name]) => name), ...rows.map((row) => COLUMNS.map(([, cell]) => cell(row)))]),
      '',
    ])
    .concat(KEY);
}

function barOf({ contender, frames, delivery }: ComparisonRow): Bar {
  const isFirmware = CONTENDERS.filter(isOwn).some(({ name }) => name === contender);
  return {
    ...intervalOf(frames),
    colour: isFirmware ? PALETTE.blue : contender === YARDSTICK.name ? PALETTE.green : '#999999',
    label: figure(frames.mean),
    remark: percent(delivery.mean),
    isHollow: delivery.mean < GOOD_DELIVERY,
  };
}

function comparisonPlot(comparison: ComparisonRow[]): string {
  return barChart({
    title: 'Frames for one geocast, and the targets that it reaches',
    note:
      `Simulated: means with 95 % intervals. Acks count, beacons do not. ` +
      `Hollow bars reach under ${100 * GOOD_DELIVERY} %.`,
    remarkTitle: 'reached',
    rows: groupBy(comparison, conditionName).map(([title, rows]) => ({
      title: title[0].toUpperCase() + title.slice(1),
      names: [...new Set(rows.map(({ contender }) => contender))],
      panels: groupBy(rows, ({ scene }) => scene).map(([scene, bars]) => ({ title: scene, bars: bars.map(barOf) })),
    })),
  });
}

export const COMPARISON_FILES = new Map<string, (comparison: ComparisonRow[]) => string>([
  ['compare.csv', (comparison) => csvOf(comparison.map((row) => ({ ...row })))],
  ['compare.svg', comparisonPlot],
]);
