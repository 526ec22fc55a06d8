import { CLOCK_TOLERANCE, WINDOW_BUNDLES } from '../limits';
import type { Context } from '../context';
import { BUNDLE_BITS } from './frame';
import type { Records } from '../neighbours/records';

/** Tells a neighbour's new frames from late ones, and its new bundles from repeats. */
export interface Freshness {
  /** Takes an authentic frame. The offset creeps up to follow drift, and a prompt frame pulls it back. */
  noteFrame(slot: number, clock: number): void;
  /**
   * Moves the window up to a bundle number, and returns that bundle's bit. A sender never retries a bundle that has
   * left the window, so a number outside it is always a newer one.
   */
  windowBit(slot: number, bundleNumber: number): number;
}

const WINDOW_BITS = 0x3fffffff;

export function createFreshness(context: Context, records: Records): Freshness {
  return {
    noteFrame(slot, clock) {
      const crept = records.clockOffsets[slot] + (clock - records.lastClocks[slot]) / CLOCK_TOLERANCE;
      records.clockOffsets[slot] = Math.min(crept, context.now - clock);
      records.lastClocks[slot] = clock;
      records.peers[slot].isSuspect = 0;
    },
    windowBit(slot, bundleNumber) {
      const behind = (records.windowTops[slot] - bundleNumber) & BUNDLE_BITS;
      if (behind < WINDOW_BUNDLES) return 1 << behind;
      const ahead = -behind & BUNDLE_BITS;
      records.windows[slot] = ahead < WINDOW_BUNDLES ? (records.windows[slot] << ahead) & WINDOW_BITS : 0;
      records.windowTops[slot] = bundleNumber;
      return 1;
    },
  };
}
