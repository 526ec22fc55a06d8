import type { AnyRegion, Point } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { Layers } from '../drawing/scene';
import type { ClockReading, ViewInfo } from '../protocol';
import { endStop, type Moment, momentOf } from '../replay/moment';
import { type Network, networkAt } from '../replay/network';
import type { Recording, Run } from '../replay/recording';

export type Tool = 'inspect' | 'move' | 'source' | 'circle' | 'rectangle' | 'polygon';

export interface State {
  recording: Recording;
  run?: Run;
  /** Infinity keeps to the end of a geocast that is still growing. */
  stop: number;
  playing: boolean;
  selected?: Site;
  /** Where the selected mote is being dragged to. */
  carried?: Point;
  tool: Tool;
  layers: Layers;
  panes: { timeline: boolean; output: boolean };
  clock?: ClockReading;
  /** The source and the region of the next geocast. */
  source?: Site;
  region?: AnyRegion;
  /** Of a polygon, also while they are too few for one. */
  corners?: Point[];
  /** While the user prepares a geocast, those of applications do not take over the map. */
  drafting?: boolean;
}

/** What follows from the state, worked out once for each drawing. */
export interface Shown {
  moment?: Moment;
  network: Network;
  /** On a live testbed those of the present, whatever moment is shown. */
  faults: Network['faults'];
}

/** The page's state. Parts change it with `set`, and are all drawn again, at most once a screen refresh. */
export class Store {
  private readonly renderers: ((shown: Shown) => void)[] = [];
  private scheduled = false;

  constructor(
    readonly info: ViewInfo,
    readonly state: Readonly<State>,
  ) {}

  set(changes: Partial<State> = {}): void {
    Object.assign(this.state, changes);
    if (!this.scheduled) requestAnimationFrame(() => this.render());
    this.scheduled = true;
  }

  /** Leaves the replay, for the network as it is. */
  showPresent(changes: Partial<State> = {}): void {
    this.set({ run: undefined, playing: false, drafting: false, ...changes });
  }

  onRender(renderer: (shown: Shown) => void): void {
    this.renderers.push(renderer);
  }

  isUnderWay(run: Run): boolean {
    return this.info.kind !== 'trace' && run.busy.size > 0;
  }

  private render(): void {
    this.scheduled = false;
    const { recording, run, stop } = this.state;
    const moment = run && momentOf(recording, run, Math.min(stop, endStop(run)), this.isUnderWay(run));
    const network = moment?.network ?? networkAt(recording, Infinity);
    const { faults } = this.info.kind === 'live' ? recording : network;
    for (const renderer of this.renderers) renderer({ moment, network, faults });
  }
}
