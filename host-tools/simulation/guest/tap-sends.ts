// @keep-property-names
import type { Mote, Point } from '../../../firmware/api';
import type { SendAttempt } from '../tracer';

/** Tells of each `send` and `reply` that does not throw. It runs in Node and on Espruino. */
export function tapSends(mote: Mote, onSend: (attempt: SendAttempt) => void): void {
  const send = mote.send;
  const reply = mote.reply;
  mote.send = (region, payload, options) => {
    const result = send(region, payload, options);
    onSend([result, region, payload, options || {}, 0]);
    return result;
  };
  mote.reply = (delivery, payload, options) => {
    const result = reply(delivery, payload, options);
    const address = delivery.returnAddress as Point;
    onSend([result, { x: address.x, y: address.y, radius: 0 }, payload, options || {}, delivery.source]);
    return result;
  };
}
