import type { AnyRegion, Polygon, Region, SendOptions, SendRefusal, SendResult } from './api';
import type { Context } from './context';
import { contains } from './geometry/area';
import type { Grid } from './geometry/grid';
import { inRange } from './in-range';
import { MAX_PAYLOAD_BYTES, payloadRoomBytes } from './limits';
import { BOOT_SHIFT, HAS_ENVELOPE, HAS_POLYGON, routeOf, SEQUENCE_BITS, SERIAL_BITS } from './link/geocast-key';
import type { SendQueue } from './link/send-queue';
import type { BeaconSender } from './neighbours/beacon-sender';
import { KIND_SHIFT } from './routing/message';
import { MODE_FLOOD_PLANAR, type View } from './routing/route';
import type { Router } from './routing/router';

/** Serials are used in two halves, and a half is not begun again while a queue may still hold its last round. */
const HALF_OF_SEQUENCE = 256;
/** A step can be taken at the end of one lifetime, and what it parks stays for another. */
const LIFETIMES_IN_QUEUES = 2.01;
/** Its index among the algorithms. */
const TREE = 4;

/** With a `recipient`, no other mote delivers it. */
type Send = (region: AnyRegion, payload: string, options: SendOptions | undefined, recipient: number) => SendResult;

function choice(name: string, value: string, choices: string[]): number {
  const index = choices.indexOf(value);
  if (index < 0) throw Error(name + ' must be one of ' + choices + ', not ' + value);
  return index;
}

/** What is behind the application's `send` and `reply`. */
export function createSource(
  context: Context,
  grid: Grid,
  view: View,
  beacons: BeaconSender,
  queue: SendQueue,
  router: Router,
): Send {
  let sequence = 0;
  let halfBeganAt = -Infinity;

  return (region, payload, options, recipient) => {
    const chosen = options ?? {};
    const algorithm = context.tree
      ? choice('algorithm', chosen.algorithm ?? 'tree', ['sf', 'spg', 'sf+spg', 'sf+spg+g', 'tree'])
      : choice('algorithm', chosen.algorithm ?? 'sf+spg+g', ['sf', 'spg', 'sf+spg', 'sf+spg+g']);
    if (chosen.receipt && algorithm < TREE) throw Error('a receipt needs the tree');
    const flood = choice('flood', chosen.flood ?? 'all', ['planar', 'all']);
    const mode = algorithm < MODE_FLOOD_PLANAR ? algorithm : MODE_FLOOD_PLANAR + flood;
    let envelope = chosen.returnAddress ? [recipient, view.x, view.y] : [recipient, 0, 0];
    let where: number[];
    if ((region as Polygon).corners) {
      if (!context.polygons) throw Error('polygons are off');
      where = context.polygons.encode(region as Polygon, grid);
      envelope = envelope.concat(where.splice(4));
      envelope[0] |= HAS_POLYGON;
    } else {
      where = grid.regionWords(region as Region);
    }
    const prefix = envelope[0] || chosen.returnAddress ? context.toBytes(envelope) : '';
    // Twice, so that the length is even. A wider character does not survive the round trip.
    const twice = '' + payload + payload;
    const room = Math.min(MAX_PAYLOAD_BYTES, payloadRoomBytes(context.maxNeighbours) - prefix.length);
    if (typeof payload === 'string') inRange('payload bytes', payload.length, 0, room);
    if (typeof payload !== 'string' || context.toBytes(context.toWords(twice)) !== twice) {
      throw Error('payload must be a string of bytes');
    }

    context.readClock();
    const serial = ((context.boot << BOOT_SHIFT) | (sequence & SEQUENCE_BITS)) & SERIAL_BITS;
    const words = [(mode << KIND_SHIFT) | context.id, prefix ? serial | HAS_ENVELOPE : serial].concat(where);
    const route = routeOf(words);
    const beginsHalf = sequence > 0 && sequence % HALF_OF_SEQUENCE === 0;
    let reason: SendRefusal | undefined;
    if (!view.x) reason = 'no-position';
    else if (!view.links[0] && !contains(route.area, view)) reason = 'no-neighbours';
    else if (beacons.startingSince) reason = 'not-ready';
    else if (beginsHalf && context.now - halfBeganAt < LIFETIMES_IN_QUEUES * context.lifetime) reason = 'rate-limit';
    // An eighth of the queue is kept for other motes' geocasts.
    else if (!queue.makeRoom(context.maxQueue - (context.maxQueue >> 3))) reason = 'queue-full';
    else {
      // Before the step, whose delivery the application may answer at once.
      sequence++;
      if (beginsHalf) halfBeganAt = context.now;
      const isGreedy = algorithm > MODE_FLOOD_PLANAR;
      const isQueued =
        context.tree && algorithm === TREE
          ? context.tree.send(words, route, prefix + payload, chosen.receipt)
          : router.lead(context.toBytes(words), route, prefix + payload, context.now, isGreedy, 'started');
      if (isQueued) return { ok: true, source: context.id, serial };
      reason = 'queue-full';
    }
    context.count('sendRefused');
    return { ok: false, reason };
  };
}
