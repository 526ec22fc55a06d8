// The tree's timers and thresholds. Times are in ticks unless their names say otherwise.

/** A rank is a depth plus one, so that 0 can mean "detached". */
export const ROOT_RANK = 1;
export const MAX_RANK = 4096;
/** Within an epoch a mote goes at most this many hops deeper than it has been. */
export const MAX_SINKING = 3;

/** A link's loss is the mean over about this many beacons. */
export const LOSS_BEACONS = 48;
/** Loss is counted in beacons missed for every this many heard, so a link that loses nothing costs its square. */
export const LOSS_SCALE = 4;
export const HOP_COST = 16;
/** Scales the neighbour table's own cost of a link to less than 1. */
export const TIE_BREAK = 1e-11;
export const MAX_COST = 0xffff;
/** A fail-over is costly, so a message gets the usual tries times its link's transmissions, up to this factor. */
export const MAX_PATIENCE = 3;
/** A beacon may be lost, so news keeps them fast for this many more, for each transmission above one. */
export const NEWS_REPEATS = 3;
/** The same until a ticket is confirmed: an orphan must be heard before its dead parent's hole closes. */
export const TICKET_REPEATS = 12;
/** In one beacon. */
export const MAX_CONFIRMED = 8;
/** For this many slow beacon intervals after it had to choose, a mote changes parent for a small gain. */
export const CHOOSING_BEACONS = 2;
export const SMALL_GAIN = 12;
/** After that the gain must be a share of its cost, and this times the square of its patience: weak links are noisy. */
export const LARGE_GAIN = 64;
export const LARGE_GAIN_SHARE = 0.5;

/** In slow beacon intervals from a lost child's last beacon: its orphans may take 11 to notice, and must then join. */
export const SILENT_HOLE_BEACONS = 13;
/** In slow beacon intervals, after a child has both detached and lost its link. */
export const DETACHED_HOLE_BEACONS = 3;
