import type { Context } from '../context';
import type { MoteParts } from '../parts';

/**
 * Makes and checks the tag that ends a frame. The tag also covers what the receiver must already know, so none of that
 * takes room on the air: the network, the frame time, and the sender's boot count and whole clock. A frame from another
 * network, from before a reboot or from long ago therefore fails like a corrupted one. A beacon carries the last two,
 * and passes 0 for them.
 */
export interface Authenticator {
  readonly tagBytes: number;
  tagged(bytes: string, boot: number, clock: number): string;
  isAuthentic(frame: string, boot: number, clock: number): boolean;
}

const CRC_BYTES = 4;

export function createAuthenticator(context: Context, parts: MoteParts): Authenticator {
  const signer = parts.signer;
  const crc32 = parts.platform.crc32;
  const frameMs = parts.radio.frameMs;

  const authenticator: Authenticator = {
    tagBytes: signer ? signer('').length : CRC_BYTES,
    tagged(bytes, boot, clock) {
      const salted = context.toBytes([context.network, frameMs, boot, clock, clock >>> 16]) + bytes;
      if (signer) return bytes + signer(salted);
      const crc = crc32(salted);
      return bytes + context.toBytes([crc & 0xffff, crc >>> 16]);
    },
    isAuthentic: (frame, boot, clock) =>
      authenticator.tagged(frame.slice(0, -authenticator.tagBytes), boot, clock) === frame,
  };
  return authenticator;
}
