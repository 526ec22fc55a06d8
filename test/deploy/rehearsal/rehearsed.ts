import { Rehearsal } from '../../../host-tools/deploy/rehearsal/rehearsal';

/** Motes on BLE have found their neighbours by then. */
const DISCOVERY_MS = 120_000;

/** Flashed stand-ins for this testbed document, which have found their neighbours. Commands take `.file.path`. */
export async function rehearsed(scratch, document, { name = 'rehearsal', settleMs = DISCOVERY_MS, ...options } = {}) {
  const path = scratch.write(`${name}.json`, JSON.stringify({ version: 1, ...document }));
  const rehearsal = await Rehearsal.start(path, { folder: scratch.path(name), flashed: true, speed: 10, ...options });
  rehearsal.clock.run(settleMs);
  return rehearsal;
}
