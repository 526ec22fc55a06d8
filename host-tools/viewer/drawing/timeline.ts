import type { Activity, Period, Span } from '../replay/radio';
import { type Ink, type Shape, TEXT } from './shapes';

export const ROW_PIXELS = 14;
export const AXIS_PIXELS = 16;
export const NAME_PIXELS = 76;

const NAME_LETTERS = 11;
const LEAST_BAR_PIXELS = 2;
const TICK_PIXELS = 90;

export const ACTIVITY_NAMES: Record<Activity, string> = {
  sends: 'Sends',
  beacon: 'Beacon',
  hears: 'Hears',
  collision: 'Collision',
  off: 'Off',
};

/** Each has its own place in a row, in pixels from the top, so that colour is not needed. In the order of drawing. */
const BARS: Record<Activity, { from: number; to: number; ink: Ink }> = {
  off: { from: 5, to: 9, ink: { fill: '#b9c0ca' } },
  hears: { from: 8, to: 13, ink: { fill: '#3d9a50' } },
  beacon: { from: 1.5, to: 12.5, ink: { fill: '#dbe7f8', stroke: '#4a7cc2' } },
  sends: { from: 1, to: 13, ink: { fill: '#1c4fa0' } },
  collision: { from: 1, to: 6, ink: { fill: '#e02b20' } },
};

interface Bar {
  left: number;
  right: number;
  top: number;
}

export function barShape(activity: Activity, bars: readonly Bar[]): Shape {
  const { from, to, ink } = BARS[activity];
  const polygons = bars.map(({ left, right, top }) => [
    left,
    top + from,
    right,
    top + from,
    right,
    top + to,
    left,
    top + to,
  ]);
  return { name: activity, type: 'polygons', polygons, ink };
}

/** Time runs from left to right, beside a column of names. */
export class TimeAxis {
  constructor(
    readonly period: Period,
    readonly width: number,
  ) {}

  get msPerPixel(): number {
    return (this.period.toMs - this.period.fromMs) / Math.max(1, this.width - NAME_PIXELS);
  }

  toPixels(ms: number): number {
    return NAME_PIXELS + (ms - this.period.fromMs) / this.msPerPixel;
  }

  toMs(x: number): number {
    return this.period.fromMs + (x - NAME_PIXELS) * this.msPerPixel;
  }

  endsOf({ fromMs, toMs }: Span): { left: number; right: number } {
    const left = Math.max(NAME_PIXELS, this.toPixels(fromMs));
    return { left, right: Math.min(this.width, Math.max(left + LEAST_BAR_PIXELS, this.toPixels(toMs))) };
  }
}

/** Times are written as from `zeroMs`. */
export function axisShapes(axis: TimeAxis, zeroMs: number, height: number): Shape[] {
  const roughMs = TICK_PIXELS * axis.msPerPixel;
  const decade = 10 ** Math.floor(Math.log10(roughMs));
  const stepMs = decade * ([1, 2, 5].find((step) => step * decade >= roughMs) ?? 10);
  const first = Math.ceil((axis.period.fromMs - zeroMs) / stepMs);
  const ticks = Array.from({ length: Math.ceil(axis.width / TICK_PIXELS) }, (_, at) => (first + at) * stepMs);
  const inSeconds = (ticks.at(-1) ?? 0) > 3000;
  const labels = ticks.map((ms) => ({
    x: Math.round(axis.toPixels(zeroMs + ms)) + 3.5,
    y: AXIS_PIXELS / 2,
    text: `${Number((inSeconds ? ms / 1000 : ms).toFixed(6))} ${inSeconds ? 's' : 'ms'}`,
  }));
  return [
    {
      name: 'tick',
      type: 'lines',
      lines: labels.map(({ x }) => [x - 3, 2, x - 3, height]),
      ink: { stroke: '#d9dde3' },
    },
    { name: 'tick', type: 'labels', labels, size: 10, align: 'start', ink: { fill: '#566070' } },
  ];
}

/** A row for each mote, from the top. */
export function rowShapes(axis: TimeAxis, rows: ReadonlyMap<string, Span[]>, selected?: string): Shape[] {
  const placed = [...rows].map(([id, spans], at) => ({ id, spans, top: AXIS_PIXELS + at * ROW_PIXELS }));
  const band = ({ top }: { top: number }): number[] => [
    0,
    top,
    axis.width,
    top,
    axis.width,
    top + ROW_PIXELS,
    0,
    top + ROW_PIXELS,
  ];
  const labels = placed.map(({ id, top }) => ({
    x: 14,
    y: top + ROW_PIXELS / 2,
    text: id.length > NAME_LETTERS ? `…${id.slice(1 - NAME_LETTERS)}` : id,
  }));
  const barsOf = (wanted: Activity): Bar[] =>
    placed.flatMap(({ spans, top }) =>
      spans.filter(({ activity }) => activity === wanted).map((span) => ({ ...axis.endsOf(span), top })),
    );
  return [
    {
      name: 'row',
      type: 'polygons',
      polygons: placed.filter((_, at) => at % 2 === 0).map(band),
      ink: { fill: '#1d243009' },
    },
    {
      name: 'selected',
      type: 'polygons',
      polygons: placed.filter(({ id }) => id === selected).map(band),
      ink: { fill: '#b3007d22' },
    },
    { name: 'id', type: 'labels', labels, size: 10, align: 'start', ink: { fill: TEXT } },
    ...(Object.keys(BARS) as Activity[]).map((activity) => barShape(activity, barsOf(activity))),
  ];
}
