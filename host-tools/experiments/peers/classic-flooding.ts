import { FLOOD_OVERHEAD_BYTES, type Peer, type PeerContext } from './peer';

/** The longest wait before a relay, in frame times. A longer one adds latency, and hardly any delivery. */
export const RELAY_JITTER = 4;

export function afterJitter(context: PeerContext, callback: () => void): void {
  context.after(context.random() * RELAY_JITTER, callback);
}

/** As a Bluetooth Mesh relay: a mote sends `copies` frames of each message that is not in its cache. */
export function classicFlooding(copies: number): Peer {
  return {
    overheadBytes: FLOOD_OVERHEAD_BYTES,
    usesNeighbours: false,
    createMote(context) {
      function send(left: number): void {
        context.transmit(
          () => ({ from: context.index }),
          () => left > 1 && afterJitter(context, () => send(left - 1)),
        );
      }

      return {
        start() {
          context.remember();
          send(copies);
        },
        receive() {
          if (context.remember()) afterJitter(context, () => send(copies));
        },
      };
    },
  };
}
