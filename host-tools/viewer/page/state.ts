import type { Region } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { Layers } from '../drawing/scene';
import type { ViewInfo } from '../protocol';
import { endStop, type Moment, momentOf } from '../replay/moment';
import { type Network, networkAt } from '../replay/network';
import type { Recording, Run } from '../replay/recording';

export type Tool = 'inspect' | 'source' | 'circle' | 'rectangle';

export interface State {
  recording: Recording;
  run?: Run;
  /** Infinity keeps to the end of a geocast that is still growing. */
  stop: number;
  playing: boolean;
  selected?: Site;
  tool: Tool;
  layers: Layers;
  /** The source and the region of the next geocast. */
  source?: Site;
  region?: Region;
}

/** What follows from the state, worked out once for each drawing. */
export interface Shown {
  moment?: Moment;
  network: Network;
}

/** The page's state. Parts change it with `set`, and are all drawn again, at most once a screen refresh. */
export class Store {
  private readonly renderers: ((shown: Shown) => void)[] = [];
  private scheduled = false;

  constructor(
    readonly kind: ViewInfo['kind'],
    readonly state: Readonly<State>,
  ) {}

  set(changes: Partial<State> = {}): void {
    Object.assign(this.state, changes);
    if (!this.scheduled) requestAnimationFrame(() => this.render());
    this.scheduled = true;
  }

  onRender(renderer: (shown: Shown) => void): void {
    this.renderers.push(renderer);
  }

  isUnderWay(run: Run): boolean {
    return this.kind !== 'trace' && run.busy.size > 0;
  }

  private render(): void {
    this.scheduled = false;
    const { recording, run, stop } = this.state;
    const moment = run && momentOf(recording, run, Math.min(stop, endStop(run)), this.isUnderWay(run));
    const network = moment?.network ?? networkAt(recording, Infinity);
    for (const renderer of this.renderers) renderer({ moment, network });
  }
}
