import type { MessageKind } from '../../../firmware/api';
import type { Activity } from '../replay/radio';
import type { Ink, Shape } from './shapes';
import { INKS, type Mark, markShapes, messageShapes } from './symbols';
import { ACTIVITY_NAMES, barShape } from './timeline';

export const KEY_WIDTH = 30;
export const RADIO_KEY_WIDTH = 14;
export const KEY_HEIGHT = 22;

const MIDDLE = { x: KEY_WIDTH / 2, y: KEY_HEIGHT / 2 };
const RADIUS = 4.2;

const line = (ink: Ink): Shape[] => [
  { name: 'key', type: 'lines', lines: [[2, MIDDLE.y, KEY_WIDTH - 2, MIDDLE.y]], ink },
];
const box = (ink: Ink): Shape[] => [{ name: 'key', type: 'polygons', polygons: [[4, 4, 26, 4, 26, 18, 4, 18]], ink }];
const marks = (...names: Mark[]): Shape[] => names.flatMap((name) => markShapes(name, [MIDDLE], RADIUS));
const message = (kind: MessageKind, y = MIDDLE.y): Shape[] => {
  const ends = [-6, KEY_WIDTH + 6].map((x) => ({ x, y }));
  return messageShapes(kind, [[ends[0], ends[1]]], 6);
};

export interface Key {
  text: string;
  shapes: Shape[];
  /** It is listed only where there is such a thing. */
  needs?: 'tree' | 'boxes' | 'moves' | 'trouble';
}

/** Drawn by the code that draws the map, so that the two cannot differ. */
export const LEGEND: Key[] = [
  { text: 'Up', shapes: message('up'), needs: 'tree' },
  { text: 'Down', shapes: message('down'), needs: 'tree' },
  { text: 'Receipt', shapes: message('receipt', MIDDLE.y - 5), needs: 'tree' },
  { text: 'Greedy', shapes: message('greedy') },
  { text: 'Flood', shapes: message('flood') },
  { text: 'L', shapes: message('L', MIDDLE.y - 3.6) },
  { text: 'R', shapes: message('R', MIDDLE.y + 3.6) },
  { text: 'Mates cancelled', shapes: markShapes('mates', [MIDDLE], 6) },
  { text: 'Reached', shapes: marks('reached') },
  { text: 'Not yet reached', shapes: marks('waiting') },
  { text: 'Missed', shapes: marks('missed') },
  { text: 'Source', shapes: marks('mote', 'source') },
  { text: 'Anchor', shapes: marks('mote', 'anchor') },
  {
    text: 'Region',
    shapes: [{ name: 'key', type: 'circles', centres: [MIDDLE.x, MIDDLE.y], radius: 9, ink: INKS.region }],
  },
  { text: 'Line to its centre', shapes: line(INKS.line) },
  { text: 'Planar link', shapes: line(INKS.planarLink) },
  { text: 'Radio link', shapes: line(INKS.radioLink) },
  { text: 'Sends this frame', shapes: marks('mote', 'sender') },
  { text: 'No power', shapes: marks('off') },
  { text: 'Tree link', shapes: line(INKS.treeLink), needs: 'tree' },
  { text: 'Root', shapes: marks('mote', 'root'), needs: 'tree' },
  { text: 'Box', shapes: box(INKS.box), needs: 'boxes' },
  { text: 'Child’s box', shapes: box(INKS.childBox), needs: 'boxes' },
  { text: 'Hole', shapes: box(INKS.hole), needs: 'boxes' },
  { text: 'Moved', shapes: line(INKS.track), needs: 'moves' },
  { text: 'Fault or error', shapes: markShapes('trouble', [{ x: 23, y: 17 }], RADIUS), needs: 'trouble' },
];

export const RADIO_LEGEND: Key[] = Object.entries(ACTIVITY_NAMES).map(([activity, text]) => ({
  text,
  shapes: [barShape(activity as Activity, [{ left: 1, right: RADIO_KEY_WIDTH - 1, top: 4 }])],
}));
