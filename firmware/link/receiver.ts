import type { Outcome } from '../api';
import type { Context } from '../context';
import { payloadRoomBytes } from '../limits';
import { IS_VERIFIED, type Records } from '../neighbours/records';
import { PEER_BITS } from '../routing/message';
import type { Router } from '../routing/router';
import type { Authenticator } from './authenticator';
import {
  ageOf,
  bundleNumberOf,
  decodeAddresses,
  isCurrentVersion,
  keyOf,
  payloadStartOf,
  REPLY_PARK,
  senderOf,
  STAMP_BITS,
  stampOf,
} from './frame';
import type { Freshness } from './freshness';
import type { Retries } from './retries';
import type { Transmitter } from './transmitter';

const HALF_STAMP = 0x100;

/**
 * Takes any bytes that have address words. Nothing changes but a counter until a frame has proved authentic, fresh and
 * in order.
 */
export function createReceiver(
  context: Context,
  records: Records,
  freshness: Freshness,
  router: Router,
  retries: Retries,
  transmitter: Transmitter,
  authenticator: Authenticator,
): (frame: string) => void {
  const payloadRoom = payloadRoomBytes(context.maxNeighbours);

  return (frame) => {
    context.readClock();
    const words = context.toWords(frame);
    const id = senderOf(words);
    const addressed = decodeAddresses(words, context.id, PEER_BITS);
    const incoming = addressed.messages;
    if (!(incoming[0] || addressed.replies[0]) || context.isStopped) return;

    const slot = records.ids.indexOf(id);
    if (slot < 0 || !(records.flags[slot] & IS_VERIFIED)) return context.count('droppedUnknown');
    const expected = Math.floor(context.now - records.clockOffsets[slot]);
    const lateness = ((expected - stampOf(words) + HALF_STAMP) & STAMP_BITS) - HALF_STAMP;
    const clock = expected - lateness;
    if (clock <= records.lastClocks[slot]) return context.count('droppedLate');
    if (!isCurrentVersion(words) || !authenticator.isAuthentic(frame, records.boots[slot], clock)) {
      return context.count('droppedBad');
    }
    freshness.noteFrame(slot, clock);

    // Messages before replies: an ack must not remove the mate of a message in the same frame.
    if (incoming[0]) {
      const key = keyOf(frame, addressed.end);
      const payloadStart = payloadStartOf(addressed.end);
      const payloadBytes = frame.length - authenticator.tagBytes - payloadStart;
      if (incoming.length > 2 || payloadBytes >>> 0 > payloadRoom) return context.count('droppedBad');
      const bundleNumber = bundleNumberOf(words);
      const bit = freshness.windowBit(slot, bundleNumber);
      let refusal: Outcome | void = undefined;
      if (records.windows[slot] & bit) {
        context.count('repeats');
      } else {
        // Swapping our id for the sender's leaves the kind as it is.
        incoming[0] ^= context.id ^ id;
        if (incoming[1]) incoming[1] ^= context.id ^ id;
        // Lateness is measured from the promptest frame, whose own time on the air is unseen and is allowed for here.
        const age = ageOf(words, addressed.end) + (lateness > 0 ? lateness : 0) + 3 + (frame.length >> 4);
        const payload = frame.substr(payloadStart, payloadBytes);
        refusal = router.handle(slot, incoming, key, payload, age, addressed.messageCount - 1);
        if (refusal) context.decide(refusal, key, incoming);
        else records.windows[slot] |= bit;
      }
      // A full queue stays silent, so that the sender tries again. Any other refusal is for good.
      if (refusal !== 'refusedFull')
        transmitter.queueReply(id, refusal ? bundleNumber | REPLY_PARK : bundleNumber, addressed.messageCount);
    }
    for (const reply of addressed.replies) retries.takeReply(slot, id, reply);
  };
}
