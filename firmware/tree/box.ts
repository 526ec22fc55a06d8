import { type Area, contains } from '../geometry/area';

// A box is four words on the grid: west, south, east and north. They are read in place, from index `at` of a list.

export function widen(box: number[], words: ArrayLike<number>, at: number): void {
  for (let side = 0; side < 4; side++) box[side] = (side < 2 ? Math.min : Math.max)(box[side], words[at + side]);
}

export const outgrows = (box: number[], words: ArrayLike<number>, at: number): boolean =>
  box[0] < words[at] || box[1] < words[at + 1] || box[2] > words[at + 2] || box[3] > words[at + 3];

/** The point of the box that is nearest the area's centre decides. */
export function meets(area: Area, words: ArrayLike<number>, at: number): boolean {
  return contains(area, {
    x: Math.max(words[at], Math.min(words[at + 2], area.x)),
    y: Math.max(words[at + 1], Math.min(words[at + 3], area.y)),
  });
}
