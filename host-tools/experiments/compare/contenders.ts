import type { Algorithm, SendOptions } from '../../../firmware/api';
import { classicFlooding } from '../peers/classic-flooding';
import { geoBroadcast } from '../peers/geobroadcast';
import { managedFlooding } from '../peers/managed-flooding';
import type { Peer } from '../peers/peer';

/** The firmware is started afresh for each of these, since a part changes its beacons. */
export type NetworkKind = 'plain' | 'backbone' | 'tree';

interface Named {
  /** What `--contenders` takes. */
  key: string;
  /** What tables call it. */
  name: string;
}

export type OwnContender = Named & { network: NetworkKind; options: SendOptions };
export type PeerContender = Named & { peer: Peer };
export type Contender = OwnContender | PeerContender | Named;

/** The contender whose frames the others' are a share of. It takes part in every comparison. */
export const BASELINE: PeerContender = { key: 'flooding', name: 'classic flooding', peer: classicFlooding(1) };
export const YARDSTICK: Contender = { key: 'yardstick', name: 'yardstick (no loss)' };

const ALL_LINKS: SendOptions = { algorithm: 'sf+spg+g' };
const PLANAR: SendOptions = { algorithm: 'sf+spg+g', flood: 'planar' };
/** What SF+SPG+G is built from. They are simulated only when they are named. */
const PARTIAL_ALGORITHMS: readonly Algorithm[] = ['sf+spg', 'spg', 'sf'];

export const CONTENDERS: readonly Contender[] = [
  { key: 'tree', name: 'tree', network: 'tree', options: { algorithm: 'tree' } },
  { key: 'sf+spg+g', name: 'geocast', network: 'plain', options: ALL_LINKS },
  { key: 'planar', name: 'geocast, planar flood', network: 'plain', options: PLANAR },
  { key: 'backbone', name: 'geocast, backbone', network: 'backbone', options: ALL_LINKS },
  { key: 'backbone-planar', name: 'geocast, backbone, planar', network: 'backbone', options: PLANAR },
  ...PARTIAL_ALGORITHMS.map((key): Contender => ({ key, name: key, network: 'plain', options: { algorithm: key } })),
  BASELINE,
  { key: 'flooding-3', name: 'classic flooding, 3 copies', peer: classicFlooding(3) },
  { key: 'managed', name: 'managed flooding', peer: managedFlooding },
  { key: 'greedy', name: 'greedy, then flooding', peer: geoBroadcast },
  YARDSTICK,
];

export const isOwn = (contender: Contender): contender is OwnContender => 'network' in contender;

/** In the order of the tables, and with the baseline. */
export function chooseContenders(keys?: readonly string[]): Contender[] {
  return CONTENDERS.filter(
    ({ key }) => key === BASELINE.key || (keys?.includes(key) ?? !PARTIAL_ALGORITHMS.includes(key as Algorithm)),
  );
}
