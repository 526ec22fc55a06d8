import type { GeocastId, Region, SendOptions } from '../../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES } from '../../../firmware/limits';
import { regionFrom } from '../../formats/region';
import type { BoardStatus } from '../../formats/console/status';
import { InputError } from '../../errors';
import { findMote } from '../ports/locate';
import { readTestbedFile } from '../../formats/testbed-file/read';
import { isAttached, type TestbedMote } from '../../formats/testbed-file/types';
import { type GeocastReport, tallyArrivals } from '../../simulation/report';
import { checkedPayload } from '../../formats/text';
import type { Trace, TraceEvent } from '../../formats/trace/events';
import { traceHeader } from '../../formats/trace/writer';
import { onOneCable } from './boards';
import { LiveTestbed } from './live-testbed';
import { faultsOf } from './status';

export interface DeployedSendOptions extends SendOptions {
  /** Whether the trace should hold the motes' decisions. */
  decisions?: boolean;
  /** Report after this long at the latest. Default: the geocast's lifetime. */
  timeoutMs?: number;
  /** The source is on this port, whatever the file says, and no other mote is asked. */
  port?: string;
  onWarning?(text: string): void;
}

/** The motes are left alone until the geocast has been quiet for this long. */
const QUIET_FRAMES = 30;
const QUIET_FRAMES_ONCE_DELIVERED = 5;
/** A mote that the host cannot see may hold the geocast for this long before it passes it on. */
const UNSEEN_FRAMES_PER_MOTE = 100;
const CHECK_MS = 100;

type Statuses = Map<string, BoardStatus>;

async function statusesOf(live: LiveTestbed): Promise<Statuses> {
  const statuses: Statuses = new Map();
  await Promise.allSettled([...live.boards].map(async ([{ name }, board]) => statuses.set(name, await board.status())));
  return statuses;
}

function entriesOf(statuses: Statuses, id: GeocastId | undefined): BoardStatus['queue'] {
  const entries = [...statuses.values()].flatMap(({ queue }) => queue);
  return entries.filter(({ source, serial }) => source === id?.source && serial === id?.serial);
}

function whyMissed(live: LiveTestbed, mote: TestbedMote, status: BoardStatus | undefined, refusal?: string): string {
  if (!isAttached(mote)) return 'it is not attached, so the host cannot tell whether it got it';
  if (!status) return `its console did not answer: ${live.boards.get(mote)?.problem?.message}`;
  if (refusal) return `the source refused to send: ${refusal}`;
  if (status.faults.start ?? status.faults.radio) return faultsOf(status).join('; ');
  if (!status.position) return 'it has no GPS fix';
  if (!status.neighbours.some(({ linked }) => linked)) return 'it has no link that is good both ways';
  return 'no copy reached it; "geocast status" shows the links and the refusals on the way';
}

