import type { LineSeriesOption, YAXisComponentOption } from 'echarts';
import type { Estimate } from '../statistics';
import { drawSvg, errorBars, GRID, HEAD_HEIGHT, heading, INK, MARGIN } from './figure';

export interface Series {
  name: string;
  colour: string;
  marker: 'circle' | 'rect' | 'triangle' | 'diamond';
  /** With dashes and a hollow marker. */
  dashed: boolean;
  points: ({ x: number } & Estimate)[];
}

/** Panels side by side on one scale. */
export interface LineChart {
  title: string;
  note: string;
  xAxis: string;
  yAxis: string;
  logarithmic: boolean;
  panels: { title: string; series: Series[] }[];
}

const PLOT = { left: 78, top: HEAD_HEIGHT + 56, width: 380, height: 320, gap: 30 };
const leftOf = (panel: number): number => PLOT.left + panel * (PLOT.width + PLOT.gap);

/** A wide interval is cut short, so that it stays on a logarithmic axis. */
const lowEnd = ({ mean, margin }: Estimate): number => Math.max(mean - (margin || 0), mean / 2);

function curve({ name, colour, marker, dashed, points }: Series, panel: number): LineSeriesOption {
  return {
    type: 'line',
    name,
    xAxisIndex: panel,
    yAxisIndex: panel,
    data: points.map(({ x, mean }) => [x, mean]),
    symbol: marker,
    symbolSize: marker === 'circle' || marker === 'rect' ? 6.5 : 8,
    itemStyle: { color: dashed ? 'white' : colour, borderColor: colour, borderWidth: 1 },
    lineStyle: { color: colour, width: 1.6, type: dashed ? [5, 3] : 'solid' },
  };
}

/** From one round value to another, where round means 1, 2 or 5 times a power of ten. */
function logAxis(least: number, most: number): YAXisComponentOption {
  const round = Array.from({ length: 13 }, (_, power) =>
    [1, 2, 5].map((digit) => Number(`${digit}e${power - 3}`)),
  ).flat();
  const min = round.findLast((value) => value <= least) ?? round[0];
  const max = round.find((value) => value >= most && value > min);
  const customValues = round.filter((value) => value >= min && value <= (max ?? Infinity));
  return { type: 'log', min, max, axisTick: { customValues }, axisLabel: { customValues } };
}

export function lineChart({ title, note, xAxis, yAxis, logarithmic, panels }: LineChart): string {
  const isDrawn = ({ mean }: Estimate): boolean => Number.isFinite(mean) && (!logarithmic || mean > 0);
  const drawn = panels.map(({ series }) => series.map((one) => ({ ...one, points: one.points.filter(isDrawn) })));
  const points = drawn.flat().flatMap((series) => series.points);
  const least = Math.min(...points.map(lowEnd));
  const most = Math.max(...points.map(({ mean, margin }) => mean + (margin || 0)));
  const scale: YAXisComponentOption = logarithmic
    ? logAxis(least, most)
    : { type: 'value', min: Math.floor(5 * least) / 5, max: Math.ceil(5 * most) / 5 };
  const xs = panels[0].series[0].points.map(({ x }) => x);
  const inset = (xs[xs.length - 1] - xs[0]) / 25;

  return drawSvg(
    {
      title,
      note,
      width: leftOf(panels.length),
      height: PLOT.top + PLOT.height + 56,
      headings: panels.map((panel, index) => heading(panel.title, leftOf(index), PLOT.top - 22)),
    },
    {
      legend: {
        left: MARGIN,
        top: HEAD_HEIGHT,
        padding: 0,
        itemWidth: 32,
        itemHeight: 9,
        itemGap: 30,
        textStyle: { color: INK },
      },
      grid: panels.map((_, index) => ({ ...PLOT, left: leftOf(index), outerBoundsMode: 'none' })),
      xAxis: panels.map((_, gridIndex) => ({
        gridIndex,
        type: 'value',
        min: xs[0] - inset,
        max: xs[xs.length - 1] + inset,
        name: xAxis,
        nameLocation: 'middle',
        nameGap: 30,
        axisLine: { show: true, onZero: false },
        axisTick: { show: true, customValues: xs },
        axisLabel: { customValues: xs },
        splitLine: { show: false },
      })),
      yAxis: panels.map((_, gridIndex) => ({
        ...scale,
        gridIndex,
        name: gridIndex ? undefined : yAxis + (logarithmic ? ' (log scale)' : ''),
        nameLocation: 'middle',
        nameGap: 52,
        axisLine: { show: false },
        axisTick: { ...scale.axisTick, show: false },
        axisLabel: { ...scale.axisLabel, show: gridIndex === 0 },
        splitLine: { lineStyle: { color: GRID } },
      })) as YAXisComponentOption[],
      series: drawn.flatMap((all, panel) =>
        all.flatMap((series) => [
          curve(series, panel),
          errorBars(
            panel,
            series.colour,
            series.points
              .filter(({ margin }) => margin > 0)
              .map((point) => [point.x, lowEnd(point), point.x, point.mean + point.margin]),
          ),
        ]),
      ),
    },
  );
}
