const STEPS = 20;
const QUIET_MS = 1000;
/** Slow work shows this often that it is alive. */
const LONGEST_SILENCE_MS = 60_000;

/** `share` is from 0 to 1. Without `leftMs`, the rest is taken to go as fast as what is done. */
export type OnProgress = (share: number, leftMs?: number) => void;

export function duration(ms: number): string {
  if (ms < 100_000) return `${Math.ceil(ms / 1000)} s`;
  return ms < 6_000_000 ? `${Math.round(ms / 60_000)} min` : `${(ms / 3_600_000).toFixed(1)} h`;
}

/** Writes a line for each twentieth of the work, but at most one a second, so that it suits a log file too. */
export function progressLines(write: (line: string) => void, nowMs = () => performance.now()): OnProgress {
  const startMs = nowMs();
  let shownMs = startMs;
  let shownStep = -1;
  return (share, leftMs) => {
    const atMs = nowMs();
    const step = Math.floor(share * STEPS + 1e-9);
    if (step === STEPS) return write(`100 % in ${duration(atMs - startMs)}`);
    if (atMs - shownMs < (step === shownStep ? LONGEST_SILENCE_MS : QUIET_MS)) return;
    if (step === 0 && leftMs === undefined) return;
    [shownStep, shownMs] = [step, atMs];
    write(`${Math.floor(100 * share)} %, about ${duration(leftMs ?? ((atMs - startMs) * (1 - share)) / share)} left`);
  };
}
