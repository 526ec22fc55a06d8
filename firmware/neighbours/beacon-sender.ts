import { BEACON_SLOWDOWN, FAST_BEACON, FAST_BEACON_PER_NEIGHBOUR, MAX_ECHOES } from '../limits';
import type { Context } from '../context';
import { STAMP_BITS } from '../link/frame';
import type { NeighbourTable } from './table';
import { IS_LINKED, IS_PLANAR, type Records, WANTS_ECHO } from './records';

/** Times the reviews of the table and the beacons, which come fast after a change and slow down while there is none. */
export interface BeaconSender {
  reviewAt: number;
  beaconAt: number;
  /** Reviews the table, and makes a beacon due if there is news. */
  reviewNow(): void;
  reviewSoon(): void;
  /** Sends one beacon soon, news or not. */
  announce(): void;
  /** A position is part of every step that uses the link, so for the age rule a move makes it a new link. */
  restartLinks(from: number, to: number): void;
  /** The beacon from its third word on. */
  compose(): string;
}

export function createBeaconSender(context: Context, records: Records, table: NeighbourTable): BeaconSender {
  let beaconNumber = 0;
  let interval = 0;
  let sentAt = 0;
  let announced = '';

  const fastInterval = (): number => FAST_BEACON + FAST_BEACON_PER_NEIGHBOUR * records.peers.length;
  const jittered = (delay: number): number => context.now + (delay * (1 + context.random())) / 2;

  const sender: BeaconSender = {
    reviewAt: Infinity,
    beaconAt: Infinity,

    reviewNow() {
      sender.reviewAt = Infinity;
      table.review();
      if (table.ownStatement !== announced) sender.beaconAt = context.now;
    },

    reviewSoon() {
      if (sender.reviewAt === Infinity) context.wakeBy((sender.reviewAt = jittered(fastInterval())));
    },

    announce() {
      announced = '';
      sender.reviewSoon();
    },

    restartLinks(from, to) {
      for (let slot = from; slot < to; slot++) records.flags[slot] &= ~(IS_LINKED | IS_PLANAR);
      table.hearsayChangedAt = context.now;
      table.review();
      sender.reviewSoon();
    },

    compose() {
      const now = context.now;
      const slots = records.peers.length;
      const words = [beaconNumber++ & STAMP_BITS, now, now >>> 16, context.boot, table.view.x, table.view.y];
      let askers = 0;
      // From a random start, so that motes which never hear their echo cannot shut the others out.
      const start = Math.floor(context.random() * slots);
      for (let i = 0; i < slots; i++) {
        const slot = (start + i) % slots;
        if (records.ids[slot] && table.hasExpired(slot)) sender.reviewSoon();
        if (records.flags[slot] & WANTS_ECHO && askers++ < MAX_ECHOES) {
          const clock = Math.floor(now - records.clockOffsets[slot]);
          words.push(records.ids[slot], records.boots[slot], clock, clock >>> 16);
          records.flags[slot] ^= WANTS_ECHO;
        }
      }
      const isUnsettled = table.standingChangedAt > sentAt || askers > MAX_ECHOES;
      interval = Math.min(context.slowBeacon, Math.max(fastInterval(), isUnsettled ? 0 : interval * BEACON_SLOWDOWN));
      sender.beaconAt = jittered(interval);
      sentAt = now;
      announced = table.ownStatement;
      return context.toBytes(words) + announced;
    },
  };
  return sender;
}
