import type { VirtualClock } from '../../simulation/clock';

const TICK_MS = 10;
const STEP_MS = 10;
/** The consoles are served in between. */
const LONGEST_RUN_MS = 25;
/** Time that is lost past this is not made up for, or the motes would race once the host is free again. */
const MAX_LAG_MS = 1000;

/** Keeps a clock at `speed` times the host's, as far as the processor allows, until the result is called. */
export function pace(clock: VirtualClock, speed: number, onLag: () => void): () => void {
  let dueMs = clock.now();
  let lastTickMs = performance.now();
  let timer = setTimeout(tick, TICK_MS);

  function tick(): void {
    const startMs = performance.now();
    dueMs += (startMs - lastTickMs) * speed;
    lastTickMs = startMs;
    if (dueMs > clock.now() + MAX_LAG_MS * speed) {
      dueMs = clock.now() + MAX_LAG_MS * speed;
      onLag();
    }
    const isBehind = (): boolean => dueMs - clock.now() >= 1;
    while (isBehind() && performance.now() - startMs < LONGEST_RUN_MS)
      clock.run(Math.min(STEP_MS, dueMs - clock.now()));
    timer = setTimeout(tick, isBehind() ? 0 : TICK_MS);
  }

  return () => clearTimeout(timer);
}
