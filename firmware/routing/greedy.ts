import type { Area } from '../geometry/area';
import { distanceSquared } from '../geometry/point';
import { GREEDY, type Message } from './message';
import type { View } from './route';

/** From outside the region, to the neighbour nearest its centre. 0 at a dead end, where the mote is the anchor. */
export function greedyMessage(view: View, area: Area): Message {
  let message = 0;
  const centreX = area.x;
  const centreY = area.y;
  let least = distanceSquared(view, area);
  for (const peer of view.links) {
    const dx = peer.x - centreX;
    const dy = peer.y - centreY;
    if (dx * dx + dy * dy < least) {
      if (peer.isSuspect) continue;
      least = dx * dx + dy * dy;
      message = peer.id | GREEDY;
    }
  }
  return message;
}
