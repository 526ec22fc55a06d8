import type { AnyRegion, GeocastId, NetworkSettings, SendOptions, SendResult } from '../../firmware/api';
import { DEFAULT_SLOW_BEACON_FRAMES } from '../../firmware/limits';
import { InputError } from '../errors';
import { checkedSend, type ChosenOptions } from '../formats/network';
import type { Roster } from '../formats/layout/roster';
import type { Layout } from '../formats/layout/types';
import type { Clock } from './clock';
import { radioUse } from './energy';
import type { Medium } from './medium';
import { whyMissed } from './missed';
import type { MoteLog } from './mote-log';
import type { MoteSlot } from './mote-slot';
import { type Random, sample } from './random';
import { type GeocastReport, tallyArrivals, tallyErrors, type Traffic } from './report';
import { POLL_FRAMES } from './waits';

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
  readonly medium: Medium;
  readonly random: Random;
  readonly frameMs: number;
  readonly traffic: { data: Traffic; beacons: Traffic };
  readonly lastAgeFrames: number;
  advance(durationMs: number): Promise<void>;
  send(from: string, region: AnyRegion, text: string, options: SendOptions): Promise<SendResult>;
  settle(options: { waitForParked?: boolean }): Promise<number>;
  runningIds(): string[];
  hopsFrom(id: string): Map<string, number>;
  kill(id: string): Promise<void>;
  reboot(id: string): Promise<void>;
}

/** What a `Testbed` shows to no other caller. */
interface Internals {
  slots: readonly MoteSlot[];
  log: MoteLog;
  beforeSend(): Promise<void>;
}

/** Faults fall within about the time that a geocast takes to reach its farthest target. */
const FAULT_FRAMES_PER_HOP = 2;
/** A source that is not ready after this many slow beacon intervals is reported as having refused. */
const PATIENCE_SLOW_INTERVALS = 2;

const since = (before: Traffic, after: Traffic): Traffic => ({
  frames: after.frames - before.frames,
  bytes: after.bytes - before.bytes,
});
const tenths = (ms: number): number => Math.round(ms * 10) / 10;

