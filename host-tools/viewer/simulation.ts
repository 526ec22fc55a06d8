import type { TestbedOptions } from '../simulation/options';
import { Testbed } from '../simulation/testbed';
import { Tracer } from '../simulation/tracer';
import type { TraceEvent } from '../formats/trace/events';
import { traceHeader } from '../formats/trace/writer';
import { EventLog } from './event-log';
import { refusalError, type Subject } from './subject';

/** Runs the firmware on a layout, as `geocast send` does. It resolves once the motes have found their neighbours. */
export async function simulate(options: TestbedOptions, title: string): Promise<Subject> {
  const log = new EventLog();
  const lastNeighbours = new Map<string, string>();
  const onTrace = (event: TraceEvent): void => {
    if (event.type === 'neighbours') {
      const standing = JSON.stringify([event.linked.toSorted(), event.planar.toSorted()]);
      if (lastNeighbours.get(event.mote) === standing) return;
      lastNeighbours.set(event.mote, standing);
    }
    log.add(event);
  };
  const testbed = await Testbed.start({ ...options, onTrace });
  const tracer = new Tracer(testbed.roster, () => testbed.clock.now(), onTrace);
  try {
    await testbed.discover();
  } catch (error) {
    await testbed.close();
    throw error;
  }
  let hasSent = false;
  return {
    info: { kind: 'simulation', title, header: traceHeader(options.layout) },
    log,
    async send({ from, region, text, algorithm, flood }) {
      // Virtual time stands still between geocasts, so what the last one parked would stay for ever.
      if (hasSent) await testbed.settle();
      for (const id of testbed.runningIds()) tracer.status(id, await testbed.status(id));
      const { refused } = await testbed.geocast(from, region, text, { algorithm, flood, waitForParked: false });
      if (refused) throw refusalError(from, refused);
      hasSent = true;
    },
    close: () => testbed.close(),
  };
}
