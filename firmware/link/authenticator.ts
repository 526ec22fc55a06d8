import type { MoteParts } from '../parts';
import type { Context } from '../context';

/**
 * The tag that ends a frame. It also covers what the receiver must already know, so none of that takes room on the air:
 * the network, the frame time, and the sender's boot count and whole clock. A frame from another network, from before a
 * reboot or from long ago therefore fails like a corrupted one. A beacon carries the last two, and passes 0 for them.
 */
export interface Seal {
  readonly tagBytes: number;
  tagged(bytes: string, boot: number, clock: number): string;
  isAuthentic(frame: string, boot: number, clock: number): boolean;
}

const CRC_BYTES = 4;
/** The CRC-32 of any bytes that end in their own. */
const CRC_RESIDUE = 0x2144df1c;

export function createSeal(context: Context, parts: MoteParts): Seal {
  const signer = parts.signer;
  const crc32 = parts.platform.crc32;
  const frameMs = parts.radio.frameMs;
  const salt = (boot: number, clock: number): string =>
    context.toBytes([context.network, frameMs, boot, clock, clock >>> 16]);

  const seal: Seal = {
    tagBytes: signer ? signer('').length : CRC_BYTES,
    tagged(bytes, boot, clock) {
      if (signer) return bytes + signer(salt(boot, clock) + bytes);
      const crc = crc32(salt(boot, clock) + bytes);
      return bytes + context.toBytes([crc & 0xffff, crc >>> 16]);
    },
    isAuthentic: (frame, boot, clock) =>
      signer
        ? seal.tagged(frame.slice(0, -seal.tagBytes), boot, clock) === frame
        : crc32(salt(boot, clock) + frame) === CRC_RESIDUE,
  };
  return seal;
}
