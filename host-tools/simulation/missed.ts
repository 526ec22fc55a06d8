// Why a mote in the region did not get a geocast.
import type { NetworkSettings, SendRefusal } from '../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES } from '../../firmware/limits';
import type { MoteStatus } from './motes';

/** A geocast's last try can come a few per cent before its lifetime ends. */
const NEARLY_EXPIRED = 0.9;

export interface Miss {
  /** Absent if the mote is off. */
  status?: MoteStatus;
  wasKilled: boolean;
  wasRebooted: boolean;
  isConnected: boolean;
  believesOutside: boolean;
  refused?: SendRefusal;
  /** The geocast's age when it was last on the air. */
  lastAgeFrames: number;
}

export function whyMissed(miss: Miss, { lifetimeFrames = DEFAULT_LIFETIME_FRAMES }: NetworkSettings): string {
  if (!miss.status) return miss.wasKilled ? 'it was killed' : 'it is switched off';
  if (!miss.isConnected) return 'it is not connected to the source';
  if (miss.refused) return `the source refused to send: ${miss.refused}`;
  if (miss.believesOutside) return 'its position error puts it outside the region';
  if (miss.wasRebooted) return 'it rebooted, and a mote refuses geocasts that are older than its boot';
  const { counters, neighbours } = miss.status;
  if (!neighbours.some((peer) => peer.linked)) return 'it has no link that is good both ways';
  if (counters.refusedChanged) return 'its links changed while the geocast was under way, so it refused it';
  if (counters.refusedFull) return 'its send queue was full';
  if (counters.refusedOld) return 'the geocast was past its lifetime when it arrived';
  if (counters.refusedStray) return 'it and a neighbour disagreed about the link between them';
  return miss.lastAgeFrames >= NEARLY_EXPIRED * lifetimeFrames
    ? `no copy reached it within the geocast's lifetime of ${lifetimeFrames} frame times`
    : 'no copy reached it: the geocast was lost or refused on the way';
}
