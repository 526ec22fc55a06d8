import type { MediumFaults } from '../../simulation/medium';
import type { Traffic } from '../../simulation/report';
import { type Estimate, estimate, mean, ratio } from '../statistics';
import { runJobs, type WorkOptions } from '../workers';
import { breakEvenRate } from './break-even';
import { BASELINE, chooseContenders, type Contender, isOwn, type NetworkKind } from './contenders';
import { motesOf, type Scene } from './scene';
import { type Score, type Trial, runTrial } from './trial';

export type Condition = Pick<MediumFaults, 'loss' | 'collisions'>;

export interface ComparisonOptions extends WorkOptions {
  scenes: Scene[];
  conditions: Condition[];
  /** Their keys. Default: all but the parts of SF+SPG+G. */
  contenders?: readonly string[];
  /** How many networks of each scene are discovered. Default: from 20 small ones down to 4 large ones. */
  networks?: number;
  /** On each network. */
  geocasts: number;
  payloadBytes: number;
  seed: number;
}

/** One contender in one scene and condition. Figures are for one geocast, and margins are between networks. */
export interface ComparisonRow {
  scene: string;
  motes: number;
  loss: number;
  collisions: boolean;
  contender: string;
  geocasts: number;
  /** The share of connected targets that were reached. */
  delivery: Estimate;
  /** With retries and acks, without beacons. */
  frames: Estimate;
  bytes: Estimate;
  /** As shares of classic flooding's. */
  frameShare: Estimate;
  byteShare: Estimate;
  latencyMs: Estimate;
  /** The state of one mote: its neighbour records, and the entries that each geocast leaves in it. */
  neighbours: number;
  remembered: number;
  /** The whole network's beacons: until discovery ends, and then for each minute. NaN where they are not modelled. */
  discoveryFrames: number;
  beaconFramesPerMinute: number;
  beaconBytesPerMinute: number;
  /** The geocasts a minute above which it sends less than classic flooding, beacons included. Infinity if never. */
  breakEvenByFrames: number;
  breakEvenByBytes: number;
}

const NETWORKS = { least: 4, most: 20, motesInAll: 5000 };

type Figures = Omit<ComparisonRow, 'scene' | 'motes' | 'loss' | 'collisions' | 'contender'>;

/** Both lists have a score for each network, in the same order. */
function figuresOf(scores: Score[], baseline: Score[], geocasts: number): Figures {
  const column = (name: keyof Traffic | 'reached' | 'targets' | 'latencyMs' | 'timed', of = scores): number[] =>
    of.map((score) => score[name]);
  const each = (part: keyof Traffic, of = scores): Estimate =>
    estimate(column(part, of).map((value) => value / geocasts));
  const beacons = (part: keyof Traffic): number => mean(scores.map((score) => score.beaconsPerMinute?.[part] ?? NaN));
  const delivery = (of = scores): Estimate => ratio(column('reached', of), column('targets', of));

  const breakEven = (part: keyof Traffic): number =>
    breakEvenRate(
      beacons(part),
      each(part, baseline).mean - each(part).mean,
      delivery(baseline).mean - delivery().mean,
    );

  return {
    geocasts: geocasts * scores.length,
    delivery: delivery(),
    frames: each('frames'),
    bytes: each('bytes'),
    frameShare: ratio(column('frames'), column('frames', baseline)),
    byteShare: ratio(column('bytes'), column('bytes', baseline)),
    latencyMs: ratio(column('latencyMs'), column('timed')),
    neighbours: mean(scores.map((score) => score.neighbours)),
    remembered: mean(scores.map((score) => score.remembered)) / geocasts,
    discoveryFrames: mean(scores.map((score) => score.discovery?.frames ?? NaN)),
    beaconFramesPerMinute: beacons('frames'),
    beaconBytesPerMinute: beacons('bytes'),
    breakEvenByFrames: breakEven('frames'),
    breakEvenByBytes: breakEven('bytes'),
  };
}

/** Discovery takes most of the time, and its cost goes with the motes. */
function defaultNetworks(scene: Scene): number {
  return Math.min(NETWORKS.most, Math.max(NETWORKS.least, Math.round(NETWORKS.motesInAll / motesOf(scene))));
}

/** A lossy network takes longer to settle, and a dense one has more to hear. */
function weigh({ scene, faults, kind }: Trial): number {
  if (!kind) return motesOf(scene);
  return motesOf(scene) * ('shape' in scene ? scene.shape.density : 1) * (faults.loss || faults.collisions ? 2 : 1);
}

const kindOf = (contender: Contender): NetworkKind | undefined => (isOwn(contender) ? contender.network : undefined);

/** The firmware and its peers, on the same networks and with the same geocasts. */
export async function runComparison(options: ComparisonOptions): Promise<ComparisonRow[]> {
  const { networks, geocasts, payloadBytes, seed } = options;
  const contenders = chooseContenders(options.contenders);
  const groups = [...new Set(contenders.map(kindOf))].map((kind) => ({
    kind,
    contenders: contenders.filter((contender) => kindOf(contender) === kind).map(({ key }) => key),
  }));
  const cases = options.scenes.flatMap((scene) => options.conditions.map((faults) => ({ scene, faults })));
  const trials = cases.flatMap((one) =>
    Array.from({ length: networks ?? defaultNetworks(one.scene) }, (_, index) => index).flatMap((index) =>
      groups.map((group): Trial => ({ ...one, ...group, seed, index, geocasts, payloadBytes })),
    ),
  );
  const results = await runJobs(
    { run: runTrial, module: 'host-tools/experiments/compare/trial' },
    trials,
    weigh,
    options,
  );

  return cases.flatMap(({ scene, faults }) => {
    const scores = results
      .filter((_, index) => trials[index].scene === scene && trials[index].faults === faults)
      .flat();
    const scoresOf = (name: string): Score[] => scores.filter(({ contender }) => contender === name);
    return contenders.map(({ name: contender }) => ({
      scene: scene.name,
      motes: motesOf(scene),
      loss: faults.loss ?? 0,
      collisions: faults.collisions ?? false,
      contender,
      ...figuresOf(scoresOf(contender), scoresOf(BASELINE.name), geocasts),
    }));
  });
}
