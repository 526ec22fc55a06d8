import type { Area } from '../geometry/area';
import { distanceSquared } from '../geometry/point';
import { GREEDY, type Message } from './message';
import type { View } from './route';

/** From outside the region, to the neighbour nearest its centre. 0 at a dead end, where the mote is the anchor. */
export function greedyMessage(view: View, area: Area): Message {
  let message = 0;
  let least = distanceSquared(view, area);
  for (const peer of view.links) {
    const distance = distanceSquared(peer, area);
    if (distance < least && !peer.isSuspect) {
      least = distance;
      message = peer.id | GREEDY;
    }
  }
  return message;
}
