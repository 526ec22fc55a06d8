import { touches } from '../geometry/area';
import type { Peer } from '../geometry/planar';
import { segmentsTouch } from '../geometry/point';
import { LEFT, type Message, PEER_BITS, RIGHT } from './message';
import type { Route, View } from './route';

/** Whether the link to `peer` touches the line from the anchor to the region's centre, or the region. */
function isHot(view: View, route: Route, peer: Peer): boolean {
  return segmentsTouch(route.anchor, route.area, view, peer) || touches(route.area, view, peer);
}

/**
 * The step of a mote outside the region: an L and an R out of the corner that `incoming` enters by or, if that corner
 * is active, out of every active corner. With no `incoming`, the anchor's first step: all its links touch the line.
 */
export function cornerStep(view: View, route: Route, incoming: Message): Message[] {
  const ring = view.ring;
  const messages: Message[] = [];
  const sender = incoming & PEER_BITS;
  const last = ring[ring.length - 1];
  let knownHot: Peer | undefined;

  let first = last;
  for (const second of ring) {
    if ((incoming & LEFT ? first : second).id === sender) {
      knownHot = isHot(view, route, first) ? first : isHot(view, route, second) ? second : undefined;
      if (!knownHot) return [second.id | LEFT, first.id | RIGHT];
    }
    first = second;
  }

  const lastIsHot = last && (last === knownHot || isHot(view, route, last));
  let firstIsHot = lastIsHot;
  for (const second of ring) {
    const secondIsHot = second === last ? lastIsHot : second === knownHot || isHot(view, route, second);
    if (firstIsHot || secondIsHot) messages.push(second.id | LEFT, first.id | RIGHT);
    first = second;
    firstIsHot = secondIsHot;
  }
  return messages;
}
