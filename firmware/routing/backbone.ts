import { contains } from '../geometry/area';
import { isWitness, type Peer, sortByAngle } from '../geometry/planar';
import { coincide } from '../geometry/point';
import { MODE_SF, type Route, type View } from './route';

/** What each mote tells its neighbours. For the mote itself, only `onBackbone` is asked. */
export interface TwoHopView {
  linksOf(peer: Peer): number[];
  onBackbone(peer: Peer): boolean;
}

/** A connected dominating set, worked out from two hops of knowledge. Faces over it have fewer, longer links. */
export interface Backbone {
  isMember(view: View, twoHops: TwoHopView): boolean;
  /** The view for one geocast, in which only the backbone, the region's motes and the anchor exist. */
  narrow(view: View, route: Route, twoHops: TwoHopView): View;
}

/** Dai and Wu's rule k: a mote stays out if a connected group of higher-ranking neighbours covers all the others. */
function isMember(view: View, twoHops: TwoHopView): boolean {
  const degree = view.links.length;
  const around = view.links.map((peer) => ({ id: peer.id, ids: twoHops.linksOf(peer) }));
  let seniors = around.filter((peer) => (peer.ids.length - degree || peer.id - view.id) > 0);
  while (seniors.length) {
    const group = seniors.splice(0, 1);
    for (let i = 0; i < group.length; i++) {
      const ids = group[i].ids;
      for (const peer of seniors) if (ids.includes(peer.id)) group.push(peer);
      seniors = seniors.filter((peer) => !ids.includes(peer.id));
    }
    if (around.every((peer) => group.some((cover) => cover === peer || cover.ids.includes(peer.id)))) return false;
  }
  return true;
}

function narrow(view: View, route: Route, twoHops: TwoHopView): View {
  if (route.mode === MODE_SF) return view;
  const takesPart = (peer: Peer): boolean =>
    twoHops.onBackbone(peer) || contains(route.area, peer) || coincide(peer, route.anchor);
  const links = takesPart(view) ? view.links.filter(takesPart) : [];
  const ring = links.filter((peer) => {
    const ids = twoHops.linksOf(peer);
    return !links.some((witness) => isWitness(view, peer, witness) && ids.includes(witness.id));
  });
  return { id: view.id, x: view.x, y: view.y, links, ring: sortByAngle(view, ring) };
}

export const backbone: Backbone = { isMember, narrow };
