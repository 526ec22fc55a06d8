import type { Context } from '../context';
import {
  BEACON_SLOWDOWN,
  EXPIRY_BEACONS,
  MAX_ECHOES,
  READY_FAST_BEACONS,
  READY_QUIET,
  SUSPECT_EXPIRY_BEACONS,
} from '../limits';
import type { Authenticator } from '../link/authenticator';
import { addEcho, encodeBeacon } from '../link/frame';
import { type Records, WANTS_ECHO } from './records';
import type { NeighbourTable } from './table';

/** Times and builds the beacons, which come fast after a change and slow down while there is none. */
export interface BeaconSender {
  beaconAt: number;
  /**
   * When the mote booted or moved, until the links round it have held still for a while; then 0. The neighbours' age
   * rule would refuse what it sent meanwhile.
   */
  startingSince: number;
  /** After a review: makes a beacon due if the last one is out of date. */
  announceNews(): void;
  /** Sends one beacon soon, news or not. */
  announce(): void;
  /** The whole frame. It also forgets the neighbours that have expired. */
  compose(latestBundleNumber: number): string;
}

export function createBeaconSender(
  context: Context,
  records: Records,
  table: NeighbourTable,
  authenticator: Authenticator,
): BeaconSender {
  let beaconNumber = 0;
  let interval = 0;
  let sentAt = 0;
  let announced = '';

  const sender: BeaconSender = {
    beaconAt: Infinity,
    startingSince: 0,

    announceNews() {
      if (table.ownList !== announced) sender.beaconAt = context.now;
    },

    announce() {
      announced = '';
      table.reviewSoon();
    },

    compose(latestBundleNumber) {
      const now = context.now;
      const fast = table.fastInterval();
      // Under loss, the first link can take longer than the quiet that is asked for.
      const awaitsLink = records.peers[0] && !table.view.links[0];
      const hasSettled = !awaitsLink && now - table.newsAt > READY_QUIET + READY_FAST_BEACONS * fast;
      // Weak links may come and go for ever, so the wait has a limit.
      if (hasSettled || now - sender.startingSince > context.slowBeacon) sender.startingSince = 0;
      const isStarting = sender.startingSince > 0;
      const words = encodeBeacon(
        table.view,
        latestBundleNumber,
        beaconNumber++,
        now,
        context.boot,
        isStarting,
        context.tree ? context.tree.extension() : undefined,
      );

      const slots = records.peers.length;
      // From a random start, so that motes which never hear their echo cannot shut the others out.
      const start = Math.floor(context.random() * slots);
      let askers = 0;
      for (let i = 0; i < slots; i++) {
        const slot = (start + i) % slots;
        const clock = Math.floor(now - records.clockOffsets[slot]);
        const expiryBeacons = records.peers[slot].isSuspect ? SUSPECT_EXPIRY_BEACONS : EXPIRY_BEACONS;
        if (records.ids[slot] && clock - records.lastClocks[slot] > expiryBeacons * context.slowBeacon) {
          table.forget(slot);
        }
        if (records.flags[slot] & WANTS_ECHO && askers++ < MAX_ECHOES) {
          addEcho(words, records.ids[slot], records.boots[slot], clock);
          records.flags[slot] ^= WANTS_ECHO;
        }
      }

      const isUnsettled = isStarting || table.linksChangedAt > sentAt || askers > MAX_ECHOES;
      interval = Math.min(context.slowBeacon, Math.max(fast, isUnsettled ? 0 : interval * BEACON_SLOWDOWN));
      sender.beaconAt = now + (interval * (1 + context.random())) / 2;
      sentAt = now;
      announced = table.ownList;
      context.count('beacons');
      return authenticator.tagged(context.toBytes(words) + announced, 0, 0);
    },
  };
  return sender;
}
