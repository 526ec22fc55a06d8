import type { SendResult } from '../../../firmware/api';
import { DEFAULT_SLOW_BEACON_FRAMES } from '../../../firmware/limits';
import type { LiveTestbed } from './live-testbed';

const RETRY_FRAMES = 5;
/** A mote that has a neighbour in range links up with it well within this time, and within this many beacons. */
const LINK_UP_FRAMES = 100;
const LINK_UP_BEACONS = 8;
/** Without its root a tree never forms, and the geocast must then go all the same. */
const FORMING_FRAMES = 400;

/** A mote with no link takes no part in the tree, and is not waited for. */
async function isTreeForming(live: LiveTestbed): Promise<boolean> {
  const statuses = [...(await live.statuses()).values()];
  return statuses.some(({ tree, neighbours }) => tree?.isForming && neighbours.some(({ linked }) => linked));
}

export interface Readiness {
  /** A tree that is still forming would hand the geocast to the face algorithms, which give no count. */
  needsTree: boolean;
  deadlineMs: number;
  /** Hears what is waited for, once each. */
  onWait(what: string): void;
}

/**
 * Tries `send` until the source takes it, or refuses for a reason that will not pass by itself. Opening its port
 * restarts many a board, which then has no neighbours at first, and is not ready after that.
 */
export async function sendWhenReady(
  live: LiveTestbed,
  source: string,
  send: () => Promise<SendResult>,
  { needsTree, deadlineMs, onWait }: Readiness,
): Promise<SendResult> {
  const startMs = live.now();
  const slowBeaconFrames = live.settings.slowBeaconFrames ?? DEFAULT_SLOW_BEACON_FRAMES;
  const { frameMs = 0 } = await live.status(source);
  const told = new Set<string>();

  /** Gives false if the patience has run out. */
  async function waitFor(what: string, patienceFrames: number): Promise<boolean> {
    if (live.now() >= Math.min(deadlineMs, startMs + patienceFrames * frameMs)) return false;
    if (!told.has(what)) onWait(what);
    told.add(what);
    await live.sleep(Math.min(RETRY_FRAMES * frameMs, deadlineMs - live.now()));
    return true;
  }

  for (;;) {
    if (needsTree && (await isTreeForming(live)) && (await waitFor('the tree to form', FORMING_FRAMES))) continue;
    const result = await send();
    if (result.ok || !['not-ready', 'no-neighbours'].includes(result.reason)) return result;
    const { neighbours, counters } = await live.status(source);
    const isLinkingUp = neighbours.length > 0 || (counters.beacons ?? 0) < LINK_UP_BEACONS;
    const patienceFrames = result.reason === 'not-ready' ? 2 * slowBeaconFrames : isLinkingUp ? LINK_UP_FRAMES : 0;
    if (!(await waitFor(`mote ${source} to find its neighbours`, patienceFrames))) return result;
  }
}
