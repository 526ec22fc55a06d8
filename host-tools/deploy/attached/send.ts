import type { AnyRegion, SendOptions, SendResult } from '../../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES } from '../../../firmware/limits';
import { InputError } from '../../errors';
import { checkedSend } from '../../formats/network';
import { anyRegionFrom, type RegionFlags } from '../../formats/region';
import { readTestbedFile } from '../../formats/testbed-file/read';
import { isAttached, type TestbedMote } from '../../formats/testbed-file/types';
import type { Trace, TraceEvent } from '../../formats/trace/events';
import { traceHeader } from '../../formats/trace/writer';
import type { GeocastReport } from '../../simulation/report';
import { findMote } from '../ports/locate';
import { onOneCable } from './boards';
import { LiveTestbed, type Statuses } from './live-testbed';
import { Observation } from './observation';
import { sendWhenReady } from './ready';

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

/** Waits until the geocast is over as far as the host can tell, and gives the motes' state then. */
async function untilOver(
  live: LiveTestbed,
  seen: Observation,
  deadlineMs: number,
  { receipt: wantsReceipt, onWarning }: DeployedSendOptions,
): Promise<Statuses> {
  const { source, startMs } = seen;
  const before = await live.status(source).catch(() => undefined);
  const hasWayOut = !before || before.neighbours.some(({ linked }) => linked) || seen.of('frame').length > 0;
  if (!hasWayOut && !wantsReceipt) return live.statuses();

  const { frameMs = 0, settings } = before ?? live.boards.get(findMote(live.file, source))?.found ?? {};
  const endMs = Math.min(deadlineMs, startMs + (live.settings.lifetimeFrames ?? DEFAULT_LIFETIME_FRAMES) * frameMs);
  const lastFrameMs = (): number => seen.of('frame').at(-1)?.atMs ?? startMs;
  const hasAll = (): boolean => (wantsReceipt ? seen.of('receipt').length > 0 : seen.hasAttachedDeliveries());
  let hasToldOfWait = false;
  for (let askedMs = startMs; ;) {
    await live.sleep(CHECK_MS);
    const quietMs = (hasAll() ? QUIET_FRAMES_ONCE_DELIVERED : QUIET_FRAMES) * frameMs;
    if (live.now() - Math.max(askedMs, lastFrameMs()) < quietMs && live.now() < endMs) continue;
    askedMs = live.now();
    const statuses = await live.statuses();
    // The source sets itself a time limit for the receipt, unless a restart makes it forget.
    const awaitsReceipt = wantsReceipt && !hasAll() && statuses.get(source)?.settings?.boot === settings?.boot;
    const unseenMs = hasAll() ? 0 : (live.file.motes.length - statuses.size) * UNSEEN_FRAMES_PER_MOTE * frameMs;
    const isQuiet = lastFrameMs() + unseenMs < askedMs && seen.entriesIn(statuses).every(({ parked }) => parked);
    if ((isQuiet && !awaitsReceipt) || live.now() >= endMs) return statuses;
    if (hasToldOfWait || (unseenMs === 0 && !awaitsReceipt)) continue;
    hasToldOfWait = true;
    const seconds = Math.ceil((Math.min(endMs, lastFrameMs() + unseenMs) - live.now()) / 1000);
    const what = awaitsReceipt ? 'for the receipt' : `${seconds} s for motes that the host cannot see`;
    if (awaitsReceipt || seconds > 0) onWarning?.(`waiting ${what}; --timeout sets a limit`);
  }
}

async function follow(
  live: LiveTestbed,
  { name }: TestbedMote,
  region: AnyRegion,
  text: string,
  options: DeployedSendOptions,
): Promise<{ report: GeocastReport; events: TraceEvent[] }> {
  const { decisions = false, timeoutMs = Infinity, onWarning } = options;
  const seen = new Observation(live, name, live.roster.idsIn(region));
  await live.watch({ onTrace: (event) => seen.events.push(event), onWarning, decisions });

  const askedMs = live.now();
  let hasWaited = false;
  const chosen = checkedSend(region, text, options, live.settings).options;
  const send = (): Promise<SendResult> => {
    seen.begin();
    return live.send(name, region, text, options);
  };
  const result = await sendWhenReady(live, name, send, {
    needsTree: chosen.algorithm === 'tree',
    deadlineMs: askedMs + timeoutMs,
    onWait(what) {
      hasWaited = true;
      onWarning?.(`waiting for ${what}; --timeout sets a limit`);
    },
  });
  seen.id = result.ok ? result : undefined;
  const statuses = await (result.ok ? untilOver(live, seen, askedMs + timeoutMs, options) : live.statuses());
  const waitedMs = hasWaited ? Math.round(seen.startMs - askedMs) : undefined;
  const report = seen.report(chosen, statuses, result.ok ? undefined : result.reason);
  return {
    report: { ...report, waitedMs },
    events: seen.events,
  };
}

/** Geocasts over the real radios, and gathers what the attached motes see of it. */
export async function sendOnTestbed(
  path: string,
  from: string,
  regionOptions: RegionFlags,
  text: string,
  options: DeployedSendOptions = {},
): Promise<{ report: GeocastReport; trace: Trace }> {
  const { port } = options;
  const whole = readTestbedFile(path);
  const { name } = findMote(whole, from);
  const region = anyRegionFrom(regionOptions, whole.settings.origin);
  checkedSend(region, text, options, whole.settings);
  const file = port === undefined ? whole : await onOneCable(whole, port);
  const source = findMote(file, name);
  if (!isAttached(source)) {
    const cause = port ? `mote ${file.motes.find(isAttached)?.name} is on ${port}` : `it has no "port" in ${path}`;
    throw new InputError(`mote ${name} cannot send: ${cause}`);
  }
  const live = await LiveTestbed.open(file);
  try {
    const { report, events } = await follow(live, source, region, text, options);
    return { report, trace: { header: traceHeader(live.layout), events } };
  } finally {
    await live.close();
  }
}
