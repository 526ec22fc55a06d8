import type { Site } from '../formats/layout/types';
import type { NetworkDescription } from '../formats/network';
import type { TraceEvent } from '../formats/trace/events';
import type { MoteKind } from './motes';
import type { Random } from './random';
import { measured, shadowed, type Topology, unitDisk, withOneWayLinks } from './topology';

export interface TestbedOptions extends NetworkDescription {
  /** In place of `range` or `links`. */
  topology?: Topology;
  /** Default `virtualMotes()`. */
  kind?: MoteKind | ((site: Site) => MoteKind);
  onTrace?: (event: TraceEvent) => void;
}

export function topologyOf(options: TestbedOptions, random: Random): Topology {
  const { layout, range = 0, links, shadowingDb, oneWay } = options;
  const byRange = (): Topology =>
    shadowingDb ? shadowed(layout.sites, range, shadowingDb, random) : unitDisk(layout.sites, range);
  const topology = options.topology ?? (links ? measured(layout.sites, links) : byRange());
  return oneWay ? withOneWayLinks(topology, oneWay, random) : topology;
}
