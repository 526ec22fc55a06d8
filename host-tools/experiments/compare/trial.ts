import { DEFAULT_SLOW_BEACON_FRAMES } from '../../../firmware/limits';
import type { MediumFaults } from '../../simulation/medium';
import type { TestbedOptions } from '../../simulation/options';
import { seededRandom } from '../../simulation/random';
import type { Traffic } from '../../simulation/report';
import { Testbed } from '../../simulation/testbed';
import { twoWayLinks } from '../../simulation/topology';
import { type Arena, type Errand, type Outcome, runPeer } from '../peers/run-peer';
import { yardstick } from '../peers/yardstick';
import { mean, sum } from '../statistics';
import { type Contender, CONTENDERS, isOwn, type NetworkKind, type OwnContender } from './contenders';
import { type Network, type Scene, type Stage, stageOf } from './scene';

/** One network under one condition. */
export interface Trial {
  scene: Scene;
  faults: MediumFaults;
  /** How the firmware is started. Absent from the trial of the peers, which need none. */
  kind?: NetworkKind;
  /** The keys of those that run in this trial. */
  contenders: string[];
  seed: number;
  index: number;
  geocasts: number;
  payloadBytes: number;
}

/** One contender's totals over a trial's geocasts. */
export interface Score extends Traffic {
  contender: string;
  /** The motes in the regions that are connected to their sources, and how many of those were reached. */
  targets: number;
  reached: number;
  /** Summed over the `timed` geocasts that reached a mote other than the source. */
  latencyMs: number;
  timed: number;
  /** Entries that outlast their geocast, for each mote. */
  remembered: number;
  /** The mean size of a neighbour table. */
  neighbours: number;
  /** The whole network's, when nothing changes. Absent for a peer that needs beacons, since those are not modelled. */
  beaconsPerMinute?: Traffic;
  discovery?: Traffic;
}

// In slow beacon intervals: how long beacons get to slow down after discovery, and for how long they are counted.
export const SLOWING_BEACONS = 2;
const COUNTED_BEACONS = 4;
const MS_PER_MINUTE = 60_000;
const SILENCE: Traffic = { frames: 0, bytes: 0 };

interface Task extends Errand {
  targets: Set<number>;
}

export function tasksOf(testbed: Testbed, geocasts: Stage['geocasts'], payloadBytes: number): Task[] {
  const indexOf = (id: string): number => testbed.roster.indexOf(id);
  return geocasts.map(({ source, region }) => {
    const inRegion = testbed.roster.idsIn(region);
    const connected = testbed.hopsFrom(source);
    return {
      source: indexOf(source),
      regionCentre: { x: (region.x1 + region.x2) / 2, y: (region.y1 + region.y2) / 2 },
      inRegion: new Set(inRegion.map(indexOf)),
      targets: new Set(inRegion.filter((id) => connected.has(id)).map(indexOf)),
      payloadBytes,
    };
  });
}

function total(contender: string, tasks: Task[], outcomes: Outcome[], motes: number): Omit<Score, 'neighbours'> {
  const each = (value: (outcome: Outcome, task: Task) => number): number =>
    sum(outcomes.map((outcome, index) => value(outcome, tasks[index])));
  return {
    contender,
    frames: each(({ frames }) => frames),
    bytes: each(({ bytes }) => bytes),
    targets: each((_, { targets }) => targets.size),
    reached: each(({ delivered }, { targets }) => delivered.filter((mote) => targets.has(mote)).length),
    latencyMs: each(({ latencyMs }) => latencyMs),
    timed: each(({ delivered }, { source }) => Number(delivered.some((mote) => mote !== source))),
    remembered: each(({ remembered }) => remembered) / motes,
  };
}

