import { DEFAULT_SLOW_BEACON_FRAMES } from '../../../firmware/limits';
import type { MediumFaults } from '../../simulation/medium';
import { seededRandom } from '../../simulation/random';
import type { Traffic } from '../../simulation/report';
import { Testbed } from '../../simulation/testbed';
import { twoWayLinks } from '../../simulation/topology';
import { type Arena, type Errand, type Outcome, runPeer } from '../peers/run-peer';
import { yardstick } from '../peers/yardstick';
import { mean, sum } from '../statistics';
import { OWN, PEERS, YARDSTICK } from './contenders';
import { type Network, type Scene, type Stage, stageOf } from './scene';

/** One network under one condition, with or without the backbone. The peers run in the trial without it. */
export interface Trial {
  scene: Scene;
  faults: MediumFaults;
  backbone: boolean;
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
const SLOWING_BEACONS = 2;
const COUNTED_BEACONS = 4;
const MS_PER_MINUTE = 60_000;
const SILENCE: Traffic = { frames: 0, bytes: 0 };

interface Task extends Errand {
  targets: Set<number>;
}

function tasksOf(testbed: Testbed, { geocasts }: Stage, payloadBytes: number): Task[] {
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

async function scoreOwn(testbed: Testbed, stage: Stage, tasks: Task[], trial: Trial): Promise<Score[]> {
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
  for (const { name, options } of OWN.filter(({ backbone }) => backbone === trial.backbone)) {
    const outcomes: Outcome[] = [];
    for (const { source, region } of stage.geocasts) {
      const report = await testbed.geocast(source, region, 'x'.repeat(trial.payloadBytes), options);
      const delivered = report.delivered.map((id) => testbed.roster.indexOf(id));
      outcomes.push({ ...report, delivered, remembered: report.leftInQueues });
    }
    scores.push({ ...total(name, tasks, outcomes, statuses.length), neighbours, beaconsPerMinute, discovery });
  }
  return scores;
}

function arenaOf({ medium, frameMs }: Testbed, { layout: { sites }, range, minPdr }: Network): Arena {
  const goodLinks = twoWayLinks(medium.topology, minPdr);
  const lengths = goodLinks.flatMap((links, from) =>
    links.map((to) => Math.hypot(sites[to].x - sites[from].x, sites[to].y - sites[from].y)),
  );
  const longest = lengths.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  return { sites, topology: medium.topology, goodLinks, range: range ?? longest, faults: medium.faults, frameMs };
}

function scorePeers(arena: Arena, tasks: Task[], seed: number): Score[] {
  const motes = arena.sites.length;
  const scores = PEERS.map(({ name, peer }): Score => {
    const outcomes = tasks.map((task, index) => runPeer(peer, arena, task, seededRandom(seed, index)));
    const upkeep = peer.usesNeighbours
      ? { neighbours: mean(arena.goodLinks.map(({ length }) => length)) }
      : { neighbours: 0, beaconsPerMinute: SILENCE, discovery: SILENCE };
    return { ...total(name, tasks, outcomes, motes), ...upkeep };
  });
  const ideal = tasks.map((task) => yardstick(arena, task));
  return [...scores, { ...total(YARDSTICK, tasks, ideal, motes), remembered: NaN, neighbours: NaN }];
}

export async function runTrial(trial: Trial): Promise<Score[]> {
  const { faults, backbone } = trial;
  const stage = stageOf(trial.scene, trial.seed, trial.index, trial.geocasts);
  const seed = Math.floor(seededRandom(trial.seed, trial.index)() * 2 ** 32);
  const testbed = await Testbed.start({ ...stage.network, faults, backbone, seed });
  try {
    const tasks = tasksOf(testbed, stage, trial.payloadBytes);
    const own = await scoreOwn(testbed, stage, tasks, trial);
    return backbone ? own : [...own, ...scorePeers(arenaOf(testbed, stage.network), tasks, seed)];
  } finally {
    await testbed.close();
  }
}
