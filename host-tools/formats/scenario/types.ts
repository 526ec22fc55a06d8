import type { AnyRegion, SendOptions } from '../../../firmware/api';
import type { Site } from '../layout/types';
import type { MediumFaults, NetworkDescription } from '../network';

export const SCENARIO_VERSION = 1;

/** Every geocast must also have no duplicate, and reach no mote outside its region. */
export interface Expectation {
  /** Exactly these motes get it. */
  delivered?: string[];
  /** The share of the reachable motes that must get it. Default 1, unless `delivered` is given. */
  share?: number;
  /** Data frames, retries and acks. */
  maxFrames?: number;
  /** What the receipt must say. In any case one must come, and it must not be wrong. */
  complete?: boolean;
}

export interface SendStep extends SendOptions {
  type: 'send';
  name?: string;
  from: string;
  region: AnyRegion;
  text: string;
  /** How many random motes die and reboot while it is under way. */
  kill?: number;
  reboot?: number;
  expect?: Expectation;
}

export type Step =
  | SendStep
  | { type: 'kill' | 'reboot' | 'replace' | 'partition'; motes: string[] }
  | { type: 'move'; to: Site[] }
  | { type: 'faults'; faults: MediumFaults }
  | { type: 'wait'; frames: number }
  | { type: 'discover' };

/** A network, and what happens in it once its motes have found their neighbours. */
export interface Scenario<Network = NetworkDescription> {
  name: string;
  network: Network;
  /** The motes that the boards play. Default: see `castOf`. */
  boards?: string[];
  steps: Step[];
}
