// @keep-property-names
// An instrument takes the place of the console agent, so the host keeps it alive and ends it in the same way.
import type { Mote } from '../api';
import { hostLease } from '../espruino/agent-taps';
import type { Handle } from '../espruino/handle';
import type { Radio } from '../radios/radio';

declare const global: { geocast: Handle; $ga?: object };
declare function getTime(): number;

export const runningMote = global.geocast.mote as Mote;
export const runningRadio = global.geocast.driver as Radio;

export const boardTimeMs = (): number => Math.floor(getTime() * 1000);

/** `onEnd` must leave the board as it was found. It also runs when the host has fallen silent. */
export function install(methods: object, onEnd: () => void): void {
  let leaseMs = 0;

  const end = (): void => {
    lease.stop();
    delete global.$ga;
    onEnd();
  };
  const lease = hostLease(end);

  const poll = (): never[] => {
    lease.stop();
    lease.start(leaseMs);
    return [];
  };

  const watch = (givenLeaseMs: number): void => {
    leaseMs = givenLeaseMs;
    poll();
  };

  const ignore = (): void => {};
  global.$ga = Object.assign({ watch, poll, end, trace: ignore, tap: ignore }, methods);
}
