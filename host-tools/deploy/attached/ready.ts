import type { SendResult } from '../../../firmware/api';
import { DEFAULT_SLOW_BEACON_FRAMES } from '../../../firmware/limits';
import type { LiveTestbed } from './live-testbed';

const RETRY_FRAMES = 5;
/** A mote that has a neighbour in range links up with it well within this time, and within this many beacons. */
const LINK_UP_FRAMES = 100;
const LINK_UP_BEACONS = 8;

/**
 * Tries `send` until the source takes it, or refuses for a reason that will not pass by itself. Opening its port
 * restarts many a board, which then has no neighbours at first, and is not ready after that.
 */
export async function sendWhenReady(
  live: LiveTestbed,
  source: string,
  send: () => Promise<SendResult>,
  deadlineMs: number,
  onWait: () => void,
): Promise<SendResult> {
  const startMs = live.now();
  for (let isFirst = true; ; isFirst = false) {
    const result = await send();
    if (result.ok || !['not-ready', 'no-neighbours'].includes(result.reason)) return result;
    const { frameMs = 0, neighbours, counters } = await live.status(source);
    const isLinkingUp = neighbours.length > 0 || (counters.beacons ?? 0) < LINK_UP_BEACONS;
    const longestStartFrames = 2 * (live.settings.slowBeaconFrames ?? DEFAULT_SLOW_BEACON_FRAMES);
    const patienceFrames = result.reason === 'not-ready' ? longestStartFrames : isLinkingUp ? LINK_UP_FRAMES : 0;
    if (live.now() >= Math.min(deadlineMs, startMs + patienceFrames * frameMs)) return result;
    if (isFirst) onWait();
    await live.sleep(Math.min(RETRY_FRAMES * frameMs, deadlineMs - live.now()));
  }
}
