import type { Counters, Delivery, NetworkSettings, Region, SendOptions, SendResult } from '../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES } from '../../firmware/limits';
import { InputError } from '../errors';
import type { Roster } from '../formats/layout/roster';
import type { Layout } from '../formats/layout/types';
import type { Clock } from './clock';
import type { MoteStatus } from './motes';
import { type Random, sample } from './random';
import { type GeocastReport, tallyArrivals, type Traffic } from './report';
import { checkedPayload } from '../formats/text';

export interface GeocastOptions extends SendOptions {
  /** How many random motes, other than the source, die and reboot while the geocast is under way. */
  kill?: number;
  reboot?: number;
  /** Default true. False reports as soon as all that is left in the queues is parked. */
  waitForParked?: boolean;
}

/** What following a geocast needs of a `Testbed`. */
interface GeocastHost {
  readonly layout: Layout;
  readonly settings: NetworkSettings;
  readonly roster: Roster;
  readonly clock: Clock;
  readonly random: Random;
  readonly frameMs: number;
  readonly deliveries: (Delivery & { mote: string; atMs: number })[];
  readonly traffic: { data: Traffic; beacons: Traffic };
  readonly lastAgeFrames: number;
  advance(durationMs: number): Promise<void>;
  send(from: string, region: Region, text: string, options: SendOptions): Promise<SendResult>;
  settle(options: { waitForParked?: boolean }): Promise<number>;
  status(id: string): Promise<MoteStatus>;
  isRunning(id: string): boolean;
  runningIds(): string[];
  hopsFrom(id: string): Map<string, number>;
  kill(id: string): Promise<void>;
  reboot(id: string): Promise<void>;
}

/** Faults fall within about the time that a geocast takes to reach its farthest target. */
const FAULT_FRAMES_PER_HOP = 2;
/** A geocast's last try can come a few per cent before its lifetime ends. */
const NEARLY_EXPIRED = 0.9;

const since = (before: Traffic, after: Traffic): Traffic => ({
  frames: after.frames - before.frames,
  bytes: after.bytes - before.bytes,
});

/** Throws for a geocast that cannot be run. It lets a caller find that out before a long discovery. */
export function checkGeocast(
  testbed: GeocastHost,
  from: string,
  region: Region,
  text: string,
  options: GeocastOptions,
): void {
  testbed.roster.indexOf(from);
  testbed.roster.idsIn(region);
  checkedPayload(text, testbed.settings);
  const victims = (options.kill ?? 0) + (options.reboot ?? 0);
  const others = testbed.runningIds().filter((id) => id !== from).length;
  if (victims > others) {
    throw new InputError(`${victims} motes cannot be killed or rebooted: there are ${others} besides the source`);
  }
}

async function strike(testbed: GeocastHost, victims: string[], kills: number, hops: number): Promise<void> {
  const windowMs = (hops + 1) * FAULT_FRAMES_PER_HOP * testbed.frameMs;
  const plan = victims.map((id, index) => ({ id, dies: index < kills, atMs: testbed.random() * windowMs }));
  let elapsedMs = 0;
  for (const { id, dies, atMs } of plan.sort((a, b) => a.atMs - b.atMs)) {
    await testbed.advance(atMs - elapsedMs);
    elapsedMs = atMs;
    await (dies ? testbed.kill(id) : testbed.reboot(id));
  }
}

function explainByCounters(counters: Counters, linked: number): string | undefined {
  if (linked === 0) return 'it has no link that is good both ways';
  if (counters.refusedChanged) return 'its links changed while the geocast was under way, so it refused it';
  if (counters.refusedFull) return 'its send queue was full';
  if (counters.refusedOld) return 'the geocast was past its lifetime when it arrived';
  if (counters.refusedStray) return 'it and a neighbour disagreed about the link between them';
  return undefined;
}

function whyNoCopyCame({ lastAgeFrames, settings: { lifetimeFrames = DEFAULT_LIFETIME_FRAMES } }: GeocastHost): string {
  return lastAgeFrames >= NEARLY_EXPIRED * lifetimeFrames
    ? `no copy reached it within the geocast's lifetime of ${lifetimeFrames} frame times`
    : 'no copy reached it: the geocast was lost or refused on the way';
}

/** Follows one geocast from its source's `send` until the queues are empty. */
export async function runGeocast(
  testbed: GeocastHost,
  from: string,
  region: Region,
  text: string,
  options: GeocastOptions,
): Promise<GeocastReport> {
  const { algorithm = 'sf+spg+g', flood = 'all', kill = 0, reboot = 0 } = options;
  checkGeocast(testbed, from, region, text, options);
  const inRegion = testbed.roster.idsIn(region);
  const others = testbed.runningIds().filter((id) => id !== from);
  const victims = sample(others, kill + reboot, testbed.random);
  const [killed, rebooted] = [victims.slice(0, kill), victims.slice(kill)];
  const before = { traffic: testbed.traffic, deliveries: testbed.deliveries.length, atMs: testbed.clock.now() };

  const result = await testbed.send(from, region, text, { algorithm, flood });
  if (victims.length > 0) {
    const hops = testbed.hopsFrom(from);
    await strike(testbed, victims, kill, Math.max(0, ...inRegion.map((id) => hops.get(id) ?? 0)));
  }
  const leftInQueues = await testbed.settle(options);

  const arrivals = testbed.deliveries
    .slice(before.deliveries)
    .filter(({ source, serial }) => result.ok && source === result.source && serial === result.serial)
    .map(({ mote, atMs, maybeRepeat }) => ({ mote, atMs: atMs - before.atMs, maybeRepeat }));
  const connected = testbed.hopsFrom(from);

  async function whyMissed(id: string): Promise<string> {
    if (!testbed.isRunning(id)) return killed.includes(id) ? 'it was killed' : 'it is switched off';
    if (!connected.has(id)) return 'it is not connected to the source';
    if (!result.ok) return `the source refused to send: ${result.reason}`;
    if (rebooted.includes(id)) return 'it rebooted, and a mote refuses geocasts that are older than its boot';
    const { counters, neighbours } = await testbed.status(id);
    return explainByCounters(counters, neighbours.filter((peer) => peer.linked).length) ?? whyNoCopyCame(testbed);
  }
  const reached = new Set(arrivals.map(({ mote }) => mote));
  const reasons = new Map<string, string>();
  for (const id of inRegion) if (!reached.has(id)) reasons.set(id, await whyMissed(id));

  const order = testbed.layout.sites.map((site) => site.id);
  return {
    source: from,
    algorithm,
    flood,
    ...(!result.ok && { refused: result.reason }),
    inRegion,
    reachable: inRegion.filter((id) => connected.has(id)),
    ...tallyArrivals(arrivals, order, inRegion, (id) => reasons.get(id) as string),
    ...since(before.traffic.data, testbed.traffic.data),
    beacons: since(before.traffic.beacons, testbed.traffic.beacons),
    leftInQueues,
    ...(kill > 0 && { killed }),
    ...(reboot > 0 && { rebooted }),
  };
}
