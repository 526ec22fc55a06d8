import type { Point } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { TracedQueueEntry } from '../../formats/trace/events';
import { type Network, networkAt } from './network';
import { countUpTo, type EventIndex, type EventOf, type Hop, lastEventOf, type Recording, type Run } from './recording';
import { holds } from './regions';

/**
 * One stop of a geocast's replay. Stop 0 is the send, stop n lasts from the n-th frame until the next one goes out,
 * and the stop after the last frame is the end.
 */
export interface Moment {
  run: Run;
  stop: number;
  upTo: EventIndex;
  sinceSendMs: number;
  frame?: EventOf<'frame'>;
  network: Network;
  hops: Hop[];
  /** The messages of `frame`. */
  currentHops: Hop[];
  mates: Hop[];
  anchors: Site[];
  reached: Site[];
  waiting: Site[];
  missed: Site[];
  /** Those of `waiting` that report nothing, as the motes of a live testbed that are not attached. */
  silent: Site[];
  receipt?: EventOf<'receipt'>;
}

const knownTargets = new WeakMap<EventOf<'send'>, Set<Site>>();

export function endStop(run: Run): number {
  return run.frames.length + 1;
}

/** The first stop that shows this event. */
export function stopOf(run: Run, index: EventIndex): number {
  const stop = countUpTo(run.frames, index, (frame) => frame);
  return index > upToStop(run, stop) ? endStop(run) : stop;
}

function upToStop(run: Run, stop: number): EventIndex {
  if (stop < run.frames.length) return run.frames[stop] - 1;
  return stop === run.frames.length ? (run.frames.at(-1) ?? run.last) : run.last;
}

export function positionAt(recording: Recording, site: Site, upTo: EventIndex): Point {
  return lastEventOf(recording, site.id, upTo, 'move') ?? site;
}

/** The motes in the region. */
export function targetsOf(recording: Recording, { send, first }: Run): ReadonlySet<Site> {
  if (!send) return new Set();
  let targets = knownTargets.get(send);
  if (!targets) {
    const listed = send.inRegion && new Set(send.inRegion);
    const isTarget = (site: Site): boolean =>
      listed?.has(site.id) ?? holds(send.region, positionAt(recording, site, first));
    targets = new Set(recording.header.sites.filter(isTarget));
    knownTargets.set(send, targets);
  }
  return targets;
}

/** While a live geocast is `underWay`, nobody has missed it yet. */
export function momentOf(recording: Recording, run: Run, stop: number, underWay = false): Moment {
  const upTo = upToStop(run, stop);
  const soFar = <Item extends { index: EventIndex }>(items: Item[], last = upTo): Item[] =>
    items.slice(
      0,
      countUpTo(items, last, ({ index }) => index),
    );
  const frameIndex: EventIndex | undefined = run.frames[stop - 1];
  const hops = soFar(run.hops);
  const hasIt = (id: string): boolean => (run.deliveries.get(id) ?? Infinity) <= upTo;
  const without = [...targetsOf(recording, run)].filter(({ id }) => !hasIt(id));
  const network = networkAt(recording, upTo);
  const reports = ({ id }: Site): boolean => recording.eventsOfMote.has(id) && !network.faults.get(id)?.offline;
  const silent = without.filter((site) => !reports(site));
  const isOver = stop === endStop(run) && !underWay;
  const shownEvent = stop === 0 ? run.first : (frameIndex ?? run.frames.at(-1) ?? run.first);
  return {
    run,
    stop,
    upTo,
    sinceSendMs: recording.events[shownEvent].atMs - recording.events[run.first].atMs,
    frame: frameIndex === undefined ? undefined : (recording.events[frameIndex] as EventOf<'frame'>),
    network,
    hops,
    currentHops: frameIndex === undefined ? [] : hops.slice(countUpTo(hops, frameIndex - 1, ({ index }) => index)),
    mates: soFar(run.mates),
    anchors: soFar(run.anchors).map(({ site }) => site),
    reached: [...run.deliveries.keys()].filter(hasIt).flatMap((id) => recording.sites.get(id) ?? []),
    waiting: isOver ? silent : without,
    missed: isOver ? without.filter(reports) : [],
    silent,
    receipt:
      (run.receipt ?? Infinity) <= upTo ? (recording.events[run.receipt as number] as EventOf<'receipt'>) : undefined,
  };
}

/** Undefined if the trace does not tell. */
export function queueAt(recording: Recording, mote: string, upTo: EventIndex): TracedQueueEntry[] | undefined {
  if (recording.runs.length > 0 && !recording.hasDecisions) return undefined;
  const indices = recording.eventsOfMote.get(mote) ?? [];
  for (let at = countUpTo(indices, upTo, (index) => index) - 1; at >= 0; at--) {
    const event = recording.events[indices[at]];
    if (event.type === 'power') return [];
    if (event.type === 'decision') return event.queue;
  }
  return indices.length > 0 ? [] : undefined;
}
