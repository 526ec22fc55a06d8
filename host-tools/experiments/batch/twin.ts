// The same batch in the simulator, on the links that a survey found.
import type { Algorithm } from '../../../firmware/api';
import { DEFAULT_SLOW_BEACON_FRAMES } from '../../../firmware/limits';
import { findMote } from '../../deploy/ports/locate';
import type { MeasuredLink } from '../../formats/layout/types';
import { placedLayout, protocolOf } from '../../formats/testbed-file/layout';
import { linksWithin } from '../../formats/testbed-file/max-range';
import type { TestbedFile } from '../../formats/testbed-file/types';
import type { TraceEvent } from '../../formats/trace/events';
import { seededRandom } from '../../simulation/random';
import { Testbed } from '../../simulation/testbed';
import { virtualMotes } from '../../simulation/virtual-mote';
import { sendingCost } from '../boards/energy';
import { BASELINE } from '../compare/contenders';
import { arenaOf, SLOWING_BEACONS, tasksOf } from '../compare/trial';
import { FLOOD_OVERHEAD_BYTES } from '../peers/peer';
import { runPeer } from '../peers/run-peer';
import { mean, sum } from '../statistics';
import type { Measurement } from './figures';
import type { Plan, PlannedGeocast } from './plan';

/** The twin is started this often, and a geocast's prediction is the mean. */
const STARTS = 4;

async function runOnce(
  file: TestbedFile,
  plan: Plan,
  geocasts: PlannedGeocast[],
  links: readonly MeasuredLink[],
  seed: number,
): Promise<Measurement[]> {
  const motes = plan.sites.map(({ id, x, y }) => ({ ...findMote(file, id), position: { x, y } }));
  const layout = placedLayout({ ...file, motes });
  const network = { layout, links: linksWithin({ ...layout, maxRange: file.settings.maxRange }, links) };
  const sent: { mote: string; bytes: number }[] = [];
  const testbed = await Testbed.start({
    ...network,
    ...protocolOf({ ...file, motes }),
    seed,
    kind: virtualMotes({ frameMs: plan.frameMs }),
    // A BLE frame is a few short adverts, which seldom meet.
    faults: { collisions: file.radio === 'lora' },
    onTrace: (event: TraceEvent) => void (event.type === 'frame' && sent.push(event)),
  });
  const arena = arenaOf(testbed, network);

  async function predict({ number, source, region }: PlannedGeocast, contender: string): Promise<Measurement> {
    const before = { atMs: testbed.clock.now(), beacons: testbed.traffic.beacons };
    let outcome: { delivered: string[]; latencyMs: number };
    sent.length = 0;
    if (contender === BASELINE.key) {
      const [task] = tasksOf(testbed, [{ source, region }], plan.payloadBytes);
      const { delivered, latencyMs, frames } = runPeer(BASELINE.peer, arena, task, seededRandom(seed, number));
      outcome = { delivered: delivered.map((index) => network.layout.sites[index].id), latencyMs };
      sent.push(
        ...Array.from({ length: frames }, () => ({ mote: source, bytes: FLOOD_OVERHEAD_BYTES + plan.payloadBytes })),
      );
    } else {
      const options = { algorithm: contender as Algorithm, waitForParked: false };
      outcome = await testbed.geocast(source, region, 'x'.repeat(plan.payloadBytes), options);
    }
    const others = (ids: string[]): number => ids.filter((id) => id !== source).length;
    return {
      geocast: number,
      contender,
      targets: others(testbed.roster.idsIn(region)),
      reached: others(outcome.delivered),
      latencyMs: others(outcome.delivered) > 0 ? outcome.latencyMs : NaN,
      frames: sent.length,
      bytes: sum(sent.map(({ bytes }) => bytes)),
      ...sendingCost(
        file,
        sent.map(({ mote, bytes }) => [findMote(file, mote), [bytes]]),
      ),
      durationMs: testbed.clock.now() - before.atMs,
      beacons: testbed.traffic.beacons.frames - before.beacons.frames,
      beaconBytes: testbed.traffic.beacons.bytes - before.beacons.bytes,
    };
  }

  try {
    await testbed.discover();
    await testbed.advance(
      SLOWING_BEACONS * (file.settings.slowBeaconFrames ?? DEFAULT_SLOW_BEACON_FRAMES) * plan.frameMs,
    );
    const measurements: Measurement[] = [];
    for (const planned of geocasts) for (const key of planned.order) measurements.push(await predict(planned, key));
    return measurements;
  } finally {
    await testbed.close();
  }
}

export async function predictBatch(
  file: TestbedFile,
  plan: Plan,
  geocasts: PlannedGeocast[],
  links: readonly MeasuredLink[],
): Promise<Measurement[]> {
  const runs: Measurement[][] = [];
  for (let start = 0; start < STARTS; start++) {
    runs.push(await runOnce(file, plan, geocasts, links, Math.floor(seededRandom(plan.seed, start)() * 2 ** 32)));
  }
  return runs[0].map(({ geocast, contender, ...figures }, index) => {
    const meanOf = (name: keyof typeof figures): number =>
      mean(runs.map((run) => run[index][name]).filter(Number.isFinite));
    const means = (Object.keys(figures) as (keyof typeof figures)[]).map((name) => [name, meanOf(name)]);
    return { geocast, contender, ...(Object.fromEntries(means) as typeof figures) };
  });
}
