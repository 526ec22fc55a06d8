import type { MessageKind, Point } from '../../../firmware/api';
import { type Ink, PAPER, type Shape, TEXT } from './shapes';

// Every symbol differs from the others in outline or dash, so colour only repeats what the shape says.

export const INKS = {
  radioLink: { stroke: '#d3d8df', width: 1 },
  planarLink: { stroke: '#a3acb9', width: 1.6 },
  treeLink: { stroke: '#a9cfd8', width: 3 },
  box: { stroke: '#b3007d', width: 1.8 },
  childBox: { stroke: '#b3007d', width: 1, dash: [4, 3], fill: 'rgba(179,0,125,0.05)' },
  hole: { stroke: '#c4161c', width: 2, dash: [2, 4], fill: 'rgba(196,22,28,0.06)' },
  track: { stroke: '#566070', width: 1.4, dash: [1.5, 4] },
  polygonBox: { stroke: '#8a6a00', width: 0.8, dash: [2, 4] },
  region: { stroke: '#8a6a00', width: 1.6, fill: 'rgba(240,200,60,0.16)' },
  draftRegion: { stroke: '#8a6a00', width: 1.6, dash: [6, 4], fill: 'rgba(240,200,60,0.08)' },
  line: { stroke: '#8a6a00', width: 1.4, dash: [12, 4, 2, 4] },
} satisfies Record<string, Ink>;

/** `side` is the side of its link, to the right of travel, where a message is drawn: that of the face it goes round. */
const MESSAGES: Record<MessageKind, { colour: string; width: number; dash?: number[]; side: number }> = {
  greedy: { colour: '#7b2d8e', width: 4, side: 0 },
  up: { colour: '#5a3fc0', width: 3.6, dash: [8, 2], side: 0 },
  down: { colour: '#00697a', width: 2.8, side: 0 },
  receipt: { colour: '#a35a00', width: 1.3, dash: [6, 2, 1.5, 2], side: 1.4 },
  flood: { colour: '#00805e', width: 1.3, side: 0 },
  L: { colour: '#0b63b6', width: 1.8, dash: [7, 3], side: 1 },
  R: { colour: '#c64e00', width: 2.2, dash: [2, 2.5], side: -1 },
};

/** In the order of drawing. */
export const MESSAGE_KINDS: MessageKind[] = ['flood', 'L', 'R', 'greedy', 'receipt', 'down', 'up'];

const FULL_RADIUS = 6;
/** Motes smaller than this are a pale ground for the messages, which then join up into paths. */
export const SPECK_RADIUS = 3;
const LETTERED_PIXELS = 90;

export type Arrow = [from: Point, to: Point];

/** The point at a distance along an arrow, and to the right of it. */
function beside([from, to]: Arrow, length: number, along: number, right: number): Point {
  const [x, y] = [(to.x - from.x) / length, (to.y - from.y) / length];
  return { x: from.x + x * along - y * right, y: from.y + y * along + x * right };
}

const lengthOf = ([from, to]: Arrow): number => Math.hypot(to.x - from.x, to.y - from.y);
const laneOf = (kind: MessageKind, radius: number): number => MESSAGES[kind].side * radius * 0.6;

export function messageShapes(kind: MessageKind, arrows: readonly Arrow[], radius: number, bold = false): Shape[] {
  const { colour, width, dash, side } = MESSAGES[kind];
  const weight = bold ? 1.7 : Math.max(kind === 'flood' ? 0.45 : 0.75, radius / FULL_RADIUS);
  const lane = laneOf(kind, radius);
  const head = (5 + width) * Math.sqrt(weight) * (bold ? 1.15 : weight);
  const lines: number[][] = [];
  const polygons: number[][] = [];
  const labels = [];
  for (const arrow of arrows) {
    const length = lengthOf(arrow);
    if (length < 1) continue;
    const at = (along: number, right = 0): number[] => {
      const { x, y } = beside(arrow, length, along, lane + right);
      return [x, y];
    };
    const gap = radius < SPECK_RADIUS ? 0 : Math.min(radius + 1, length / 4);
    const tip = length - gap;
    const hasHead = length - 2 * gap > 2 * head && (bold || radius >= SPECK_RADIUS);
    lines.push([...at(gap), ...at(hasHead ? tip - head * 0.8 : tip)]);
    if (hasHead) polygons.push([...at(tip), ...at(tip - head, head * 0.45), ...at(tip - head, -head * 0.45)]);
    if ((kind === 'L' || kind === 'R') && length >= (bold ? 20 : LETTERED_PIXELS)) {
      const [x, y] = at(length * 0.36, side * 9);
      labels.push({ x, y, text: kind });
    }
  }
  const name = `message-${kind}`;
  const ink = { stroke: colour, width: width * weight, dash: dash?.map((part) => part * Math.max(0.7, weight)) };
  const letterInk = { fill: colour, stroke: PAPER, width: 3 };
  return [
    { name, type: 'lines', lines, ink },
    { name: `${name}-head`, type: 'polygons', polygons, ink: { fill: colour } },
    { name: `${name}-letter`, type: 'labels', labels, size: bold ? 14 : 11, align: 'middle', ink: letterInk },
  ];
}

