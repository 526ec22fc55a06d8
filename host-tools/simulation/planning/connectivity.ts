import type { Graph } from './graph';

export interface CutMote {
  mote: number;
  /** How many motes its loss parts from the largest piece that is left of its component. */
  cutsOff: number;
}

export interface Connectivity {
  /** Largest first, each in the order of the layout. */
  components: number[][];
  /** Worst first. */
  cutMotes: CutMote[];
}

/** Hopcroft and Tarjan's depth-first search, with a stack of its own, since a street of motes is thousands deep. */
export function connectivityOf(graph: Graph): Connectivity {
  const order = new Int32Array(graph.size);
  // The earliest mote in `order` that a mote's subtree has a link to.
  const low = new Int32Array(graph.size);
  const subtree = new Int32Array(graph.size).fill(1);
  const components: number[][] = [];
  const cutMotes: CutMote[] = [];

  for (let root = 0; root < graph.size; root++) {
    if (order[root]) continue;
    const members = [root];
    const path = [root];
    const piecesBelow = new Map<number, number[]>();
    order[root] = low[root] = 1;
    while (path.length > 0) {
      const mote = path[path.length - 1];
      const neighbours = graph.neighboursOf(mote);
      let at = 0;
      for (; at < neighbours.length && order[neighbours[at]]; at++)
        low[mote] = Math.min(low[mote], order[neighbours[at]]);
      if (at < neighbours.length) {
        const child = neighbours[at];
        order[child] = low[child] = members.push(child);
        path.push(child);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent === undefined) break;
      subtree[parent] += subtree[mote];
      low[parent] = Math.min(low[parent], low[mote]);
      if (low[mote] >= order[parent]) piecesBelow.set(parent, [...(piecesBelow.get(parent) ?? []), subtree[mote]]);
    }
    const others = members.length - 1;
    for (const [mote, pieces] of piecesBelow) {
      const pieceAbove = pieces.reduce((left, piece) => left - piece, others);
      const cutsOff = others - Math.max(pieceAbove, ...pieces);
      if (cutsOff > 0) cutMotes.push({ mote, cutsOff });
    }
    components.push(members.sort((a, b) => a - b));
  }
  return {
    components: components.sort((a, b) => b.length - a.length),
    cutMotes: cutMotes.sort((a, b) => b.cutsOff - a.cutsOff || a.mote - b.mote),
  };
}
