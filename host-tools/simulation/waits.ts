// How a testbed tells that its motes have found each other, and that their queues are empty.
import type { NetworkSettings } from '../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES, DEFAULT_SLOW_BEACON_FRAMES, EXPIRY_BEACONS } from '../../firmware/limits';
import type { Roster } from '../formats/layout/roster';
import { type Clock, RealClock } from './clock';
import { discoveryPlan } from './discovery-plan';
import type { Medium } from './medium';
import type { MoteSlot } from './mote-slot';
import type { MoteStatus } from './motes';
import type { Watcher } from './watcher';

export const POLL_FRAMES = 40;

export interface Watched {
  testbed: {
    readonly clock: Clock;
    readonly medium: Medium;
    readonly settings: NetworkSettings;
    readonly roster: Roster;
    readonly frameMs: number;
    advance(durationMs: number): Promise<void>;
  };
  slots: readonly MoteSlot[];
  watcher: Watcher;
}

export async function untilDiscovered({ testbed, slots, watcher }: Watched, goodLinks: number[][]): Promise<void> {
  const { clock, frameMs, roster } = testbed;
  const { steadyBeacons, quietFrames, maxFrames } = discoveryPlan(testbed, goodLinks);
  const deadlineMs = clock.now() + maxFrames * frameMs;
  const isSteady = (number: number, index: number): boolean =>
    !slots[index].mote || watcher.steadyBeacons(number) >= steadyBeacons;
  const isSettled = (): boolean =>
    clock.now() - watcher.lastChangeMs >= quietFrames * frameMs && roster.numbers.every(isSteady);
  while (!isSettled() && clock.now() < deadlineMs) await testbed.advance(POLL_FRAMES * frameMs);
}

async function hasLinkOutOfRange({ testbed: { medium, roster }, slots }: Watched): Promise<boolean> {
  for (const [index, { mote }] of slots.entries()) {
    for (const { id, linked } of (await mote?.status())?.neighbours ?? []) {
      const reaches = linked && medium.topology[roster.numbers.indexOf(id)];
      if (reaches && !reaches.some(({ to }) => to === index)) return true;
    }
  }
  return false;
}

/** After a move the network is quiet long before old neighbours expire. In real time that is too long to wait for. */
export async function untilOldLinksExpire(watched: Watched): Promise<void> {
  const { testbed } = watched;
  if (testbed.clock instanceof RealClock) return;
  const intervalMs = (testbed.settings.slowBeaconFrames ?? DEFAULT_SLOW_BEACON_FRAMES) * testbed.frameMs;
  for (let waited = 0; waited < 2 * EXPIRY_BEACONS && (await hasLinkOutOfRange(watched)); waited++) {
    await testbed.advance(intervalMs);
  }
}

async function queuedEntries({ testbed, slots, watcher: { involved } }: Watched): Promise<MoteStatus['queue']> {
  const asked = slots.filter((_, index) => involved.has(testbed.roster.numbers[index]));
  const statuses = await Promise.all(asked.map(({ mote }) => mote?.status()));
  const entries = statuses.flatMap((status) => status?.queue ?? []);
  if (entries.length === 0) involved.clear();
  return entries;
}

/** Gives how many entries are left. */
export async function untilQueuesEmpty(watched: Watched, waitForParked: boolean): Promise<number> {
  const { testbed, watcher } = watched;
  const { clock, frameMs, settings } = testbed;
  const pollMs = POLL_FRAMES * frameMs;
  // A step can be taken as late as one lifetime, and what it parks stays for another.
  const lifetimeMs = (settings.lifetimeFrames ?? DEFAULT_LIFETIME_FRAMES) * frameMs;
  const deadlineMs = clock.now() + 2.05 * lifetimeMs + pollMs;
  for (let waitMs = pollMs; ;) {
    await testbed.advance(waitMs);
    const isLate = clock.now() >= deadlineMs;
    if (!isLate && clock.now() - watcher.lastDataMs < pollMs) continue;
    const queued = await queuedEntries(watched);
    const allParked = queued.every((entry) => entry.parked);
    if (isLate || queued.length === 0 || (allParked && !waitForParked)) return queued.length;
    waitMs = allParked ? Math.max(pollMs, lifetimeMs / 20) : pollMs;
  }
}
