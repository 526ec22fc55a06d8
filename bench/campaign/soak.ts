// Traffic that never stops, while some board is always off.
import { DEFAULT_LIFETIME_FRAMES, DEFAULT_SLOW_BEACON_FRAMES, EXPIRY_BEACONS } from '../../firmware/limits';
import type { Region } from '../../firmware/api';
import type { Random } from '../../host-tools/simulation/random';
import { hopsFrom, twoWayLinks } from '../../host-tools/simulation/topology';
import { type AuditedTestbed, type Geocast, nameOf } from './audited-testbed';
import { longer, type Outage } from './tally';

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const TICK_MS = 3000;

// Means, for each mote.
const SEND_EVERY_MS = HOUR_MS;
const OFF_FOR_MS = 30 * MINUTE_MS;

/** A source that refuses is asked again, as an application would. After this long its targets count as missed. */
const PATIENCE_MS = 15 * MINUTE_MS;
/**
 * A target is reachable over motes that run from the send until this long after it. It has stayed up if they also ran
 * for this long before, which is the time that a new board has to join.
 */
const WINDOW_MS = 5 * MINUTE_MS;
/** A step can be taken at the end of one lifetime, and what it parks stays for another. */
const QUEUED_FRAMES = 2.05 * DEFAULT_LIFETIME_FRAMES;
const QUEUE_CHECK_MS = 10 * MINUTE_MS;
const SENDS_AT_REST = 20;

export interface SoakPlan {
  hours: number;
  /** The mean for each mote. A third of the faults are reboots. After the others the board returns, or is replaced. */
  hoursBetweenFaults: number;
}

/** One geocast, from the application's first `send`. */
export interface Attempt {
  geocast: Geocast;
  /** When its source took it, or else when it was first asked to. */
  atMs: number;
  /** Known once the window is over. */
  reachable?: string[];
  stayedUp?: string[];
  missed?: string[];
}

/** The attempts are in order of time. */
export function longestOutage(attempts: Pick<Attempt, 'atMs' | 'stayedUp' | 'missed'>[]): Outage | undefined {
  const open = new Map<string, { sinceMs: number; geocasts: number }>();
  let longest: Outage | undefined;
  for (const { atMs, stayedUp = [], missed = [] } of attempts) {
    for (const id of stayedUp) {
      if (!missed.includes(id)) open.delete(id);
      else {
        const { sinceMs, geocasts } = open.get(id) ?? { sinceMs: atMs, geocasts: 0 };
        open.set(id, { sinceMs, geocasts: geocasts + 1 });
        longest = longer(longest, { geocasts: geocasts + 1, minutes: (atMs - sinceMs) / MINUTE_MS });
      }
    }
  }
  return longest;
}

class Soak {
  readonly attempts: Attempt[] = [];
  private underWay: Attempt[] = [];
  private readonly sentMsByName = new Map<string, number>();
  private readonly bootMsById = new Map<string, number>();
  private readonly links: number[][];

  constructor(
    private readonly audited: AuditedTestbed,
    private readonly random: Random,
    private readonly region: () => Region,
    private readonly faultEveryMs: number,
  ) {
    this.links = twoWayLinks(audited.testbed.medium.topology);
  }

  async tick(isEventful: boolean): Promise<void> {
    const { testbed } = this.audited;
    if (isEventful) for (const { id } of testbed.layout.sites) await this.chanceFor(id);
    for (const attempt of this.underWay) await this.follow(attempt);
    this.underWay = this.underWay.filter(({ reachable }) => !reachable);
    await testbed.advance(TICK_MS);
  }

  /** The first promise: no queue holds anything of a geocast that must be over. */
  checkQueues(): void {
    const { testbed, tally } = this.audited;
    const overMs = testbed.clock.now() - QUEUED_FRAMES * testbed.frameMs;
    const entries = testbed.runningIds().flatMap((id) => this.audited.firmwareOf(id).queue());
    tally.leftInQueues += entries.filter(
      (entry) => (this.sentMsByName.get(nameOf(entry)) ?? -Infinity) < overMs,
    ).length;
  }

