// @keep-property-names
// What the programs that the host loads into a board's RAM as `$ga` have in common.
import type { Mote, MoteEvents } from '../api';

export type Tap = (name: string, event: unknown) => void;
type TappedMote = Mote & { taps?: Record<string, boolean> };

declare const global: { $gc?: object };

/**
 * Hands a mote's events to `$ga.tap`. A listener cannot be removed, so this one is added once, and has no scope that
 * would keep a program in memory.
 */
export function listen(mote: TappedMote | undefined, name: keyof MoteEvents): void {
  if (!mote) return;
  const taps = mote.taps || (mote.taps = {});
  if (!taps[name]) mote.on(name, new Function('e', `global.$ga&&$ga.tap("${name}",e)`) as () => void);
  taps[name] = true;
}

export interface Lease {
  /** Also after a restart of the mote, which has cleared the timer. */
  start(durationMs: number): void;
  stop(): void;
}

/** Calls `end`, and frees the console's helper, once the host has stopped renewing it. */
export function hostLease(end: () => void): Lease {
  const line = global.$gc;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return {
    start(durationMs) {
      timer = setTimeout(() => {
        timer = undefined;
        if (global.$gc === line) delete global.$gc;
        end();
      }, durationMs);
    },
    stop() {
      if (timer) clearTimeout(timer);
      timer = undefined;
    },
  };
}
