import type { Point } from '../../firmware/api';
import { MOVE_METRES } from '../../firmware/position/gps';
import { DEFAULT_LIFETIME_FRAMES, DEFAULT_SLOW_BEACON_FRAMES, EXPIRY_BEACONS } from '../../firmware/limits';
import { seededRandom } from '../../host-tools/simulation/random';
import {
  FIELD_RANGE_METRES,
  HUNDRED_MOTES,
  randomField,
  randomGeocast,
} from '../../host-tools/simulation/random-field';
import { Testbed } from '../../host-tools/simulation/testbed';
import { virtualMotes } from '../../host-tools/simulation/virtual-mote';

export interface Setting {
  frameMs: number;
  tree?: boolean;
  /** The share of the motes that walk, and how fast. */
  walking?: number;
  metresPerSecond?: number;
  positionError?: number;
}

/** Sums over geocasts. A target is in the region and connected to the source, both at the start and at the end. */
export interface Tally {
  targets: number;
  reached: number;
  /** Of the targets: those that believe that they are in the region. */
  claiming: number;
  geocasts: number;
  refused: number;
}

/** For each geocast, including any wait until its source takes it. */
const WINDOW_FRAMES = DEFAULT_LIFETIME_FRAMES / 4;
const TICK_FRAMES = 10;

interface Walker extends Point {
  id: string;
  goal: Point;
  nextStepMs: number;
}

/** Random waypoints, in the steps in which a mote with GPS takes note of a move. Gives what lets time pass. */
function startWalking(
  testbed: Testbed,
  { walking = 0, metresPerSecond = 0 }: Setting,
  seed: number,
): () => Promise<void> {
  const random = seededRandom(seed, 2);
  const side = HUNDRED_MOTES.fieldSide * FIELD_RANGE_METRES;
  const anywhere = (): Point => ({ x: random() * side, y: random() * side });
  const stepMs = (1000 * MOVE_METRES) / metresPerSecond;
  const { sites } = testbed.layout;
  const walkers: Walker[] = sites.slice(0, Math.round(walking * sites.length)).map((site) => {
    return { ...site, goal: anywhere(), nextStepMs: testbed.clock.now() + random() * stepMs };
  });
  return async () => {
    await testbed.advance(TICK_FRAMES * testbed.frameMs);
    for (const walker of walkers) {
      for (; walker.nextStepMs <= testbed.clock.now(); walker.nextStepMs += stepMs) {
        const left = (): number => Math.hypot(walker.goal.x - walker.x, walker.goal.y - walker.y);
        while (left() < MOVE_METRES) walker.goal = anywhere();
        const share = MOVE_METRES / left();
        walker.x += share * (walker.goal.x - walker.x);
        walker.y += share * (walker.goal.y - walker.y);
        await testbed.move(walker.id, walker);
      }
    }
  };
}

/** Until the tables hold as many stale links as they ever will: walkers have left their neighbours, or those expire. */
function warmUpFrames({ frameMs, metresPerSecond }: Setting): number {
  if (!metresPerSecond) return 0;
  const leavingFrames = (1000 * 2 * FIELD_RANGE_METRES) / metresPerSecond / frameMs;
  return Math.min(leavingFrames, EXPIRY_BEACONS * DEFAULT_SLOW_BEACON_FRAMES);
}

/** On one random field. What its source never takes counts as not delivered. */
export async function measureField(setting: Setting, seed: number, geocasts: number): Promise<Tally> {
  const { frameMs, tree, positionError } = setting;
  const random = seededRandom(seed, 1);
  const { layout, range } = randomField(HUNDRED_MOTES, random);
  const testbed = await Testbed.start({ layout, range, seed, tree, positionError, kind: virtualMotes({ frameMs }) });
  await testbed.discover();
  const tick = startWalking(testbed, setting, seed);
  for (let frames = 0; frames < warmUpFrames(setting); frames += TICK_FRAMES) await tick();

  const tally = { targets: 0, reached: 0, claiming: 0, geocasts, refused: 0 };
  for (let count = 0; count < geocasts; count++) {
    const { source, region } = randomGeocast(layout, HUNDRED_MOTES, random);
    const targetsNow = (): string[] => {
      const connected = testbed.hopsFrom(source);
      return testbed.roster.idsIn(region).filter((id) => id !== source && connected.has(id));
    };
    const atStart = targetsNow();
    const text = String(count);
    let isSent = false;
    for (let frames = 0; frames < WINDOW_FRAMES; frames += TICK_FRAMES) {
      if (!isSent && frames < WINDOW_FRAMES / 2) isSent = (await testbed.send(source, region, text)).ok;
      await tick();
    }
    const targets = targetsNow().filter((id) => atStart.includes(id));
    const reached = testbed.deliveries.filter(({ payload }) => payload === text).map(({ mote }) => mote);
    tally.targets += targets.length;
    tally.reached += targets.filter((id) => reached.includes(id)).length;
    tally.claiming += testbed.roster.idsClaiming(region).filter((id) => targets.includes(id)).length;
    if (!isSent && targets.length > 0) tally.refused++;
  }
  await testbed.close();
  return tally;
}