/** The host does not know who hears whom, so every attached mote in the region counts as reachable. */
async function follow(
  live: LiveTestbed,
  source: TestbedMote,
  region: Region,
  text: string,
  options: DeployedSendOptions,
): Promise<{ report: GeocastReport; events: TraceEvent[] }> {
  const { algorithm = 'sf+spg+g', flood = 'all', decisions = false, timeoutMs = Infinity, onWarning } = options;
  const inRegion = live.roster.idsIn(region);
  const reachable = inRegion.filter((id) => isAttached(findMote(live.file, id)));
  const events: TraceEvent[] = [];
  await live.watch({ onTrace: (event) => events.push(event), onWarning, decisions });

  const startMs = live.now();
  const beaconsBefore = { ...live.beacons };
  const result = await live.send(source.name, region, text, { algorithm, flood });
  const id = result.ok ? result : undefined;
  const name = `${source.name}#${id?.serial}`;
  const ofGeocast = <Type extends 'frame' | 'delivery' | 'send'>(type: Type): (TraceEvent & { type: Type })[] =>
    events.filter((event): event is TraceEvent & { type: Type } => event.type === type && event.geocast === name);

  const frameMs = live.boards.get(source)?.found?.frameMs ?? 0;
  const endMs = startMs + Math.min(timeoutMs, (live.settings.lifetimeFrames ?? DEFAULT_LIFETIME_FRAMES) * frameMs);
  const lastFrameMs = (): number => ofGeocast('frame').at(-1)?.atMs ?? startMs;
  const hasAll = (): boolean =>
    reachable.every((mote) => ofGeocast('delivery').some((delivery) => delivery.mote === mote));
  let statuses: Statuses | undefined;
  const hasWayOut = async (): Promise<boolean> => {
    const status = await live.status(source.name).catch(() => undefined);
    return !status || status.neighbours.some(({ linked }) => linked) || ofGeocast('frame').length > 0;
  };
  let hasToldOfWait = false;
  for (let isOver = !id || !(await hasWayOut()), askedMs = startMs; !isOver;) {
    await live.sleep(CHECK_MS);
    const quietMs = (hasAll() ? QUIET_FRAMES_ONCE_DELIVERED : QUIET_FRAMES) * frameMs;
    if (live.now() - Math.max(askedMs, lastFrameMs()) < quietMs && live.now() < endMs) continue;
    askedMs = live.now();
    statuses = await statusesOf(live);
    const unseenMs = hasAll() ? 0 : (live.file.motes.length - statuses.size) * UNSEEN_FRAMES_PER_MOTE * frameMs;
    const isQuiet = lastFrameMs() + unseenMs < askedMs && entriesOf(statuses, id).every(({ parked }) => parked);
    isOver = isQuiet || live.now() >= endMs;
    if (isOver || unseenMs === 0 || hasToldOfWait) continue;
    hasToldOfWait = true;
    const seconds = Math.ceil((Math.min(endMs, lastFrameMs() + unseenMs) - live.now()) / 1000);
    if (seconds > 0) onWarning?.(`waiting ${seconds} s for motes that the host cannot see; --timeout sets a limit`);
  }
  const final = statuses ?? (await statusesOf(live));

  const sentMs = ofGeocast('send')[0]?.atMs ?? startMs;
  const arrivals = ofGeocast('delivery').map((event) => ({ ...event, atMs: Math.max(0, event.atMs - sentMs) }));
  const frames = events.flatMap((event) => {
    return id && event.type === 'frame' && event.atMs >= startMs && (event.geocast ?? name) === name ? event.bytes : [];
  });
  const refused = result.ok ? undefined : result.reason;
  const order = live.file.motes.map((mote) => mote.name);
  const report: GeocastReport = {
    source: source.name,
    algorithm,
    flood,
    ...(refused && { refused }),
    inRegion,
    reachable,
    ...tallyArrivals(arrivals, order, inRegion, (mote) =>
      whyMissed(live, findMote(live.file, mote), final.get(mote), refused),
    ),
    frames: frames.length,
    bytes: frames.reduce((sum, bytes) => sum + bytes, 0),
    beacons: { frames: live.beacons.frames - beaconsBefore.frames, bytes: live.beacons.bytes - beaconsBefore.bytes },
    leftInQueues: entriesOf(final, id).length,
  };
  return { report, events };
}

/** Geocasts over the real radios, and gathers what the attached motes see of it. */
export async function sendOnTestbed(
  path: string,
  from: string,
  regionOptions: { circle?: string; rect?: string },
  text: string,
  options: DeployedSendOptions = {},
): Promise<{ report: GeocastReport; trace: Trace }> {
  const whole = readTestbedFile(path);
  const file = options.port === undefined ? whole : await onOneCable(whole, options.port);
  const source = findMote(file, from);
  if (!isAttached(source)) throw new InputError(`mote ${source.name} cannot send: it has no "port" in ${path}`);
  const region = regionFrom(regionOptions, file.settings.origin);
  checkedPayload(text, file.settings);
  const live = await LiveTestbed.open(file);
  try {
    const { report, events } = await follow(live, source, region, text, options);
    return { report, trace: { header: traceHeader(live.layout), events } };
  } finally {
    await live.close();
  }
}
