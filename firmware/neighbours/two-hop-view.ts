import type { TwoHopView } from '../routing/backbone';
import { linkedIn, ON_BACKBONE } from './neighbour-list';
import type { Neighbour } from './records';

/** What a backbone needs to know, read from the neighbours' lists. */
export function twoHopViewOf(ownId: number, isOnBackbone: boolean): TwoHopView {
  return {
    linksOf: (peer) => linkedIn((peer as Neighbour).list),
    onBackbone: (peer) => (peer.id === ownId ? isOnBackbone : ((peer as Neighbour).list[0] & ON_BACKBONE) > 0),
  };
}
