// The two tables of a batch. Their fields are their columns, in order. An unknown number is NaN, and an empty cell.
import { z } from 'zod';

const number = z.string().min(1).transform(Number).pipe(z.number());
const perhaps = z.union([z.literal('').transform(() => NaN), number]);
const count = z
  .string()
  .regex(/^\d+(\.0+)?$/)
  .transform(Number);
const trial = { geocast: count, contender: z.string() };

/** One geocast by one contender. */
export const GEOCAST_ROW = z.object({
  ...trial,
  time: z.string(),
  source: z.string(),
  x1: number,
  y1: number,
  x2: number,
  y2: number,
  /** The attached motes in the region, other than the source. */
  targets: count,
  reached: count,
  /** Further copies that reached an application unflagged. */
  duplicates: count,
  /** Until the last target that was reached. */
  latencyMs: perhaps,
  frames: count,
  bytes: count,
  /** What those frames took of all radios together: time, and charge in microampere-hours. */
  sendingMs: number,
  sendingUah: number,
  /** How long the boards were watched, and the beacons that they sent meanwhile. */
  durationMs: number,
  beacons: count,
  beaconBytes: count,
  /** Why the source would not send it. */
  refused: z.string(),
});
export type GeocastRow = z.infer<typeof GEOCAST_ROW>;

/** One mote's part in that. Its radio's times and charge include beacons. */
export const MOTE_ROW = z.object({
  ...trial,
  id: count,
  mote: z.string(),
  target: z.stringbool(),
  latencyMs: perhaps,
  frames: count,
  sendingMs: number,
  listeningMs: number,
  chargeMah: number,
});
export type MoteRow = z.infer<typeof MOTE_ROW>;

export interface TrialRows {
  row: GeocastRow;
  moteRows: MoteRow[];
}
