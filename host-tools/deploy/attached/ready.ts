import type { SendResult } from '../../../firmware/api';
import { DEFAULT_SLOW_BEACON_FRAMES } from '../../../firmware/limits';
import type { LiveTestbed } from './live-testbed';

const RETRY_FRAMES = 5;
/** At 30 % loss a mote hears a neighbour within this many of its own beacons, and links up within this time. */
const LINK_UP_BEACONS = 8;
const LINK_UP_FRAMES = 600;
const FORMING_FRAMES = 800;
/** Without its root a tree never forms, and the geocast must then go all the same. */
const JOINING_FRAMES = 200;

/** How long the tree is worth waiting for. A mote with no link takes no part in it. */
async function framesToForm(live: LiveTestbed): Promise<number> {
  const linked = [...(await live.statuses()).values()].filter(({ neighbours }) => neighbours.some((n) => n.linked));
  const forming = linked.flatMap(({ tree }) => (tree?.isForming ? tree : []));
  if (forming.length === 0) return 0;
  return forming.some(({ depth }) => depth !== undefined) ? FORMING_FRAMES : JOINING_FRAMES;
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
  const slowBeaconFrames = live.settings.slowBeaconFrames ?? DEFAULT_SLOW_BEACON_FRAMES;
  const { frameMs = 0 } = await live.status(source);
  let [clockMs, waitedMs] = [await live.clockMs(source), 0];
  const told = new Set<string>();

  /** Gives false if the patience has run out, by the source's clock, which a restart sets back. */
  async function waitFor(what: string, patienceFrames: number): Promise<boolean> {
    const beforeMs = clockMs;
    clockMs = await live.clockMs(source);
    waitedMs += Math.max(0, clockMs - beforeMs);
    if (live.now() >= deadlineMs || waitedMs >= patienceFrames * frameMs) return false;
    if (!told.has(what)) onWait(what);
    told.add(what);
    await live.sleep(Math.min(RETRY_FRAMES * frameMs, deadlineMs - live.now()));
    return true;
  }

  for (;;) {
    if (needsTree && (await waitFor('the tree to form', await framesToForm(live)))) continue;
    const result = await send();
    if (result.ok || !['not-ready', 'no-neighbours'].includes(result.reason)) return result;
    const { neighbours, counters } = await live.status(source);
    const isLinkingUp = neighbours.length > 0 || (counters.beacons ?? 0) < LINK_UP_BEACONS;
    const patienceFrames = result.reason === 'not-ready' ? 2 * slowBeaconFrames : isLinkingUp ? LINK_UP_FRAMES : 0;
    if (!(await waitFor(`mote ${source} to find its neighbours`, patienceFrames))) return result;
  }
}
