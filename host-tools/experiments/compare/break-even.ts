/** Frames that are saved by leaving targets out are no saving. */
const DELIVERY_TOLERANCE = 0.01;

/**
 * The geocasts a minute above which a contender sends less than classic flooding, beacons included: Infinity if never,
 * and NaN if it has no beacons. `saving` is for one geocast, and `deliveryShortfall` is a share of the targets.
 */
export function breakEvenRate(beaconsPerMinute: number, saving: number, deliveryShortfall: number): number {
  if (!(beaconsPerMinute > 0)) return NaN;
  return saving > 0 && deliveryShortfall <= DELIVERY_TOLERANCE ? beaconsPerMinute / saving : Infinity;
}
