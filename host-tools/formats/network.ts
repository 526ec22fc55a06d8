import type { Algorithm, AnyRegion, FloodLinks, NetworkSettings, Point, SendOptions } from '../../firmware/api';
import { DEFAULT_NEIGHBOURS, maxPayloadBytes } from '../../firmware/limits';
import { InputError } from '../errors';
import type { Layout, MeasuredLink } from './layout/types';
import { textToPayload } from './text';

/** Shares are from 0 to 1, drawn for each packet at each receiver. They can be changed while a testbed runs. */
export interface MediumFaults {
  loss?: number;
  /** Packets that overlap at a receiver destroy each other, and a mote hears nothing while it sends. */
  collisions?: boolean;
  duplicate?: number;
  /** One to three bytes are changed, or the packet is cut short. */
  corrupt?: number;
  /** The packet is held back for up to `lateMs`. */
  late?: number;
  lateMs?: number;
}

/** A simulated network, as far as a file or a command line can describe one. */
export interface NetworkDescription {
  layout: Layout;
  /** Give `range` (metres) or `links`. */
  range?: number;
  links?: readonly MeasuredLink[];
  /** What a link must deliver both ways for the motes behind it to count as reachable. Default 0.3. */
  minPdr?: number;
  /** With `range`: the standard deviation of a fixed fade on each link. */
  shadowingDb?: number;
  /** The share of links that work one way only. */
  oneWay?: number;
  /** Each mote's clock is off by up to this many parts in a million. */
  driftPpm?: number;
  /** Each mote believes that it is somewhere else, by a fixed random offset of this many metres, root mean square. */
  positionError?: number;
  faults?: MediumFaults;
  /** Default 1. */
  seed?: number;
  /** Laid over the settings that are fitted to the layout. */
  settings?: NetworkSettings;
  /** The one region that will be used, if it is known: the grid and `settings.polygons` are then fitted to it. */
  region?: AnyRegion;
  /** The network key's bytes, one a character: 1 to 64 of them. */
  key?: string;
  backbone?: boolean;
  /** Keeps a tree, for the `tree` algorithm. Its root is the mote nearest the middle, unless it is named. */
  tree?: boolean | { root: string };
}

const MAX_KEY_BYTES = 64;

export function checkNetwork({
  layout,
  range,
  links,
  topology,
  shadowingDb,
  positionError = 0,
  key,
}: NetworkDescription & { topology?: object }): void {
  if (layout.sites.length === 0) throw new InputError('the layout has no motes');
  const lost = layout.sites.find(({ x, y }) => !Number.isFinite(x) || !Number.isFinite(y));
  if (lost) throw new InputError(`mote ${JSON.stringify(lost.id)} has no position in metres`);
  if ([range, links, topology].filter((given) => given !== undefined).length !== 1) {
    throw new InputError('give exactly one of range, links and topology');
  }
  if (range !== undefined && !(range > 0 && range < Infinity)) throw new InputError('range must be above 0 metres');
  if (shadowingDb && range === undefined) throw new InputError('shadowing needs a range, not measured links');
  if (!(positionError >= 0 && positionError < Infinity)) throw new InputError('positionError must be 0 metres or more');
  if (key !== undefined && !(key.length > 0 && key.length <= MAX_KEY_BYTES && !/[\u0100-\uffff]/.test(key))) {
    throw new InputError(`the key must be 1 to ${MAX_KEY_BYTES} bytes, one a character`);
  }
}

/** The site nearest the middle of the box round them all, which is where a tree's root serves best. */
export function middleSite<Place extends Point>(sites: readonly Place[]): Place {
  const [x, y] = (['x', 'y'] as const).map((axis) => {
    const values = sites.map((site) => site[axis]);
    return (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2;
  });
  const offCentre = (site: Point): number => Math.hypot(site.x - x, site.y - y);
  return sites.reduce((best, site) => (offCentre(site) < offCentre(best) ? site : best));
}

export const ALGORITHMS = ['sf', 'spg', 'sf+spg', 'sf+spg+g', 'tree'] as const satisfies Algorithm[];

export interface ChosenOptions extends SendOptions {
  algorithm: Algorithm;
  flood: FloodLinks;
}

const ADDRESS_BYTES = 6;
const CORNER_COUNT_BYTES = 2;
const CORNER_BYTES = 4;

function envelopeBytes(region: AnyRegion, { returnAddress }: SendOptions): number {
  if ('corners' in region) return ADDRESS_BYTES + CORNER_COUNT_BYTES + CORNER_BYTES * region.corners.length;
  return returnAddress ? ADDRESS_BYTES : 0;
}

/** What to hand to a mote's `send`, with the defaults spelt out. Throws for what this network's motes would. */
export function checkedSend(
  region: AnyRegion,
  text: string,
  options: SendOptions,
  settings: NetworkSettings,
): { payload: string; options: ChosenOptions } {
  const { algorithm = settings.tree ? 'tree' : 'sf+spg+g', flood = 'all', returnAddress, receipt } = options;
  if (algorithm === 'tree' && !settings.tree) {
    throw new InputError('the tree algorithm needs a network with "tree" switched on');
  }
  if (receipt && algorithm !== 'tree') throw new InputError(`a receipt needs the tree algorithm, not ${algorithm}`);
  if ('corners' in region && !settings.polygons) {
    throw new InputError('a polygon needs a network with "polygons" switched on in its settings');
  }
  const payload = textToPayload(text);
  const { maxNeighbours = DEFAULT_NEIGHBOURS } = settings;
  const limit = maxPayloadBytes(maxNeighbours, envelopeBytes(region, options));
  if (payload.length > limit) {
    const beside = limit < maxPayloadBytes(maxNeighbours) && ('corners' in region ? 'polygon' : 'return address');
    throw new InputError(
      `the text is ${payload.length} bytes as UTF-8, and a payload is at most ${limit}` +
        (beside ? ` beside this ${beside}` : ''),
    );
  }
  return {
    payload,
    options: { algorithm, flood, ...(returnAddress && { returnAddress }), ...(receipt && { receipt }) },
  };
}
