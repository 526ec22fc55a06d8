import { coincide } from '../geometry/point';
import { MAX_LATE, QUALITY_GAIN, QUALITY_MAX, QUALITY_UP } from '../limits';
import { PEER_BITS } from '../routing/message';
import type { BeaconSender } from './beacon-sender';
import type { Context } from '../context';
import {
  BEACON_BOOT,
  BEACON_CLOCK_HIGH,
  BEACON_CLOCK_LOW,
  BEACON_WORDS,
  BEACON_X,
  BEACON_Y,
  BUNDLE_BITS,
  ECHO_WORDS,
  FRAME_VERSION,
  STAMP_BITS,
  VERSION_SHIFT,
} from '../link/frame';
import type { Freshness } from '../link/freshness';
import type { NeighbourTable } from './table';
import { IS_LINKED, IS_SUSPECT, IS_VERIFIED, type Records, WANTS_ECHO } from './records';
import type { Seal } from '../link/authenticator';
import { ASKING, COUNT_MARK, COUNT_WORDS, standingIn } from './neighbour-list';
import type { Transmitter } from '../link/transmitter';

/** Hysteresis: the count jumps away from zero as it crosses it. */
function nextQuality(quality: number, missed: number): number {
  const next = Math.min(QUALITY_MAX, Math.max(-QUALITY_MAX, quality - missed) + QUALITY_GAIN);
  if (next < 0 === quality < 0) return next;
  return next < 0 ? Math.min(next, -QUALITY_UP) : QUALITY_UP;
}

/** Takes any bytes that have no address words. Nothing changes but a counter unless they are authentic and fresh. */
export function createBeaconReceiver(
  context: Context,
  records: Records,
  table: NeighbourTable,
  freshness: Freshness,
  beacons: BeaconSender,
  transmitter: Transmitter,
  seal: Seal,
): (frame: string) => void {
  return (frame) => {
    const now = context.now;
    const words = context.toWords(frame);
    const id = words[1] & PEER_BITS;
    const boot = words[BEACON_BOOT];
    let clock = words[BEACON_CLOCK_LOW] + words[BEACON_CLOCK_HIGH] * 0x10000;
    let echoesUs = false;
    let index = BEACON_WORDS;
    for (; index < words.length && words[index] < COUNT_MARK; index += ECHO_WORDS) {
      if (words[index] === context.id && words[index + 1] === context.boot) {
        echoesUs = Math.abs((now - words[index + 2] - words[index + 3] * 0x10000) | 0) < MAX_LATE;
      }
    }
    const statement = frame.slice(2 * index, -seal.tagBytes);
    const isWellFormed = id && words[0] >> VERSION_SHIFT === FRAME_VERSION && statement.length >= 2 * COUNT_WORDS;
    if (!isWellFormed || !seal.isAuthentic(frame, 0, 0)) return context.count('droppedBad');
    if (!table.view.x) return;

    const heard = { id, x: words[BEACON_X], y: words[BEACON_Y], statement };
    let slot = records.ids.indexOf(id);
    let isConflict = id === context.id;
    let isLate = false;
    if (slot >= 0) {
      const bootsSince = (boot - records.boots[slot]) & 0xffff;
      const expected = Math.floor(now - records.clockOffsets[slot]);
      const lateness = (expected - clock) | 0;
      if (!bootsSince) clock = expected - lateness;
      isLate = bootsSince ? bootsSince > 0x7fff : lateness >= MAX_LATE || clock <= records.lastClocks[slot];
      isConflict = isLate && !coincide(records.peers[slot], heard);
      if (bootsSince && !isLate) {
        records.ids[slot] = 0;
        beacons.restartLinks(0, 0);
        slot = -1;
      }
    }
    if (isConflict) {
      context.count('conflicts');
      return context.emit('conflict', id);
    }
    if (isLate) return context.count('droppedLate');

    if (slot < 0) {
      slot = table.admit(heard, beacons.reviewSoon);
      if (slot < 0) return;
      records.boots[slot] = boot;
      records.clockOffsets[slot] = now - clock;
      records.lastClocks[slot] = clock;
      records.beaconNumbers[slot] = words[2] - 1;
      records.qualities[slot] = -QUALITY_UP;
      records.windows[slot] = 0;
      records.windowTops[slot] = words[0] & BUNDLE_BITS;
      transmitter.dropRepliesTo(id);
    }
    freshness.trackClock(slot, clock);
    freshness.windowBit(slot, words[0] & BUNDLE_BITS);

    const known = records.peers[slot];
    const flags = records.flags[slot];
    const wasBad = records.qualities[slot] < 0;
    const quality = nextQuality(records.qualities[slot], (words[2] - records.beaconNumbers[slot] - 1) & STAMP_BITS);
    const isAsking = standingIn(context.toWords(statement), context.id) === ASKING;
    records.qualities[slot] = quality;
    records.beaconNumbers[slot] = words[2];
    records.flags[slot] = (flags & ~IS_SUSPECT) | (echoesUs ? IS_VERIFIED : 0) | (isAsking ? WANTS_ECHO : 0);
    if (isAsking) beacons.announce();
    if (wasBad !== quality < 0 || (echoesUs && !(flags & IS_VERIFIED))) beacons.reviewSoon();
    if (statement !== known.statement) {
      known.statement = statement;
      if (flags & IS_LINKED) table.hearsayChangedAt = now;
      beacons.reviewSoon();
    }
    if (!coincide(known, heard)) {
      records.peers[slot] = heard;
      beacons.restartLinks(slot, slot + 1);
    }
  };
}