/** Where on its link a message met its mate. */
export function meetingPoint(kind: MessageKind, arrow: Arrow, radius: number): Point {
  const length = lengthOf(arrow) || 1;
  return beside(arrow, length, length * 0.62, laneOf(kind, radius));
}

export type Mark =
  | 'mote'
  | 'off'
  | 'waiting'
  | 'reached'
  | 'missed'
  | 'source'
  | 'anchor'
  | 'mates'
  | 'sender'
  | 'selected'
  | 'root'
  | 'trouble';

export function markShapes(mark: Mark, points: readonly Point[], moteRadius: number): Shape[] {
  // The few marks that one looks for stay large when motes shrink to specks.
  const shrinks = ['mote', 'off', 'waiting', 'reached', 'mates'].includes(mark);
  const radius = shrinks ? moteRadius : Math.max(4.5, moteRadius);
  const stamp = (...figures: number[][]): number[][] =>
    points.flatMap(({ x, y }) => figures.map((figure) => figure.map((unit, at) => (at % 2 ? y : x) + unit * radius)));
  const circles = (size: number, ink: Ink): Shape => {
    const centres: number[] = [];
    for (const { x, y } of points) centres.push(x, y);
    return { name: mark, type: 'circles', centres, radius: size * radius, ink };
  };
  const polygon = (figure: number[], ink: Ink): Shape => ({
    name: mark,
    type: 'polygons',
    polygons: stamp(figure),
    ink,
  });
  const strokes = (stroke: string, width: number, ...figures: number[][]): Shape => {
    return { name: `${mark}-sign`, type: 'lines', lines: stamp(...figures), ink: { stroke, width: width * radius } };
  };
  const square = (half: number): number[] => [-half, -half, half, -half, half, half, -half, half];
  switch (mark) {
    case 'mote':
      return [radius < SPECK_RADIUS ? circles(0.8, { fill: '#8a93a1' }) : circles(0.65, { fill: '#5b6575' })];
    case 'off':
      return [
        polygon(square(0.9), { fill: PAPER, stroke: '#5b6575' }),
        strokes('#5b6575', 0.2, [-0.9, 0.9, 0.9, -0.9]),
      ];
    case 'waiting':
      return [circles(1.15, { fill: '#fff', stroke: TEXT, width: Math.max(0.8, radius / 4) })];
    case 'reached': {
      const tick = radius >= 3.5 ? [strokes('#fff', 0.3, [-0.6, 0, -0.15, 0.5, 0.6, -0.45])] : [];
      return [circles(radius < SPECK_RADIUS ? 1.35 : 1.25, { fill: '#00563f' }), ...tick];
    }
    case 'missed':
      return [
        polygon([0, -1.9, 1.75, 1.25, -1.75, 1.25], { fill: '#c4161c', stroke: '#fff' }),
        strokes('#fff', 0.34, [0, -0.85, 0, 0.25], [0, 0.5, 0, 0.88]),
      ];
    case 'source':
      return [polygon(square(1.7), { stroke: TEXT, width: 2.2 })];
    case 'anchor':
      return [polygon([0, -2.4, 2.4, 0, 0, 2.4, -2.4, 0], { stroke: '#8a6a00', width: 2 })];
    case 'mates': {
      const cross = [
        [-0.5, -0.5, 0.5, 0.5],
        [-0.5, 0.5, 0.5, -0.5],
      ];
      return [strokes(TEXT, 0.24, ...cross)];
    }
    case 'root': {
      const hexagon = [0, 1, 2, 3, 4, 5].flatMap((at) =>
        [Math.cos, Math.sin].map((of) => 1.9 * of((at * Math.PI) / 3)),
      );
      return [polygon(hexagon, { stroke: '#00697a', width: 2.2 })];
    }
    case 'trouble': {
      const bolt = [-1.2, -3.4, -3.2, -1.2, -2.2, -1.2, -2.8, 0.6, -0.6, -1.9, -1.7, -1.9];
      return [polygon(bolt, { fill: '#d1242a', stroke: '#7a0c10', width: 0.8 })];
    }
    case 'sender':
      return [1.7, 2.3].map((size) => circles(size, { stroke: TEXT, width: 1 }));
    case 'selected': {
      const corners = [-1, 1].flatMap((x) =>
        [-1, 1].map((y) => [2.7 * x, 1.4 * y, 2.7 * x, 2.7 * y, 1.4 * x, 2.7 * y]),
      );
      return [strokes(PAPER, 0.9, ...corners), strokes('#b3007d', 0.45, ...corners)];
    }
  }
}