  private async chanceFor(id: string): Promise<void> {
    const { audited, random } = this;
    const { testbed } = audited;
    const happensEvery = (meanMs: number): boolean => random() < TICK_MS / meanMs;
    if (!testbed.isRunning(id)) {
      if (happensEvery(OFF_FOR_MS)) await this.start(id, random() < 1 / 2 ? 'reboot' : 'replace');
    } else if (happensEvery(this.faultEveryMs)) {
      await (random() < 1 / 3 ? this.start(id, 'reboot') : testbed.kill(id));
    } else if (happensEvery(SEND_EVERY_MS)) {
      const geocast = audited.prepare({ source: id, region: this.region() });
      const attempt = { geocast, atMs: testbed.clock.now() };
      this.attempts.push(attempt);
      this.underWay.push(attempt);
    }
  }

  private start(id: string, how: 'reboot' | 'replace'): Promise<void> {
    const { testbed } = this.audited;
    this.bootMsById.set(id, testbed.clock.now());
    return testbed[how](id);
  }

  private isUpSince(id: string, sinceMs: number): boolean {
    return this.audited.testbed.isRunning(id) && (this.bootMsById.get(id) ?? -Infinity) <= sinceMs;
  }

  private async follow(attempt: Attempt): Promise<void> {
    const { audited } = this;
    const { geocast } = attempt;
    const nowMs = audited.testbed.clock.now();
    if (nowMs - attempt.atMs >= (geocast.id ? WINDOW_MS : PATIENCE_MS)) {
      attempt.reachable = this.targetsOf(attempt, attempt.atMs);
      attempt.stayedUp = this.targetsOf(attempt, attempt.atMs - WINDOW_MS);
    } else if (!geocast.id && this.isUpSince(geocast.source, attempt.atMs)) {
      const result = await audited.offer(geocast);
      if (!result.ok) return;
      audited.tally.longestWaitMs = Math.max(audited.tally.longestWaitMs, nowMs - attempt.atMs);
      attempt.atMs = nowMs;
      this.sentMsByName.set(nameOf(result), nowMs);
    }
  }

  /** Those in the region that motes which have run since then join to the source, by the medium's links. */
  private targetsOf({ geocast: { source, region }, atMs }: Attempt, sinceMs: number): string[] {
    const { roster, layout } = this.audited.testbed;
    if (!this.isUpSince(source, atMs)) return [];
    const connected = hopsFrom(this.links, roster.indexOf(source), (index) =>
      this.isUpSince(layout.sites[index].id, sinceMs),
    );
    return roster.idsIn(region).filter((id) => id !== source && connected.has(roster.indexOf(id)));
  }
}

/** One run. Boards that are off at its end stay off. */
export async function soak(
  audited: AuditedTestbed,
  random: Random,
  region: () => Region,
  { hours, hoursBetweenFaults }: SoakPlan,
): Promise<Attempt[]> {
  const run = new Soak(audited, random, region, hoursBetweenFaults * HOUR_MS);
  for (let elapsedMs = 0; elapsedMs < hours * HOUR_MS + PATIENCE_MS + WINDOW_MS; elapsedMs += TICK_MS) {
    await run.tick(elapsedMs < hours * HOUR_MS);
    if (elapsedMs % QUEUE_CHECK_MS === 0) run.checkQueues();
  }
  await audited.finishRun();
  const attempts = run.attempts.sort((a, b) => a.atMs - b.atMs);
  for (const attempt of attempts) {
    const { geocast, reachable = [], stayedUp = [] } = attempt;
    attempt.missed = audited.judge(geocast, reachable, stayedUp);
  }
  audited.tally.longestOutage = longer(audited.tally.longestOutage, longestOutage(attempts));
  return attempts;
}

/** The second promise, on a unit disk: once the dead are forgotten, nothing of the day's faults costs a target. */
export async function checkAtRest(audited: AuditedTestbed, random: Random, region: () => Region): Promise<void> {
  const { testbed, tally } = audited;
  await testbed.advance((EXPIRY_BEACONS + 2) * DEFAULT_SLOW_BEACON_FRAMES * testbed.frameMs);
  await testbed.discover();
  const running = testbed.runningIds();
  for (let count = 0; count < SENDS_AT_REST; count++) {
    const report = await testbed.geocast(running[Math.floor(random() * running.length)], region(), 'at rest');
    tally.missedAtRest += report.reachable.filter((id) => !report.delivered.includes(id)).length;
  }
  testbed.deliveries.length = 0;
}
