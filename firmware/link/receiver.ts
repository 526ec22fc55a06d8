import type { Outcome } from '../api';
import { maxPayloadBytes } from '../limits';
import { type Message, PEER_BITS } from '../routing/message';
import type { Context } from '../context';
import {
  ADDRESS_SHIFT,
  AGE_AND_KEY_BYTES,
  BUNDLE_BITS,
  COMMON_WORDS,
  FRAME_VERSION,
  HAS_REPLIES,
  REPLY_MORE,
  REPLY_PARK,
  STAMP_BITS,
  VERSION_SHIFT,
} from './frame';
import type { Freshness } from './freshness';
import { KEY_BYTES } from './geocast-key';
import { IS_VERIFIED, type Records } from '../neighbours/records';
import type { Retries } from './retries';
import type { Router } from '../routing/router';
import type { Seal } from './authenticator';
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
  seal: Seal,
): (frame: string) => void {
  const maxPayload = maxPayloadBytes(context.maxNeighbours);

  return (frame) => {
    const words = context.toWords(frame);
    const id = words[1] & PEER_BITS;
    const addressEnd = COMMON_WORDS + (words[2] >> ADDRESS_SHIFT);
    const replies: number[] = [];
    const incoming: Message[] = [];
    let index = COMMON_WORDS;
    for (let more = words[1] & HAS_REPLIES; more && index < addressEnd; index += 2) {
      if (words[index] === context.id) replies.push(words[index + 1]);
      more = words[index + 1] & REPLY_MORE;
    }
    const rivals = addressEnd - index - 1;
    for (; index < addressEnd; index++) {
      // Swapping our id for the sender's leaves the kind as it is.
      if ((words[index] & PEER_BITS) === context.id) incoming.push(words[index] ^ context.id ^ id);
    }
    if (!replies.length && !incoming.length) return;

    const slot = records.ids.indexOf(id);
    if (slot < 0 || !(records.flags[slot] & IS_VERIFIED)) return context.count('droppedUnknown');
    const expected = Math.floor(context.now - records.clockOffsets[slot]);
    const lateness = ((expected - words[2] + HALF_STAMP) & STAMP_BITS) - HALF_STAMP;
    const clock = expected - lateness;
    if (clock <= records.lastClocks[slot]) return context.count('droppedLate');
    const payloadAt = 2 * addressEnd + AGE_AND_KEY_BYTES;
    const payloadBytes = frame.length - seal.tagBytes - payloadAt;
    if (
      words[0] >> VERSION_SHIFT !== FRAME_VERSION ||
      (incoming.length && (incoming.length > 2 || payloadBytes < 0 || payloadBytes > maxPayload)) ||
      !seal.isAuthentic(frame, records.boots[slot], clock)
    ) {
      return context.count('droppedBad');
    }
    freshness.trackClock(slot, clock);

    // Messages before replies: an ack must not remove the mate of a message in the same frame.
    if (incoming.length) {
      const bundleNumber = words[0] & BUNDLE_BITS;
      const bit = freshness.windowBit(slot, bundleNumber);
      let refusal: Outcome | void = undefined;
      if (records.windows[slot] & bit) {
        context.count('repeats');
      } else {
        const key = frame.substr(payloadAt - KEY_BYTES, KEY_BYTES);
        // Lateness is measured from the promptest frame, whose own time on the air is unseen and is allowed for here.
        const age = words[addressEnd] + (lateness > 0 ? lateness : 0) + 3 + (frame.length >> 4);
        refusal = router.handle(slot, incoming, key, frame.substr(payloadAt, payloadBytes), age, rivals);
        if (refusal) context.decide(refusal, key, incoming);
        else records.windows[slot] |= bit;
      }
      // A full queue stays silent, so that the sender tries again. Any other refusal is for good.
      if (refusal !== 'refusedFull') transmitter.owe(id, refusal ? bundleNumber | REPLY_PARK : bundleNumber);
    }
    for (const reply of replies) retries.settle(id, reply);
  };
}
