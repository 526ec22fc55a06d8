import type { NetworkSettings } from '../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES, DEFAULT_SLOW_BEACON_FRAMES } from '../../firmware/limits';
import { type Clock, RealClock } from './clock';
import type { Medium } from './medium';
import { hopsFrom } from './topology';

/** Discovery is over once every mote has said the same this many times, and none has changed its mind for this long. */
export interface DiscoveryPlan {
  steadyBeacons: number;
  quietFrames: number;
  /** Links at the edge of range come and go for ever, so it also ends after this long. */
  maxFrames: number;
}

const MAX_SLOW_INTERVALS = 24;
/** A hop overstates a geocast's age by up to 3 frame times, and a face may be walked out and back. */
const OVERSTATED_FRAMES_PER_HOP = 6;

/** Within a factor of two, the most hops between two connected motes. */
function hopsAcross(links: readonly number[][]): number {
  const seen = new Set<number>();
  let most = 0;
  for (const start of links.keys()) {
    if (seen.has(start)) continue;
    for (const [index, hops] of hopsFrom(links, start)) {
      seen.add(index);
      most = Math.max(most, hops);
    }
  }
  return most;
}

export function discoveryPlan(
  { clock, medium, settings }: { clock: Clock; medium: Medium; settings: NetworkSettings },
  goodLinks: readonly number[][],
): DiscoveryPlan {
  const { faults, topology } = medium;
  const { slowBeaconFrames = DEFAULT_SLOW_BEACON_FRAMES, lifetimeFrames = DEFAULT_LIFETIME_FRAMES } = settings;
  const maxFrames = MAX_SLOW_INTERVALS * slowBeaconFrames;
  const isLossy =
    Boolean(faults.loss || faults.collisions || faults.corrupt || faults.late) ||
    topology.some((reaches) => reaches.some(({ pdr }) => pdr < 1));
  if (clock instanceof RealClock) return { steadyBeacons: isLossy ? 5 : 3, quietFrames: isLossy ? 200 : 80, maxFrames };

  // Virtual time is cheap, so it is spent on being sure, and on putting the last change out of the age rule's reach.
  const overstated = Math.min(lifetimeFrames, goodLinks.length / 4 + OVERSTATED_FRAMES_PER_HOP * hopsAcross(goodLinks));
  const quietFrames = overstated + (isLossy ? 2 * slowBeaconFrames : 200);
  return { steadyBeacons: isLossy ? 8 : 4, quietFrames, maxFrames };
}
