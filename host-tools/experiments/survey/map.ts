import type { SeriesOption } from 'echarts';
import type { Site } from '../../formats/layout/types';
import { printable } from '../../formats/printable';
import { DEFAULT_MIN_PDR } from '../../simulation/topology';
import { drawSvg, GRID, HEAD_HEIGHT, heading, INK, MARGIN, PALETTE } from '../charts/figure';
import { GOOD_PDR, type Survey, type SurveyedLink } from './links';

/** Best first. */
const GRADES = [
  { name: `${100 * GOOD_PDR} % or more arrive`, least: GOOD_PDR, colour: PALETTE.blue, ink: 'white', dashes: 'solid' },
  {
    name: `${100 * DEFAULT_MIN_PDR} % or more`,
    least: DEFAULT_MIN_PDR,
    colour: PALETTE.orange,
    ink: INK,
    dashes: 'dashed',
  },
  { name: 'fewer', least: Number.MIN_VALUE, colour: PALETTE.red, ink: 'white', dashes: 'dotted' },
] as const;
type Grade = (typeof GRADES)[number];

const TOP = HEAD_HEIGHT + 64;
const SIDE = 480;
const MAP_LEFT = 72;
const MATRIX_LEFT = MAP_LEFT + SIDE + 130;
/** With more motes, arrows hide the map and numbers do not fit the matrix. */
const FEW_MOTES = 14;

/** One scale for both axes, so that the map keeps its shape. */
function spansOf(sites: readonly Site[]): { min: number; max: number }[] {
  const ends = (['x', 'y'] as const).map((axis) => {
    const values = sites.length > 0 ? sites.map((site) => site[axis]) : [0];
    return [Math.min(...values), Math.max(...values)];
  });
  const half = 0.58 * (Math.max(...ends.map(([least, most]) => most - least)) || 1);
  return ends.map(([least, most]) => ({ min: (least + most) / 2 - half, max: (least + most) / 2 + half }));
}

/** Each direction bends to its own side, which also parts the links of motes in a row. */
function arcs({ sites }: Survey, links: SurveyedLink[], { name, colour, dashes }: Grade, isFew: boolean): SeriesOption {
  const at = new Map(sites.map(({ id, x, y }) => [id, [x, y]]));
  return {
    type: 'graph',
    name,
    coordinateSystem: 'cartesian2d',
    data: [...at.values()],
    links: links
      .map(({ from, to }) => [from, to].map((id) => sites.findIndex((site) => site.id === id)))
      .flatMap(([source, target]) => (source < 0 || target < 0 ? [] : { source, target })),
    symbolSize: 12,
    itemStyle: { color: colour, opacity: 0 },
    edgeSymbol: ['none', isFew ? 'arrow' : 'none'],
    edgeSymbolSize: 7,
    lineStyle: { color: colour, type: dashes, curveness: 0.12, width: isFew ? 1.4 : 0.7, opacity: isFew ? 1 : 0.6 },
  };
}

function cells({ motes }: Survey, links: SurveyedLink[], { name, colour, ink }: Grade, isFew: boolean): SeriesOption {
  const words = ({ pdr, rssi }: SurveyedLink): string =>
    `${Math.floor(100 * pdr + 1e-9)}${rssi === undefined ? '' : `\n${Math.round(rssi)}`}`;
  return {
    type: 'scatter',
    name,
    xAxisIndex: 1,
    yAxisIndex: 1,
    symbol: 'rect',
    symbolSize: (0.94 * SIDE) / motes.length,
    itemStyle: { color: colour, opacity: 1 },
    label: { show: isFew, color: ink, fontSize: 12, formatter: ({ dataIndex }) => words(links[dataIndex]) },
    data: links.map(({ from, to }) => [motes.indexOf(to), motes.indexOf(from)]),
  };
}

/** The links where they lie, and beside that every pair as a matrix. */
export function linkMap(survey: Survey, title: string): string {
  const { motes, sites, links } = survey;
  const isFew = motes.length <= FEW_MOTES;
  const graded = GRADES.map((grade) => ({
    grade,
    links: links.filter(({ pdr }) => GRADES.find(({ least }) => pdr >= least) === grade),
  }));
  const [across, up] = spansOf(sites).map((span) => ({
    ...span,
    type: 'value' as const,
    nameLocation: 'middle' as const,
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: { showMinLabel: false, showMaxLabel: false, hideOverlap: true },
    splitLine: { lineStyle: { color: GRID } },
  }));
  const fontSize = Math.min(12, SIDE / motes.length);
  const matrixAxis = (name: string, rotate: number) =>
    ({
      type: 'category',
      gridIndex: 1,
      data: motes.map(printable),
      name,
      nameLocation: 'middle',
      nameGap: 76,
      axisTick: { show: false },
      axisLabel: { interval: 0, rotate, fontSize, width: 64, overflow: 'truncate' },
      splitLine: { show: true, interval: 0, lineStyle: { color: GRID } },
    }) as const;

  return drawSvg(
    {
      title,
      note: `From up to ${Math.max(...links.map(({ sent }) => sent))} probes on each link, in each direction.`,
      width: MATRIX_LEFT + SIDE + MARGIN,
      height: TOP + SIDE + 104,
      headings: [
        heading('Where the links lie', MAP_LEFT, TOP - 24),
        heading(isFew ? 'Probes that arrive in %, over their strength in dBm' : 'Every pair', MATRIX_LEFT, TOP - 24),
      ],
    },
    {
      legend: { left: MARGIN, top: HEAD_HEIGHT, padding: 0, itemGap: 30, textStyle: { color: INK } },
      grid: [MAP_LEFT, MATRIX_LEFT].map((left) => ({
        left,
        top: TOP,
        width: SIDE,
        height: SIDE,
        outerBoundsMode: 'none',
      })),
      xAxis: [{ ...across, name: 'Metres east', nameGap: 30 }, matrixAxis('Receiver', isFew ? 45 : 90)],
      yAxis: [
        { ...up, name: 'Metres north', nameGap: 48 },
        { ...matrixAxis('Sender', 0), inverse: true },
      ],
      series: [
        ...graded.map(({ grade, links: own }) => cells(survey, own, grade, isFew)),
        ...graded.toReversed().map(({ grade, links: own }) => arcs(survey, own, grade, isFew)),
        {
          type: 'scatter',
          z: 5,
          symbolSize: 9,
          itemStyle: { color: INK, opacity: 1 },
          data: sites.map(({ x, y }) => [x, y]),
          label: {
            show: true,
            position: 'top',
            color: INK,
            textBorderColor: 'white',
            textBorderWidth: 3,
            formatter: ({ dataIndex }) => printable(sites[dataIndex].id),
          },
        },
      ],
    },
  );
}
