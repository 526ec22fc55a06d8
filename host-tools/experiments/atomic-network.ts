import type { NetworkSettings, Region } from '../../firmware/api';
import { type Area, areaOf } from '../../firmware/geometry/area';
import { type Grid, gridOf } from '../../firmware/geometry/grid';
import { isWitness, type Peer, sortByAngle } from '../../firmware/geometry/planar';
import { MAX_ID } from '../../firmware/limits';
import { backbone, type TwoHopView } from '../../firmware/routing/backbone';
import type { Route, View } from '../../firmware/routing/route';
import { InputError } from '../errors';
import type { Layout } from '../formats/layout/types';
import { fitSettings } from '../formats/layout/fit-settings';

/** A view whose ring is worked out when it is first read, since most geocasts visit few motes. */
class LazyView implements View {
  links: LazyView[] = [];
  linkIds: number[] = [];
  onBackbone?: boolean;
  private knownRing?: Peer[];

  constructor(
    readonly id: number,
    readonly x: number,
    readonly y: number,
  ) {}

  get ring(): Peer[] {
    return (this.knownRing ??= sortByAngle(this, this.links.filter(this.isPlanar, this)));
  }

  private isPlanar(peer: LazyView): boolean {
    return !this.links.some((witness) => isWitness(this, peer, witness) && peer.links.includes(witness));
  }
}

/** Each mote's view as discovery would leave it, with no limit on neighbours. A mote's firmware id is its index + 1. */
export class AtomicNetwork {
  readonly views: readonly View[];
  private readonly grid: Grid;
  private readonly twoHops: TwoHopView = {
    linksOf: (peer) => this.motes[peer.id - 1].linkIds,
    onBackbone: (peer) => this.isOnBackbone(peer.id - 1),
  };
  private readonly motes: LazyView[];

  /** `links` lists each site's neighbours by index, and must be the same both ways. */
  constructor(
    layout: Layout,
    readonly links: readonly (readonly number[])[],
    settings: NetworkSettings = fitSettings(layout),
  ) {
    const { sites } = layout;
    if (sites.length > MAX_ID) throw new InputError(`a network has at most ${MAX_ID} motes, not ${sites.length}`);
    this.grid = gridOf(settings);
    this.views = this.motes = sites.map((site, index) => {
      const { x, y } = this.grid.snap(site);
      return new LazyView(index + 1, x, y);
    });
    this.motes.forEach((mote, index) => {
      mote.links = links[index].map((other) => this.motes[other]);
      mote.linkIds = links[index].map((other) => other + 1);
    });
  }

  areaOf(region: Region): Area {
    const [a, b, c, d] = this.grid.regionWords(region);
    return areaOf(a, b, c, d);
  }

  isOnBackbone(index: number): boolean {
    return (this.motes[index].onBackbone ??= backbone.isMember(this.motes[index], this.twoHops));
  }

  /** What a mote routes this geocast by in a network with the backbone. */
  narrowedView(index: number, route: Route): View {
    return backbone.narrow(this.motes[index], route, this.twoHops);
  }
}
