import { breakEvenRate } from '../compare/break-even';
import { BASELINE } from '../compare/contenders';
import { type Estimate, estimate, type Interval, mean, ratio, shareReached, sum } from '../statistics';
import type { GeocastRow, MoteRow } from './rows';

type Traffic = 'frames' | 'bytes' | 'sendingMs' | 'sendingUah' | 'durationMs' | 'beacons' | 'beaconBytes';
/** What the boards and their twin both tell of one geocast by one contender. */
export type Measurement = Pick<GeocastRow, 'geocast' | 'contender' | 'targets' | 'reached' | 'latencyMs' | Traffic>;

/** For one geocast. Intervals are between geocasts. */
export interface Figures {
  contender: string;
  on: 'boards' | 'twin';
  geocasts: number;
  delivery: Interval;
  frames: Estimate;
  /** Of classic flooding's. */
  frameShare: Estimate;
  bytes: Estimate;
  latencyMs: Estimate;
  /** Of all radios together. */
  sendingMs: Estimate;
  sendingUah: Estimate;
  /** The whole network's. Flooding needs none. */
  beaconFramesPerMinute: number;
  beaconBytesPerMinute: number;
  breakEvenByFrames: number;
}

/** One radio, over all the time that it was watched. */
export interface MoteEnergy {
  id: number;
  sendingMs: number;
  listeningMs: number;
  chargeMah: number;
  meanMa: number;
}

const MS_PER_MINUTE = 60_000;

/** `all` has each geocast once for each contender. */
export function figuresOf(all: readonly Measurement[], contender: string, on: Figures['on']): Figures {
  type Name = Exclude<keyof Measurement, 'contender'>;
  const inOrder = all.toSorted((a, b) => a.geocast - b.geocast);
  const column = (name: Name, of = contender): number[] =>
    inOrder.filter((row) => row.contender === of).map((row) => row[name]);
  const deliveryOf = (of: string): Interval => shareReached(column('reached', of), column('targets', of));
  // Beacons go on whichever contender is sending.
  const total = (name: Name): number => sum(all.map((row) => row[name]));
  const perMinute = (name: Name): number =>
    contender === BASELINE.key ? 0 : (total(name) * MS_PER_MINUTE) / total('durationMs');
  return {
    contender,
    on,
    geocasts: column('frames').length,
    delivery: deliveryOf(contender),
    frames: estimate(column('frames')),
    frameShare: ratio(column('frames'), column('frames', BASELINE.key)),
    bytes: estimate(column('bytes')),
    latencyMs: estimate(column('latencyMs')),
    sendingMs: estimate(column('sendingMs')),
    sendingUah: estimate(column('sendingUah')),
    beaconFramesPerMinute: perMinute('beacons'),
    beaconBytesPerMinute: perMinute('beaconBytes'),
    breakEvenByFrames: breakEvenRate(
      perMinute('beacons'),
      mean(column('frames', BASELINE.key)) - mean(column('frames')),
      deliveryOf(BASELINE.key).mean - deliveryOf(contender).mean,
    ),
  };
}

export function energyByMote(rows: readonly MoteRow[]): MoteEnergy[] {
  return [...new Set(rows.map(({ id }) => id))].map((id) => {
    const own = rows.filter((row) => row.id === id);
    const [sendingMs, listeningMs, chargeMah] = (['sendingMs', 'listeningMs', 'chargeMah'] as const).map((name) =>
      sum(own.map((row) => row[name])),
    );
    return {
      id,
      sendingMs,
      listeningMs,
      chargeMah,
      meanMa: (60 * MS_PER_MINUTE * chargeMah) / (sendingMs + listeningMs),
    };
  });
}
