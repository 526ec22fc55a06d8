import type { NetworkSettings, Point } from '../../firmware/api';
import { InputError } from '../errors';
import { fitSettings } from '../formats/layout/fit-settings';
import type { Position } from '../formats/layout/floors';
import { Roster } from '../formats/layout/roster';
import type { Layout } from '../formats/layout/types';
import { middleSite } from '../formats/network';
import { linksOf, type TestbedOptions } from './options';
import { gaussian, type Random } from './random';
import { type Topology, twoWayLinks } from './topology';

/** A position error is cut off at this many times its typical size, so that the grid is sure to hold it. */
const MAX_ERROR_RATIO = 4;

/** A normal error in each axis, whose length has this root mean square. */
function positionOffset(rmsMetres: number, random: Random): Point {
  const [x, y] = [gaussian(random), gaussian(random)].map((deviate) => deviate / Math.SQRT2);
  const scale = rmsMetres * Math.min(1, MAX_ERROR_RATIO / Math.hypot(x, y));
  return { x: x * scale, y: y * scale };
}

/** Where the motes of a testbed are, where they believe that they are, and who therefore hears whom. */
export class Placement {
  /** A copy of the caller's, which follows the moves. */
  readonly layout: Layout;
  readonly settings: NetworkSettings;
  readonly roster: Roster;
  readonly topology: Topology;
  private readonly relink: ReturnType<typeof linksOf>['onMove'];
  private readonly offsets: Point[];
  private knownLinks?: number[][];

  constructor(
    private readonly options: TestbedOptions,
    linkRandom: Random,
    errorRandom: Random,
  ) {
    const { layout, positionError = 0, tree } = options;
    this.layout = { ...layout, sites: [...layout.sites] };
    const marginMetres = MAX_ERROR_RATIO * positionError;
    this.settings = { ...fitSettings(layout, { ...options, marginMetres }), ...options.settings };
    this.roster = new Roster(this.layout.sites, this.settings);
    if (tree && !(tree === true && this.settings.tree)) {
      const root = tree === true ? middleSite(layout.sites).id : tree.root;
      this.settings.tree = { root: this.roster.numbers[this.roster.indexOf(root)] };
    }
    this.offsets = positionError ? layout.sites.map(() => positionOffset(positionError, errorRandom)) : [];
    this.offsets.forEach((_, index) => this.roster.place(index, layout.sites[index], this.believedAt(index)));
    ({ topology: this.topology, onMove: this.relink } = linksOf(options, linkRandom));
  }

  /** For each site, the sites that it has a link with that is good both ways. */
  get goodLinks(): number[][] {
    return (this.knownLinks ??= twoWayLinks(this.topology, this.options.minPdr));
  }

  believedAt(index: number, { x, y }: Point = this.layout.sites[index]): Point {
    const offset = this.offsets[index];
    return offset ? { x: x + offset.x, y: y + offset.y } : { x, y };
  }

  /** It keeps its height unless one is given. Nothing has changed if this throws. */
  move(index: number, { x, y, z }: Position): void {
    const { sites } = this.layout;
    const name = `mote ${JSON.stringify(sites[index].id)}`;
    if (!this.relink) {
      const links = this.options.links ? 'measured links say' : 'a fixed topology says';
      throw new InputError(`${name} cannot move: ${links} nothing of who would hear it there; use a range`);
    }
    if (![x, y, z ?? 0].every(Number.isFinite)) throw new InputError(`${name} must move to { x, y }, in metres`);
    const site = { ...sites[index], x, y, ...(z !== undefined && { z }) };
    this.roster.place(index, site, this.believedAt(index, site));
    sites[index] = site;
    this.relink(sites, index);
    this.knownLinks = undefined;
  }
}
