import type { Hearsay } from '../routing/backbone';
import type { Context } from '../context';
import type { Neighbour } from './records';
import { linkedIn, ON_BACKBONE } from './neighbour-list';

/** What a backbone needs to know, read from the neighbours' statements. */
export function hearsayOf(context: Context, isOnBackbone: boolean): Hearsay {
  return {
    linksOf: (peer) => linkedIn(context.toWords((peer as Neighbour).statement)),
    onBackbone: (peer) =>
      peer.id === context.id ? isOnBackbone : ((peer as Neighbour).statement.charCodeAt(0) & ON_BACKBONE) > 0,
  };
}