/** Throws for a geocast that cannot be run. It lets a caller find that out before a long discovery. */
export function checkGeocast(
  testbed: GeocastHost,
  from: string,
  region: AnyRegion,
  text: string,
  options: GeocastOptions,
): ChosenOptions {
  testbed.roster.indexOf(from);
  testbed.roster.idsIn(region);
  const chosen = checkedSend(region, text, options, testbed.settings).options;
  const victims = (options.kill ?? 0) + (options.reboot ?? 0);
  const others = testbed.runningIds().filter((id) => id !== from).length;
  if (victims > others) {
    throw new InputError(`${victims} motes cannot be killed or rebooted: there are ${others} besides the source`);
  }
  return chosen;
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

/** Gives the function that tells what has been sent since, and what that and listening have cost. */
function startMeters(
  testbed: GeocastHost,
  slots: readonly MoteSlot[],
): () => Pick<GeocastReport, 'frames' | 'bytes' | 'beacons' | 'energy'> {
  const { traffic, medium, layout } = testbed;
  const before = slots.map(({ poweredMs }, index) => ({ poweredMs, airtimeMs: medium.airtimeMs(index) }));
  return () => ({
    ...since(traffic.data, testbed.traffic.data),
    beacons: since(traffic.beacons, testbed.traffic.beacons),
    energy: Object.fromEntries(
      slots.map(({ currents, poweredMs }, index) => [
        layout.sites[index].id,
        radioUse(currents, medium.airtimeMs(index) - before[index].airtimeMs, poweredMs - before[index].poweredMs),
      ]),
    ),
  });
}

interface Start {
  result: SendResult;
  sentMs: number;
  waitedMs?: number;
  readMeters: ReturnType<typeof startMeters>;
  /** How long the log's lists were. */
  logged: { deliveries: number; receipts: number };
}

/** A mote that has just started or moved refuses for a while: at first it has no neighbours, then it is not ready. */
async function sendWhenReady(
  testbed: GeocastHost,
  { slots, log, beforeSend }: Internals,
  from: string,
  send: () => Promise<SendResult>,
): Promise<Start> {
  const { clock, frameMs, settings } = testbed;
  const askedMs = clock.now();
  const patienceMs = PATIENCE_SLOW_INTERVALS * (settings.slowBeaconFrames ?? DEFAULT_SLOW_BEACON_FRAMES) * frameMs;
  for (let hasWaited = false; ; hasWaited = true) {
    await beforeSend();
    const sentMs = clock.now();
    const readMeters = startMeters(testbed, slots);
    const logged = { deliveries: log.deliveries.length, receipts: log.receipts.length };
    const result = await send();
    const reason = !result.ok && result.reason;
    const isEarly = reason === 'not-ready' || (reason === 'no-neighbours' && testbed.hopsFrom(from).size > 1);
    if (!isEarly || sentMs - askedMs >= patienceMs) {
      return { result, sentMs, readMeters, logged, ...(hasWaited && { waitedMs: tenths(sentMs - askedMs) }) };
    }
    await testbed.advance(POLL_FRAMES * frameMs);
  }
}

function aboutApplications(
  { sites }: Layout,
  { slots, log }: Internals,
): Pick<GeocastReport, 'errors' | 'prints' | 'resources'> {
  const { errors, prints } = log.takeUnreported();
  const resources = slots.flatMap(({ resources: used }, index) => (used ? [[sites[index].id, used] as const] : []));
  return {
    ...(errors.length > 0 && { errors: tallyErrors(errors) }),
    ...(prints.length > 0 && { prints }),
    ...(resources.length > 0 && { resources: Object.fromEntries(resources) }),
  };
}

/** Follows one geocast from its source's `send` until the queues are empty. */
export async function runGeocast(
  testbed: GeocastHost,
  internals: Internals,
  from: string,
  region: AnyRegion,
  text: string,
  options: GeocastOptions,
): Promise<GeocastReport> {
  const { roster, settings } = testbed;
  const { slots, log } = internals;
  const { kill = 0, reboot = 0 } = options;
  const chosen = checkGeocast(testbed, from, region, text, options);
  const others = testbed.runningIds().filter((id) => id !== from);
  const victims = sample(others, kill + reboot, testbed.random);
  const [killed, rebooted] = [victims.slice(0, kill), victims.slice(kill)];

  const send = (): Promise<SendResult> => testbed.send(from, region, text, chosen);
  const { result, sentMs, waitedMs, readMeters, logged } = await sendWhenReady(testbed, internals, from, send);
  const inRegion = roster.idsIn(region);
  if (victims.length > 0) {
    const hops = testbed.hopsFrom(from);
    await strike(testbed, victims, kill, Math.max(0, ...inRegion.map((id) => hops.get(id) ?? 0)));
  }
  const leftInQueues = await testbed.settle(options);

  const sent = result.ok ? result : undefined;
  const refused = result.ok ? undefined : result.reason;
  const isOurs = ({ source, serial }: GeocastId): boolean => source === sent?.source && serial === sent.serial;
  const arrivals = log.deliveries
    .slice(logged.deliveries)
    .filter(isOurs)
    .map(({ mote, atMs, maybeRepeat }) => ({ mote, atMs: atMs - sentMs, maybeRepeat }));
  const receipt = log.receipts.slice(logged.receipts).find(isOurs);
  const connected = testbed.hopsFrom(from);
  const reached = new Set(arrivals.map(({ mote }) => mote));
  const claiming = new Set(roster.idsClaiming(region));
  const reasons = new Map<string, string>();
  for (const id of inRegion.filter((each) => !reached.has(each))) {
    const miss = {
      status: await slots[roster.indexOf(id)].mote?.status(),
      wasKilled: killed.includes(id),
      wasRebooted: rebooted.includes(id),
      isConnected: connected.has(id),
      believesOutside: !claiming.has(id),
    };
    reasons.set(id, whyMissed({ ...miss, refused, lastAgeFrames: testbed.lastAgeFrames }, settings));
  }

  const order = testbed.layout.sites.map((site) => site.id);
  const { energy, ...traffic } = readMeters();
  return {
    source: from,
    algorithm: chosen.algorithm,
    flood: chosen.flood,
    ...(refused && { refused }),
    ...(waitedMs !== undefined && { waitedMs }),
    inRegion,
    reachable: inRegion.filter((id) => connected.has(id)),
    ...tallyArrivals(arrivals, order, inRegion, (id) => reasons.get(id) as string),
    ...traffic,
    leftInQueues,
    ...(kill > 0 && { killed }),
    ...(reboot > 0 && { rebooted }),
    ...(chosen.receipt && {
      receipt: receipt
        ? { delivered: receipt.delivered, complete: receipt.complete, latencyMs: tenths(receipt.atMs - sentMs) }
        : null,
    }),
    ...aboutApplications(testbed.layout, internals),
    energy,
  };
}
