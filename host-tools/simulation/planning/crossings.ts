import { isWitness, type Peer } from '../../../firmware/geometry/planar';
import { coincide, distanceSquared, segmentsTouch } from '../../../firmware/geometry/point';

export type Link = [number, number];

/** The links that the firmware keeps as planar, if every table has room. `peers` are on the grid. */
export function planarLinks(peers: readonly Peer[], links: readonly number[][]): Link[] {
  const linked = links.map((neighbours) => new Set(neighbours));
  return links.flatMap((neighbours, a) => {
    // The nearest are the likeliest witnesses.
    const nearestFirst = neighbours.toSorted(
      (b, c) => distanceSquared(peers[a], peers[b]) - distanceSquared(peers[a], peers[c]),
    );
    const hasWitness = (b: number): boolean =>
      nearestFirst.some((via) => linked[b].has(via) && isWitness(peers[a], peers[b], peers[via]));
    return neighbours.filter((b) => a < b && !hasWitness(b)).map((b): Link => [a, b]);
  });
}

/** Up to `limit` pairs of links that share a point and no end. Motes at one position are one end. */
export function crossingPairs(peers: readonly Peer[], links: readonly Link[], limit: number): [Link, Link][] {
  const segments = links
    .map((link) => {
      const [a, b] = link.map((mote) => peers[mote]);
      return {
        link,
        a,
        b,
        west: Math.min(a.x, b.x),
        east: Math.max(a.x, b.x),
        south: Math.min(a.y, b.y),
        north: Math.max(a.y, b.y),
      };
    })
    .filter(({ a, b }) => !coincide(a, b))
    .sort((one, other) => one.west - other.west);
  const pairs: [Link, Link][] = [];
  for (const [index, { link, a, b, east, south, north }] of segments.entries()) {
    for (let at = index + 1; at < segments.length && segments[at].west <= east; at++) {
      const other = segments[at];
      if (other.south > north || other.north < south) continue;
      const sharesAnEnd = coincide(a, other.a) || coincide(a, other.b) || coincide(b, other.a) || coincide(b, other.b);
      if (sharesAnEnd || !segmentsTouch(a, b, other.a, other.b)) continue;
      if (pairs.push([link, other.link]) === limit) return pairs;
    }
  }
  return pairs;
}
