import type { Site } from '../../formats/layout/types';
import type { Camera } from './camera';
import { type Label, PAPER, type Shape, TEXT } from './shapes';

const SIZE = 10;
const MAX_LETTERS = 16;
const CELL_PIXELS = 4;
/** All ids are written once motes lie about this far apart. */
const ROOMY_PIXELS = 65;

function cellsUnder(left: number, middle: number, width: number, height: number): string[] {
  const cell = (pixels: number): number => Math.round(pixels / CELL_PIXELS);
  const cells = [];
  for (let column = cell(left); column <= cell(left + width); column++) {
    for (let row = cell(middle - height / 2); row <= cell(middle + height / 2); row++) cells.push(`${column} ${row}`);
  }
  return cells;
}

/** Leaves out an id that would cover one of these motes, or an earlier id. */
function labelsFor(camera: Camera, sites: Iterable<Site>): Label[] {
  const shown = Array.from(sites, (site) => ({ id: site.id, ...camera.place(site) })).filter((at) =>
    camera.mayShow(at),
  );
  const taken = new Set(shown.flatMap(({ x, y }) => cellsUnder(x - 2, y, 4, 4)));
  const offset = camera.moteRadius + 4;
  return shown.flatMap(({ id, x, y }) => {
    const text = id.length > MAX_LETTERS ? `…${id.slice(1 - MAX_LETTERS)}` : id;
    const cells = cellsUnder(x + offset, y - offset, text.length * SIZE * 0.65, SIZE * 0.7);
    if (cells.some((cell) => taken.has(cell))) return [];
    for (const cell of cells) taken.add(cell);
    return { x: x + offset, y: y - offset, text };
  });
}

function shapeOf(labels: Label[], fill: string): Shape {
  return { name: 'id', type: 'labels', labels, size: SIZE, align: 'start', ink: { fill, stroke: PAPER, width: 3 } };
}

export function allIds(camera: Camera): Shape {
  const isRoomy = camera.field.spacing * camera.pixelsPerMetre >= ROOMY_PIXELS;
  return shapeOf(labelsFor(camera, isRoomy ? camera.field.sites : []), '#566070');
}

/** The few motes that the words beside the map are about, most important first. */
export function someIds(camera: Camera, sites: readonly Site[]): Shape {
  return shapeOf(labelsFor(camera, new Set(sites)), TEXT);
}
