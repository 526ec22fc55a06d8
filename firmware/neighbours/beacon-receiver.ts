import type { Context } from '../context';
import { coincide, distanceSquared } from '../geometry/point';
import { MAX_LATE, QUALITY_GAIN, QUALITY_MAX, QUALITY_UP } from '../limits';
import type { Authenticator } from '../link/authenticator';
import { bundleNumberOf, decodeBeacon, isCurrentVersion, senderOf, STAMP_BITS, stampOf } from '../link/frame';
import type { Freshness } from '../link/freshness';
import type { Transmitter } from '../link/transmitter';
import type { BeaconSender } from './beacon-sender';
import { ASKING, COUNT_WORDS, hears, linkStateIn } from './neighbour-list';
import { IS_LINKED, IS_RESTARTING, IS_VERIFIED, type Neighbour, type Records, WANTS_ECHO } from './records';
import type { NeighbourTable } from './table';

/** Hysteresis: the count jumps away from zero as it crosses it. */
function nextQuality(quality: number, missed: number): number {
  const next = Math.min(QUALITY_MAX, Math.max(-QUALITY_MAX, quality - missed) + QUALITY_GAIN);
  if (next < 0 === quality < 0) return next;
  return next < 0 ? Math.min(next, -QUALITY_UP) : QUALITY_UP;
}

/** Takes any bytes that have no address words. No record changes unless they are authentic and fresh. */
export function createBeaconReceiver(
  context: Context,
  records: Records,
  table: NeighbourTable,
  freshness: Freshness,
  beacons: BeaconSender,
  transmitter: Transmitter,
  authenticator: Authenticator,
): (frame: string) => void {
  return (frame) => {
    context.readClock();
    const now = context.now;
    const words = context.toWords(frame);
    const id = senderOf(words);
    const beacon = decodeBeacon(words, context.id, context.boot);
    const list = context.toWords(frame.slice(2 * beacon.listStart, -authenticator.tagBytes));
    if (!(id && isCurrentVersion(words) && list.length >= COUNT_WORDS && authenticator.isAuthentic(frame, 0, 0))) {
      return context.count('droppedBad');
    }
    if (!table.view.x) return;

    const heard: Neighbour = { id, x: beacon.x, y: beacon.y, list };
    const echoAge = (now - beacon.echoedClock) | 0;
    const echoesUs = beacon.echoedClock >= 0 && Math.abs(echoAge) < MAX_LATE;
    let slot = records.ids.indexOf(id);
    let clock = beacon.clock;
    let missed = 0;
    let isNewRun = slot < 0;
    let isConflict = id === context.id;
    let isStale = false;
    const hasMoved = !isNewRun && !coincide(records.peers[slot], heard);

    if (!isNewRun) {
      const bootsSince = (beacon.boot - records.boots[slot]) & 0xffff;
      const expected = Math.floor(now - records.clockOffsets[slot]);
      const lateness = (expected - clock) | 0;
      if (bootsSince || lateness >= 2 * MAX_LATE) {
        // A restart, a new board with the old id, or a recording. A live one echoes a time since its last frame.
        const isLaterBoot = bootsSince > 0 && bootsSince < 0x8000;
        const isLive = echoesUs && echoAge < expected - records.lastClocks[slot];
        isNewRun = isLive || (isLaterBoot && !(records.flags[slot] & IS_LINKED));
        isStale = !isNewRun;
        isConflict = isStale && hasMoved && !isLaterBoot;
        // It needs a beacon of ours to echo.
        if (isStale) beacons.announce();
      } else {
        clock = expected - lateness;
        missed = (stampOf(words) - records.beaconNumbers[slot] - 1) & STAMP_BITS;
        isStale = lateness >= MAX_LATE || clock <= records.lastClocks[slot];
        // Twins whose clocks agree still number their beacons apart.
        isConflict = isStale ? hasMoved : missed > STAMP_BITS / 2;
      }
    }
    if (isConflict) {
      context.count('conflicts');
      return context.emit('conflict', id);
    }
    if (isStale) return context.count('droppedLate');
    if (distanceSquared(table.view, heard) > context.maxRangeSquared) return slot < 0 ? undefined : table.forget(slot);

    if (slot < 0) {
      slot = table.admit(heard);
      if (slot < 0) return;
      records.qualities[slot] = -QUALITY_UP;
      records.statesThere[slot] = 0;
    }
    if (hasMoved) {
      records.peers[slot] = heard;
      table.unlink(slot);
    }
    let flags = records.flags[slot];
    if (isNewRun) {
      // A link that a restart interrupts in place stays, so that the geocasts under way here are not refused.
      flags = flags & IS_LINKED ? flags | IS_RESTARTING : 0;
      records.boots[slot] = beacon.boot;
      records.clockOffsets[slot] = now - clock;
      records.lastClocks[slot] = clock;
      records.windows[slot] = 0;
      records.windowTops[slot] = bundleNumberOf(words);
      transmitter.dropRepliesTo(id);
    }
    freshness.noteFrame(slot, clock);
    freshness.windowBit(slot, bundleNumberOf(words));

    const known = records.peers[slot];
    const stateThere = linkStateIn(list, context.id);
    const quality = nextQuality(records.qualities[slot], missed);
    let hasNews = records.qualities[slot] < 0 !== quality < 0 || (echoesUs && !(flags & IS_VERIFIED));
    if (echoesUs) flags |= IS_VERIFIED;
    if (!beacon.isStarting) flags &= ~IS_RESTARTING;
    // One that lists us before it has proved itself may know an earlier run of ours, and then needs an echo unasked.
    if (stateThere && (stateThere === ASKING || !(flags & IS_VERIFIED))) flags |= WANTS_ECHO;
    if (flags & WANTS_ECHO || (flags & IS_RESTARTING && !stateThere)) beacons.announce();
    if (!(flags & IS_RESTARTING)) {
      if (context.toBytes(list) !== context.toBytes(known.list)) {
        if (flags & IS_LINKED) table.twoHopsChangedAt = now;
        hasNews = true;
      }
      known.list = list;
      records.statesThere[slot] = stateThere;
      if (context.tree) context.tree.hear(slot, words, missed, isNewRun);
    }
    known.isMutual = quality >= 0 && hears(known.list, context.id) ? 1 : 0;
    records.flags[slot] = flags;
    records.qualities[slot] = quality;
    records.beaconNumbers[slot] = stampOf(words);
    if (hasNews) table.reviewSoon();
  };
}