async function scoreOwn(contenders: OwnContender[], testbed: Testbed, stage: Stage, tasks: Task[]): Promise<Score[]> {
  const slowBeaconMs = (testbed.settings.slowBeaconFrames ?? DEFAULT_SLOW_BEACON_FRAMES) * testbed.frameMs;
  await testbed.discover();
  const discovery = testbed.traffic.beacons;
  await testbed.advance(SLOWING_BEACONS * slowBeaconMs);
  const before = testbed.traffic.beacons;
  await testbed.advance(COUNTED_BEACONS * slowBeaconMs);
  const perMinute = (part: keyof Traffic): number =>
    ((testbed.traffic.beacons[part] - before[part]) * MS_PER_MINUTE) / (COUNTED_BEACONS * slowBeaconMs);
  const beaconsPerMinute = { frames: perMinute('frames'), bytes: perMinute('bytes') };
  const statuses = await Promise.all(testbed.runningIds().map((id) => testbed.status(id)));
  const neighbours = mean(statuses.map((status) => status.neighbours.length));

  const scores: Score[] = [];
  for (const { name, options } of contenders) {
    const outcomes: Outcome[] = [];
    for (const [index, { source, region }] of stage.geocasts.entries()) {
      const report = await testbed.geocast(source, region, 'x'.repeat(tasks[index].payloadBytes), options);
      const delivered = report.delivered.map((id) => testbed.roster.indexOf(id));
      outcomes.push({ ...report, delivered, remembered: report.leftInQueues });
    }
    scores.push({ ...total(name, tasks, outcomes, statuses.length), neighbours, beaconsPerMinute, discovery });
  }
  return scores;
}

export function arenaOf({ medium, frameMs }: Testbed, { layout: { sites }, range, minPdr }: Network): Arena {
  const goodLinks = twoWayLinks(medium.topology, minPdr);
  const lengths = goodLinks.flatMap((links, from) =>
    links.map((to) => Math.hypot(sites[to].x - sites[from].x, sites[to].y - sites[from].y)),
  );
  const longest = lengths.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  return { sites, topology: medium.topology, goodLinks, range: range ?? longest, faults: medium.faults, frameMs };
}

function scorePeer(contender: Contender, arena: Arena, tasks: Task[], seed: number): Score {
  const motes = arena.sites.length;
  if (!('peer' in contender)) {
    const ideal = tasks.map((task) => yardstick(arena, task));
    return { ...total(contender.name, tasks, ideal, motes), remembered: NaN, neighbours: NaN };
  }
  const { name, peer } = contender;
  const outcomes = tasks.map((task, index) => runPeer(peer, arena, task, seededRandom(seed, index)));
  const upkeep = peer.usesNeighbours
    ? { neighbours: mean(arena.goodLinks.map(({ length }) => length)) }
    : { neighbours: 0, beaconsPerMinute: SILENCE, discovery: SILENCE };
  return { ...total(name, tasks, outcomes, motes), ...upkeep };
}

/** A testbed file's own parts give way to the contender's, but its tree keeps its root. */
function withParts(network: Network, kind: NetworkKind | undefined): TestbedOptions {
  if (kind === 'tree') return { ...network, tree: true };
  return { ...network, settings: { ...network.settings, tree: undefined }, backbone: kind === 'backbone' };
}

export async function runTrial(trial: Trial): Promise<Score[]> {
  const { faults, kind } = trial;
  const contenders = CONTENDERS.filter(({ key }) => trial.contenders.includes(key));
  const stage = stageOf(trial.scene, trial.seed, trial.index, trial.geocasts);
  const seed = Math.floor(seededRandom(trial.seed, trial.index)() * 2 ** 32);
  const testbed = await Testbed.start({ ...withParts(stage.network, kind), faults, seed });
  try {
    const tasks = tasksOf(testbed, stage.geocasts, trial.payloadBytes);
    if (kind) return await scoreOwn(contenders.filter(isOwn), testbed, stage, tasks);
    const arena = arenaOf(testbed, stage.network);
    return contenders.map((contender) => scorePeer(contender, arena, tasks, seed));
  } finally {
    await testbed.close();
  }
}
