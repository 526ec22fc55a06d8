import type { Mote, SendRefusal } from './api';
import { areaOf, contains } from './geometry/area';
import type { Grid } from './geometry/grid';
import { wholeInRange } from './in-range';
import { maxPayloadBytes } from './limits';
import type { Context } from './context';
import { BOOT_SHIFT, FAIL_OVER, SEQUENCE_BITS } from './link/geocast-key';
import type { NeighbourTable } from './neighbours/table';
import type { Router } from './routing/router';
import type { SendQueue } from './link/send-queue';
import { KIND_SHIFT } from './routing/message';
import { MODE_FLOOD_PLANAR } from './routing/route';

/** Serials are used in two halves, and a half is not begun again while a queue may still hold its last round. */
const HALF_OF_SEQUENCE = 256;
/** A step can be taken at the end of one lifetime, and what it parks stays for another. */
const LIFETIMES_IN_QUEUES = 2.01;

/** The application's `send`. */
export function createSource(
  context: Context,
  grid: Grid,
  table: NeighbourTable,
  queue: SendQueue,
  router: Router,
): Mote['send'] {
  let sequence = 0;
  let halfBeganAt = -Infinity;

  return (region, payload, options) => {
    function choice(name: string, value: string, choices: string[]): number {
      const index = choices.indexOf(value);
      if (index < 0) throw new Error(name + ' must be one of ' + choices + ', not ' + value);
      return index;
    }

    const chosen = options ?? {};
    const algorithm = choice('algorithm', chosen.algorithm ?? 'sf+spg+g', ['sf', 'spg', 'sf+spg', 'sf+spg+g']);
    const flood = choice('flood', chosen.flood ?? 'all', ['planar', 'all']);
    const mode = algorithm < MODE_FLOOD_PLANAR ? algorithm : MODE_FLOOD_PLANAR + flood;
    const where = grid.regionWords(region);
    if (typeof payload === 'string')
      wholeInRange('payload bytes', payload.length, 0, maxPayloadBytes(context.maxNeighbours));
    // Twice, so that the length is even. A wider character does not survive the round trip.
    const twice = '' + payload + payload;
    if (typeof payload !== 'string' || context.toBytes(context.toWords(twice)) !== twice) {
      throw new Error('payload must be a string of bytes');
    }

    context.readClock();
    const view = table.view;
    const beginsHalf = sequence > 0 && sequence % HALF_OF_SEQUENCE === 0;
    let reason: SendRefusal | undefined;
    if (!view.x) reason = 'no-position';
    else if (!view.links.length && !contains(areaOf(where[0], where[1], where[2], where[3]), view))
      reason = 'no-neighbours';
    // An eighth of the queue is kept for other motes' geocasts.
    else if (queue.bundles.length >= context.maxQueue - (context.maxQueue >> 3)) reason = 'queue-full';
    else if (beginsHalf && context.now - halfBeganAt < LIFETIMES_IN_QUEUES * context.lifetime) reason = 'rate-limit';
    if (reason) {
      context.count('sendRefused');
      return { ok: false, reason };
    }

    if (beginsHalf) halfBeganAt = context.now;
    const serial = ((context.boot << BOOT_SHIFT) | (sequence++ & SEQUENCE_BITS)) % FAIL_OVER;
    const key = context.toBytes([(mode << KIND_SHIFT) | context.id, serial].concat(where));
    router.lead(key, payload, context.now, algorithm > MODE_FLOOD_PLANAR, 'started');
    return { ok: true, source: context.id, serial };
  };
}
