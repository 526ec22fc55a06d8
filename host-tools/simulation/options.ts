import type { Site } from '../formats/layout/types';
import type { NetworkDescription } from '../formats/network';
import type { TraceEvent } from '../formats/trace/events';
import type { MoteKind } from './motes';
import type { Random } from './random';
import {
  diskPropagation,
  linkedBy,
  measured,
  oneWayCut,
  relink,
  shadowedPropagation,
  type Topology,
  withoutLinks,
} from './topology';

export interface TestbedOptions extends NetworkDescription {
  /** In place of `range` or `links`. */
  topology?: Topology;
  /** Default `virtualMotes()`. */
  kind?: MoteKind | ((site: Site) => MoteKind);
  /** Whether what an application throws ends the run with an error. It is in `errors` either way. */
  failOnAppError?: boolean;
  onTrace?: (event: TraceEvent) => void;
  /** Whether the packets of beacons are traced also while no data is on the air. */
  traceAllBeacons?: boolean;
}

/** Who hears whom, and how that changes when a site has moved. Only links that follow from a range can. */
export function linksOf(
  options: TestbedOptions,
  random: Random,
): { topology: Topology; onMove?(sites: readonly Site[], index: number): void } {
  const { layout, range = 0, links, shadowingDb, oneWay } = options;
  const propagation = shadowingDb ? shadowedPropagation(range, shadowingDb, random) : diskPropagation(range);
  const isCut = oneWay ? oneWayCut(oneWay, random) : undefined;
  const fixed = options.topology ?? (links && measured(layout.sites, links));
  const whole = fixed ?? linkedBy(layout.sites, propagation);
  const topology = isCut ? withoutLinks(whole, isCut) : whole;
  if (fixed) return { topology };
  return { topology, onMove: (sites, index) => relink(topology, sites, index, propagation, isCut) };
}

export function topologyOf(options: TestbedOptions, random: Random): Topology {
  return linksOf(options, random).topology;
}
