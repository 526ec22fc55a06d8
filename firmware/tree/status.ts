import type { Rectangle, TreeStatus } from '../api';
import type { Context } from '../context';
import type { Grid } from '../geometry/grid';
import type { Children } from './children';
import { BOX, PARENT, STATEMENT_WORDS } from './extension';
import { ROOT_RANK } from './limits';
import type { Place } from './place';

/** What the application sees of the tree. */
export function statusOf(context: Context, grid: Grid, children: Children, place: Place): TreeStatus {
  function rectangleAt(words: ArrayLike<number>, at: number): Rectangle {
    const southWest = grid.toMetres({ x: words[at], y: words[at + 1] });
    const northEast = grid.toMetres({ x: words[at + 2], y: words[at + 3] });
    return { x1: southWest.x, y1: southWest.y, x2: northEast.x, y2: northEast.y };
  }

  context.readClock();
  const status: TreeStatus = { children: [], box: rectangleAt(place.news, BOX - PARENT) };
  if (place.parent) status.parent = place.parent;
  if (place.rank) status.depth = place.rank - ROOT_RANK;
  if (place.forming) status.isForming = true;
  if (context.now <= children.holeUntil) status.hole = rectangleAt(children.hole, 0);
  let at = BOX;
  for (const id of children.childIds) {
    if (id) status.children.push({ id, box: rectangleAt(children.statements, at) });
    at += STATEMENT_WORDS;
  }
  return status;
}
