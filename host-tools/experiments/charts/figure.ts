// What all plots share. Apache ECharts draws them, and is loaded only then.
import { createRequire } from 'node:module';
import type * as ECharts from 'echarts';
import { printable } from '../../formats/printable';

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const PALETTE = { blue: '#0072b2', green: '#009e73', red: '#d55e00', orange: '#e69f00', grey: '#666666' };
export const INK = '#222222';
export const GRID = '#e3e3e3';
export const MARGIN = 16;
/** The room at the top, for the title and the note. */
export const HEAD_HEIGHT = 62;
export const FONT_SIZE = 13;

export interface Figure {
  title: string;
  note: string;
  width: number;
  height: number;
  /** Further headings, placed in pixels. */
  headings?: ECharts.TitleComponentOption[];
}

export function heading(text: string, left: number, top: number, style: object = {}): ECharts.TitleComponentOption {
  return { text: printable(text), left, top, padding: 0, textStyle: { color: INK, fontSize: FONT_SIZE, ...style } };
}

/** A 95 % confidence interval, as a line with a cap at each end. `ends` are in the axes' units. */
export function errorBars(
  panel: number,
  colour: string,
  ends: [x1: number, y1: number, x2: number, y2: number][],
): ECharts.CustomSeriesOption {
  const cap = 4;
  return {
    type: 'custom',
    xAxisIndex: panel,
    yAxisIndex: panel,
    z: 3,
    data: ends,
    encode: { x: [0, 2], y: [1, 3] },
    renderItem({ dataIndex }, { coord }) {
      const [x1, y1] = coord(ends[dataIndex].slice(0, 2));
      const [x2, y2] = coord(ends[dataIndex].slice(2));
      const [dx, dy] = x1 === x2 ? [cap, 0] : [0, cap];
      const capAt = (x: number, y: number): number[][] => [
        [x - dx, y - dy],
        [x + dx, y + dy],
      ];
      const points = [...capAt(x1, y1), [x1, y1], [x2, y2], ...capAt(x2, y2)];
      return { type: 'polyline', shape: { points }, style: { stroke: colour, fill: 'none', lineWidth: 1.2 } };
    },
  };
}

/** On white, so that it reads on a dark page too. */
export function drawSvg({ title, note, width, height, headings = [] }: Figure, option: ECharts.EChartsOption): string {
  const { init } = createRequire(__filename)('echarts') as typeof ECharts;
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({
      ...option,
      animation: false,
      backgroundColor: 'white',
      textStyle: { fontFamily: 'Helvetica, Arial, sans-serif', fontSize: FONT_SIZE, color: INK },
      title: [
        heading(title, MARGIN, 13, { fontSize: 18 }),
        heading(note, MARGIN, 38, { color: PALETTE.grey, fontWeight: 'normal' }),
        ...headings,
      ],
    });
    // Without what serves a live page. Its names count the charts of this process, and one seed must give one file.
    const still = (tag: string): string => tag.replace(/ (class|ecmeta_\w+)="[^"]*"/g, '').replace(/\bzr\d+-/g, 'zr-');
    return `${chart
      .renderToSVGString()
      .replace(/<style[^]*<\/style>\n?/, '')
      .replace(/<[^>]*>/g, still)}\n`;
  } finally {
    chart.dispose();
  }
}
