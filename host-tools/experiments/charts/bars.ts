import type { SeriesOption } from 'echarts';
import type { Interval } from '../statistics';
import { drawSvg, errorBars, GRID, HEAD_HEIGHT, heading, INK, MARGIN, PALETTE } from './figure';

export interface Bar extends Interval {
  colour: string;
  /** Written past the end of the interval. */
  label: string;
  isHollow?: boolean;
  /** Written in a column at the panel's right, and stressed beside a hollow bar. */
  remark?: string;
}

export interface BarPanel {
  title: string;
  bars: Bar[];
}

/** A grid of panels. Each has a bar for each name of its row, and a scale of its own. */
export interface BarChart {
  title: string;
  note: string;
  remarkTitle?: string;
  rows: { title: string; names: string[]; panels: BarPanel[] }[];
}

const NAMES_WIDTH = 215;
const PANEL = { bars: 125, labels: 50, remarks: 56, gap: 22 };
const BAR = { pitch: 21, height: 14 };
const ROW = { head: 44, foot: 22 };
const LEAST_WIDTH = 760;

const endOf = ({ mean, high }: Bar): number => high || mean || 0;

/** The bars, their intervals, and their words. Bar number n lies at height n. */
function seriesOf(bars: Bar[], panel: number, most: number, remarksAt: number): SeriesOption[] {
  const axes = { xAxisIndex: panel, yAxisIndex: panel };
  const words = (text: string | undefined, at: number[], style: object): object => ({
    value: at,
    label: { show: true, position: 'right', formatter: () => text ?? '', color: INK, opacity: 1, ...style },
  });
  return [
    {
      ...axes,
      type: 'bar',
      barWidth: BAR.height,
      data: bars.map(({ mean, colour, isHollow }) => ({
        value: mean || 0,
        itemStyle: { color: isHollow ? 'white' : colour, borderColor: colour, borderWidth: 1 },
      })),
    },
    errorBars(
      panel,
      INK,
      bars
        .flatMap(({ low, high }, index) => (high > low ? [[low, index, high, index] as const] : []))
        .map((ends) => [...ends]),
    ),
    {
      ...axes,
      type: 'scatter',
      symbolSize: 0,
      clip: false,
      data: bars.flatMap((bar, index) => [
        words(bar.label, [endOf(bar), index], {}),
        words(bar.remark, [most, index], {
          distance: remarksAt,
          align: 'right',
          ...(bar.isHollow && { color: PALETTE.red, fontWeight: 'bold' }),
        }),
      ]),
    },
  ];
}

export function barChart({ title, note, remarkTitle, rows }: BarChart): string {
  const columns = rows[0].panels.length;
  const wordsWidth = PANEL.labels + PANEL.remarks;
  const pitch = Math.max(PANEL.bars + wordsWidth + PANEL.gap, (LEAST_WIDTH - MARGIN - NAMES_WIDTH) / columns);
  const width = pitch - wordsWidth - PANEL.gap;
  const leftOf = (column: number): number => MARGIN + NAMES_WIDTH + column * pitch;
  let bottom = HEAD_HEIGHT;
  const panels = rows.flatMap((row) => {
    const top = bottom + ROW.head;
    const height = row.names.length * BAR.pitch;
    bottom = top + height + ROW.foot;
    return row.panels.map((panel, column) => {
      const most = Math.max(...panel.bars.map(endOf)) || 1;
      return { ...panel, row, column, most, box: { left: leftOf(column), top, width, height } };
    });
  });
  const headings = panels.flatMap(({ title: own, row, column, box: { left, top } }) => [
    heading(column ? '' : row.title, MARGIN, top - 32),
    heading(own, left, top - 32),
    {
      ...heading(remarkTitle ?? '', left + width + wordsWidth, top - 14, { color: PALETTE.grey, fontWeight: 'normal' }),
      textAlign: 'right' as const,
    },
  ]);

  return drawSvg(
    { title, note, width: leftOf(columns), height: bottom + MARGIN, headings },
    {
      grid: panels.map(({ box }) => ({ ...box, outerBoundsMode: 'none' })),
      xAxis: panels.map(({ most }, gridIndex) => ({
        gridIndex,
        type: 'value',
        min: 0,
        max: most,
        splitNumber: Math.round(width / 60),
        axisLabel: { showMaxLabel: false, fontSize: 11 },
        splitLine: { lineStyle: { color: GRID }, showMaxLine: false },
      })),
      yAxis: panels.map(({ row, column }, gridIndex) => ({
        gridIndex,
        type: 'category',
        inverse: true,
        data: row.names,
        axisTick: { show: false },
        axisLabel: { show: column === 0, interval: 0, margin: NAMES_WIDTH, align: 'left', color: INK, fontSize: 13 },
      })),
      series: panels.flatMap(({ bars, most }, panel) => seriesOf(bars, panel, most, wordsWidth)),
    },
  );
}
