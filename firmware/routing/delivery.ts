import type { Delivery, Point } from '../api';
import type { Context } from '../context';
import type { Grid } from '../geometry/grid';
import { ENVELOPE_BYTES, FAIL_OVER, HAS_ENVELOPE, HAS_POLYGON, identify, KEY_SERIAL } from '../link/geocast-key';
import { PEER_BITS } from './message';

/** For a geocast whose region holds this mote. Returns false if its envelope keeps it from the application. */
export type Deliver = (key: string, payload: string, bornAt: number) => boolean;

export function createDelivery(context: Context, grid: Grid, here: Point): Deliver {
  return (key, payload, bornAt) => {
    const words = context.toWords(key);
    const ageMs = (context.now - bornAt + 1) * context.tickMs;
    const delivery: Delivery = identify(words, { payload, ageMs, maybeRepeat: words[KEY_SERIAL] >= FAIL_OVER });
    if (words[KEY_SERIAL] & HAS_ENVELOPE) {
      const envelope = context.toWords(payload);
      let bytes = ENVELOPE_BYTES;
      if (envelope[0] & HAS_POLYGON)
        bytes = context.polygons ? context.polygons.envelopeBytesIfInside(envelope, here) : 0;
      if (!bytes || (envelope[0] & PEER_BITS || context.id) !== context.id) return false;
      if (envelope[1]) delivery.returnAddress = grid.toMetres({ x: envelope[1], y: envelope[2] });
      delivery.payload = payload.substr(bytes);
    }
    context.count('delivered');
    context.emit('delivery', delivery);
    return true;
  };
}
