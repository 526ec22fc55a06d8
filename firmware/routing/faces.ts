import { touches } from '../geometry/area';
import { touchesSpoke } from '../geometry/point';
import { LEFT, type Message, PEER_BITS, RIGHT } from './message';
import type { Route, View } from './route';

/** Above the id of a link that touches the line from the anchor to the region's centre, or the region. */
const HOT = 0x10000;

/** The ring's ids, with `HOT`. */
function markHotLinks(view: View, route: Route): number[] {
  const x = view.x;
  const y = view.y;
  const area = route.area;
  const anchorX = route.anchor.x - x;
  const anchorY = route.anchor.y - y;
  const centreX = area.x - x;
  const centreY = area.y - y;
  const links: number[] = [];
  for (const peer of view.ring) {
    const crossesLine = touchesSpoke(anchorX, anchorY, centreX, centreY, peer.x - x, peer.y - y);
    links.push(crossesLine || touches(area, view, peer) ? peer.id | HOT : peer.id);
  }
  return links;
}

/**
 * The step of a mote outside the region: an L and an R out of the corner that `incoming` enters by or, if that corner
 * is active, out of every active corner. With no `incoming`, the anchor's first step: all its links touch the line.
 */
export function cornerStep(view: View, route: Route, incoming: Message): Message[] {
  const links = markHotLinks(view, route);
  const messages: Message[] = [];
  let first = links[links.length - 1];
  for (const second of links) {
    if ((first | second) & HOT) messages.push((second & PEER_BITS) | LEFT, (first & PEER_BITS) | RIGHT);
    else if ((incoming & LEFT ? first : second) === (incoming & PEER_BITS)) return [second | LEFT, first | RIGHT];
    first = second;
  }
  return messages;
}
