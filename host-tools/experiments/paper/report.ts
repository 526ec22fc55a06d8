import { PAPER_FIELD } from '../../simulation/random-field';
import { lineChart, type Series } from '../charts/lines';
import { PALETTE } from '../charts/figure';
import { csvOf, figure, tableLines, withMargin } from '../output';
import type { Experiment, Measurement } from './experiment';
import { routingName, type SweepName, SWEEPS, type Variant, VARIANTS } from './plan';

const MEASURES = {
  messages: { file: 'messages', title: 'Message cost', axis: 'Messages' },
  messagesPerMote: {
    file: 'messages-per-mote',
    title: 'Message cost per mote in the region',
    axis: 'Messages per mote',
  },
  stretch: { file: 'stretch', title: 'Path stretch', axis: 'Hops taken ÷ fewest hops' },
};
type Measure = keyof typeof MEASURES;

const SWEEP_TITLES: Record<SweepName, string> = { density: 'density', region: 'region size', field: 'field size' };

/** An algorithm has a colour and a marker. Its planar flood has dashes and a hollow marker. */
const STYLES: Record<string, Pick<Series, 'colour' | 'marker'>> = {
  sf: { colour: PALETTE.grey, marker: 'diamond' },
  spg: { colour: PALETTE.red, marker: 'triangle' },
  'sf+spg': { colour: PALETTE.green, marker: 'rect' },
  'sf+spg+g': { colour: PALETTE.blue, marker: 'circle' },
};

const square = (side: number): string => `${side}×${side}`;
const isVariant = (row: Variant, { algorithm, flood, backbone }: Variant): boolean =>
  row.algorithm === algorithm && row.flood === flood && row.backbone === backbone;

function heldFixed(sweep: SweepName): string {
  const { density, regionSide, fieldSide } = PAPER_FIELD;
  const all = {
    density: `density ${density}`,
    region: `${square(regionSide)} region`,
    field: `${square(fieldSide)} field`,
  };
  return Object.entries(all)
    .flatMap(([name, text]) => (name === sweep ? [] : text))
    .join(', ');
}

function plot({ measurements }: Experiment, sweep: SweepName, measure: Measure): string {
  const rows = measurements.filter((row) => row.sweep === sweep);
  const seriesOf = (variant: Variant): Series => ({
    name: routingName(variant),
    ...STYLES[variant.algorithm],
    dashed: variant.flood === 'planar',
    points: rows
      .filter((row) => isVariant(row, variant))
      .map((row) => ({ x: row[SWEEPS[sweep].varies], ...row[measure] })),
  });
  const panel = (backbone: boolean): Series[] =>
    VARIANTS.filter((variant) => variant.backbone === backbone || variant.algorithm === 'sf').map(seriesOf);
  return lineChart({
    title: `${MEASURES[measure].title}, by ${SWEEP_TITLES[sweep]}`,
    note: `Means of ${figure(rows[0].runs)} runs with 95 % confidence intervals; ${heldFixed(sweep)}`,
    xAxis: SWEEPS[sweep].axis,
    yAxis: MEASURES[measure].axis,
    logarithmic: measure !== 'stretch',
    panels: [
      { title: 'Without the backbone', series: panel(false) },
      { title: 'With the backbone', series: panel(true) },
    ],
  });
}

/** How to make each file, by its name. The names are known before the run. */
export function experimentFiles(sweeps: readonly SweepName[]): Map<string, (experiment: Experiment) => string> {
  const files = new Map<string, (experiment: Experiment) => string>();
  files.set('experiment.csv', ({ measurements }) => csvOf(measurements.map((row) => ({ ...row }))));
  if (sweeps.includes('field')) files.set('growth.csv', ({ growth }) => csvOf(growth.map((row) => ({ ...row }))));
  for (const sweep of sweeps) {
    for (const measure of Object.keys(MEASURES) as Measure[]) {
      files.set(`${MEASURES[measure].file}-by-${sweep}.svg`, (experiment) => plot(experiment, sweep, measure));
    }
  }
  return files;
}

const variantName = (variant: Variant): string => routingName(variant) + (variant.backbone ? ', backbone' : '');

const isDefaultField = (row: Measurement): boolean =>
  row.density === PAPER_FIELD.density &&
  row.regionSide === PAPER_FIELD.regionSide &&
  row.fieldSide === PAPER_FIELD.fieldSide;

export function experimentSummary({ measurements, growth }: Experiment): string[] {
  const defaults = measurements.filter(isDefaultField).slice(0, VARIANTS.length);
  const lines = [
    `Density ${PAPER_FIELD.density}, ${heldFixed('density')}:`,
    '',
    ...tableLines([
      ['Algorithm', 'Messages', 'Per mote in region', 'Stretch'],
      ...defaults.map((row) => [
        variantName(row),
        withMargin(row.messages),
        withMargin(row.messagesPerMote, 1),
        withMargin(row.stretch, 2),
      ]),
    ]),
  ];
  if (growth.length === 0) return lines;
  return lines.concat(
    ['', "Growth with the field's area A, from 10×10 up, and the fit a + b·d + c·√A:", ''],
    tableLines([
      ['Algorithm', 'Power of A', 'a', 'b', 'c', 'Worst miss'],
      ...growth.map((row) => [
        variantName(row),
        withMargin(row.exponent, 2),
        figure(row.constant),
        figure(row.perDistance, 1),
        figure(row.perSide, 1),
        `${figure(100 * row.worstMiss)} %`,
      ]),
    ]),
  );
}
