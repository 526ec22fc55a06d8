// The first program of an interpreter that runs in step with a testbed.
import { type HostLink, linkToHost } from './host-link';
import { useHostTimers } from './host-timers';

export function start(token: string): HostLink {
  let timeMs = 0;
  const host = linkToHost(token, (nowMs) => (timeMs = nowMs));
  useHostTimers(host, () => timeMs);
  return host;
}
