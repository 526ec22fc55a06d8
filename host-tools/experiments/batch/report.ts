import { namesOf } from '../../deploy/attached/boards';
import type { MeasuredLink } from '../../formats/layout/types';
import { printable } from '../../formats/printable';
import type { TestbedFile } from '../../formats/testbed-file/types';
import { type Bar, barChart } from '../charts/bars';
import { PALETTE } from '../charts/figure';
import { BASELINE } from '../compare/contenders';
import { csvOf, figure, percent, rate, tableLines, withMargin } from '../output';
import { type Interval, intervalOf } from '../statistics';
import { energyByMote, type Figures, figuresOf, type MoteEnergy } from './figures';
import { geocastsOf } from './plan';
import type { BatchRecord } from './record';
import { predictBatch } from './twin';

export interface BatchSummary {
  /** Each contender on the boards, followed by its twin if there is one. */
  figures: Figures[];
  energy: (MoteEnergy & { mote: string })[];
}

/** Of the geocasts that every contender has sent, so that all are judged by the same. Nothing if there is none. */
export async function summarise(
  file: TestbedFile,
  record: BatchRecord,
  links?: readonly MeasuredLink[],
): Promise<BatchSummary | undefined> {
  const { plan } = record;
  const whole = geocastsOf(plan).filter(({ number, order }) => order.every((key) => record.has(number, key)));
  if (whole.length === 0) return undefined;
  const numbers = new Set(whole.map(({ number }) => number));
  const measured = record.rows.filter(({ geocast }) => numbers.has(geocast));
  const predicted = links && (await predictBatch(file, plan, whole, links));
  const nameOf = namesOf(file);
  return {
    figures: plan.contenders.flatMap((key) => [
      figuresOf(measured, key, 'boards'),
      ...(predicted ? [figuresOf(predicted, key, 'twin')] : []),
    ]),
    energy: energyByMote(record.moteRows).map((energy) => ({ mote: nameOf(energy.id), ...energy })),
  };
}

const nameOf = ({ contender }: Figures): string => (contender === BASELINE.key ? BASELINE.name : contender);

const COLUMNS: [title: string, cell: (row: Figures) => string][] = [
  ['', (row) => (row.on === 'twin' ? '  twin' : printable(nameOf(row)))],
  ['Reached', ({ delivery: { mean, low, high } }) => `${percent(mean)} (${figure(100 * low)}–${figure(100 * high)})`],
  ['Frames', (row) => withMargin(row.frames, 1)],
  ['Share', (row) => withMargin(row.frameShare, 2)],
  ['Bytes', (row) => withMargin(row.bytes)],
  ['ms', (row) => withMargin(row.latencyMs)],
  ['µAh', (row) => withMargin(row.sendingUah, row.sendingUah.mean < 10 ? 3 : 0)],
  ['Beacons', (row) => figure(row.beaconFramesPerMinute, 1)],
  ['Pays at', (row) => rate(row.breakEvenByFrames)],
];

const KEY = [
  "For one geocast, with retries and acks, and with 95 % intervals. Share: of classic flooding's frames.",
  'ms: until the last target that was reached. µAh: the charge that all radios together spent on sending it.',
  'Beacons: frames a minute in the whole network. Pays at: the geocasts a minute that save as many frames.',
];

export function summaryTables({ figures, energy }: BatchSummary): string[] {
  return [
    `On ${energy.length} boards; geocasts: ${figure(figures[0].geocasts)}`,
    '',
    ...tableLines([COLUMNS.map(([title]) => title), ...figures.map((row) => COLUMNS.map(([, cell]) => cell(row)))]),
    '',
    ...KEY,
    '',
    ...tableLines([
      ['Radio of', 'Sending, s', 'Listening, s', 'mAh', 'Mean mA'],
      ...energy.map(({ mote, sendingMs, listeningMs, chargeMah, meanMa }) => [
        printable(mote),
        figure(sendingMs / 1000, 2),
        figure(listeningMs / 1000),
        figure(chargeMah, 3),
        figure(meanMa, 2),
      ]),
    ]),
  ];
}

function plot(
  title: string,
  of: (row: Figures) => Interval,
  label: (mean: number) => string,
): (summary: BatchSummary) => string {
  return ({ figures }: BatchSummary): string => {
    const barOf = (row: Figures): Bar => ({
      ...of(row),
      colour: row.contender === BASELINE.key ? PALETTE.grey : PALETTE.blue,
      isHollow: row.on === 'twin',
      label: label(of(row).mean),
    });
    const names = figures.map((row) => printable(nameOf(row)) + (row.on === 'twin' ? ', twin' : ''));
    const twinNote = figures.some(({ on }) => on === 'twin') ? ' Hollow bars are simulated, on measured links.' : '';
    const { geocasts } = figures[0];
    const basis = geocasts > 1 ? `Means of ${figure(geocasts)} geocasts with 95 % intervals.` : 'One geocast.';
    return barChart({
      title,
      note: basis + twinNote,
      rows: [{ title: '', names, panels: [{ title: '', bars: figures.map(barOf) }] }],
    });
  };
}

const inPercent = ({ mean, low, high }: Interval): Interval => ({ mean: 100 * mean, low: 100 * low, high: 100 * high });

/** How to make each file, by its name. */
export const SUMMARY_FILES = new Map<string, (summary: BatchSummary) => string>([
  ['summary.csv', ({ figures }) => csvOf(figures.map((row) => ({ ...row })))],
  ['energy.csv', ({ energy }) => csvOf(energy.map((row) => ({ ...row })))],
  [
    'delivery.svg',
    plot(
      'Targets reached, in %',
      (row) => inPercent(row.delivery),
      (mean) => percent(mean / 100),
    ),
  ],
  [
    'frames.svg',
    plot(
      'Frames for one geocast, with retries and acks',
      (row) => intervalOf(row.frames),
      (mean) => figure(mean, 1),
    ),
  ],
  ['latency.svg', plot('Milliseconds to the last target that was reached', (row) => intervalOf(row.latencyMs), figure)],
]);
