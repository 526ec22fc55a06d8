import type { LatLon, Mote } from '../api';
import { project } from './projection';

/** A receiver that stands still wanders less than this, but for short spells. */
export const MOVE_METRES = 25;
/** Receivers send one to three fixes a second. */
export const FIXES_TO_MOVE = 20;

/**
 * Returns a function to be given a receiver's fixes. The mote takes the first, and then holds still until
 * `FIXES_TO_MOVE` in a row lie more than `MOVE_METRES` away, because every move makes it refuse the geocasts that are
 * under way. The function gives how many such fixes have come. The mote's settings must have an `origin`.
 */
export function followGps(mote: Mote): (fix: LatLon) => number {
  let farFixes = 0;
  return (fix) => {
    const point = project(mote.settings.origin as LatLon, fix);
    const latched = mote.position();
    if (latched) {
      const east = point.x - latched.x;
      const north = point.y - latched.y;
      farFixes = east * east + north * north > MOVE_METRES * MOVE_METRES ? farFixes + 1 : 0;
    }
    if (!latched || farFixes >= FIXES_TO_MOVE) {
      farFixes = 0;
      try {
        mote.moveTo(point);
      } catch {
        // A fix outside the network's coordinate range is as good as none.
      }
    }
    return farFixes;
  };
}
