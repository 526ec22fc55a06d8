import type { Radio } from '../../firmware/radios/radio';
import type { Timer } from './clock';
import type { MoteContext } from './motes';

/** About what 64 bytes take at 250 kbit/s, with turnaround. */
export const MOCK_FRAME_MS = 4;

const NOMINAL_FRAME_BYTES = 64;
/** Preamble and turnaround, as the bytes that could have been sent meanwhile. */
const OVERHEAD_BYTES = 16;
const BACK_OFF_FRAMES = 0.5;

export function airtimeMs(frameBytes: number, frameMs: number): number {
  return (frameMs * (frameBytes + OVERHEAD_BYTES)) / (NOMINAL_FRAME_BYTES + OVERHEAD_BYTES);
}

/** A plain radio on the medium: it waits for a clear channel, backs off at random, and sends a frame as one packet. */
export function mockRadio(context: Pick<MoteContext, 'antenna' | 'clock' | 'random' | 'frameMs'>): Radio {
  const { antenna, clock, random, frameMs } = context;
  let pending: Timer | undefined;

  function requestTurn(take: () => string | undefined, done: () => void): void {
    const busyMs = antenna.busyForMs();
    if (busyMs > 0) {
      pending = clock.after(busyMs + random() * BACK_OFF_FRAMES * frameMs, () => requestTurn(take, done));
      return;
    }
    const frame = take();
    if (frame === undefined) return;
    const durationMs = airtimeMs(frame.length, frameMs);
    antenna.transmit(frame, durationMs);
    pending = clock.after(durationMs, done);
  }

  return {
    frameMs,
    listen: (onFrame) => antenna.listen(onFrame),
    requestTurn,
    close() {
      antenna.listen(undefined);
      pending?.cancel();
    },
  };
}
