import { airtimeMs } from '../../simulation/mock-radio';
import { FLOOD_OVERHEAD_BYTES } from './peer';
import type { Arena, Errand, Outcome } from './run-peer';

type Links = Arena['goodLinks'];

/** The fewest motes that must send, one after another, to reach a target from any holder. Empty if none can. */
function shortestPath(links: Links, holders: Iterable<number>, targets: ReadonlySet<number>): number[] {
  const gain = (mote: number): number => links[mote].filter((other) => targets.has(other)).length;
  const cameFrom = new Map<number, number | undefined>([...holders].map((mote) => [mote, undefined]));
  for (let level = [...cameFrom.keys()]; level.length > 0;) {
    const gains = level.map(gain);
    const most = gains.reduce((a, b) => Math.max(a, b));
    if (most > 0) {
      const path: number[] = [];
      for (let mote: number | undefined = level[gains.indexOf(most)]; mote !== undefined; mote = cameFrom.get(mote)) {
        path.unshift(mote);
      }
      return path;
    }
    level = level.flatMap((mote) => links[mote].filter((other) => !cameFrom.has(other) && cameFrom.set(other, mote)));
  }
  return [];
}

/**
 * What a sender that knew the whole network would spend, with no loss and no acks: the shortest path to the region,
 * then always the broadcast that reaches the most new targets. It is near the least possible, but not a bound.
 */
export function yardstick({ goodLinks, frameMs }: Arena, { source, inRegion, payloadBytes }: Errand): Outcome {
  const hops = new Map([[source, 0]]);
  const waiting = new Set(inRegion);
  waiting.delete(source);
  let frames = 0;
  for (let path; waiting.size > 0 && (path = shortestPath(goodLinks, hops.keys(), waiting)).length > 0;) {
    frames += path.length;
    for (const sender of path) {
      for (const mote of goodLinks[sender]) {
        if (!hops.has(mote)) hops.set(mote, (hops.get(sender) as number) + 1);
        waiting.delete(mote);
      }
    }
  }
  const frameBytes = FLOOD_OVERHEAD_BYTES + payloadBytes;
  const delivered = [...inRegion].filter((mote) => hops.has(mote));
  const mostHops = delivered.reduce((most, mote) => Math.max(most, hops.get(mote) as number), 0);
  return {
    frames,
    bytes: frames * frameBytes,
    delivered,
    latencyMs: mostHops * airtimeMs(frameBytes, frameMs),
    remembered: 0,
  };
}
