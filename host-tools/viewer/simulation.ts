import type { Algorithm } from '../../firmware/api';
import type { TestbedOptions } from '../simulation/options';
import { Testbed } from '../simulation/testbed';
import type { TraceEvent } from '../formats/trace/events';
import { traceHeader } from '../formats/trace/writer';
import { EventLog } from './event-log';
import { Pacer } from './pacer';
import type { SendRequest, ViewInfo } from './protocol';
import { refusalError, type Subject } from './subject';

export interface ViewOptions {
  title: string;
  algorithm?: Algorithm;
  /** An application has timers of its own, so the clock runs from the start. */
  hasApplication?: boolean;
}

function featuresOf({ settings }: Testbed, { range, kind }: TestbedOptions, view: ViewOptions): ViewInfo['features'] {
  const application = view.hasApplication;
  const pins = application && typeof kind === 'object' && kind.hasPins;
  return {
    tree: settings.tree !== undefined,
    polygons: settings.polygons,
    move: range !== undefined,
    application,
    pins,
  };
}

/** Runs the firmware on a layout, as `geocast send` does. It resolves once the motes have found their neighbours. */
export async function simulate(options: TestbedOptions, view: ViewOptions): Promise<Subject> {
  const log = new EventLog();
  let isDiscovering = true;
  const onTrace = (event: TraceEvent): void => {
    if (!(isDiscovering && event.type === 'packet' && event.beacon)) log.add(event);
  };
  const testbed = await Testbed.start({ ...options, onTrace, traceAllBeacons: true });
  try {
    await testbed.discover();
  } catch (error) {
    await testbed.close();
    throw error;
  }
  isDiscovering = false;
  const pacer = new Pacer(testbed, (reading) => {
    testbed.clearLog();
    log.setClock(reading);
  });
  if (view.hasApplication) await pacer.setSpeed(1);
  let hasSent = false;
  let hasSetClock = false;

  async function start({ from, region, text, ...chosen }: SendRequest): Promise<void> {
    await testbed.traceStatus();
    const result = await testbed.send(from, region, text, chosen);
    if (!result.ok) throw refusalError(from, result.reason);
    hasSent = true;
  }

  /** For a clock that stands still between geocasts, where what the last one parked would stay for ever. */
  async function runToEnd({ from, region, text, ...chosen }: SendRequest): Promise<void> {
    if (hasSent) await testbed.settle();
    // A mote that awaits a receipt keeps that as a parked message.
    const { refused } = await testbed.geocast(from, region, text, { ...chosen, waitForParked: !!chosen.receipt });
    if (refused) throw refusalError(from, refused);
    hasSent = true;
  }

  /** Motes need time to notice a change, so the clock starts, unless the user has stopped it. */
  async function change(job: () => Promise<void>): Promise<void> {
    await pacer.inTurn(job);
    if (!hasSetClock) await pacer.setSpeed(1);
  }

  const { title, algorithm } = view;
  const features = featuresOf(testbed, options, view);
  return {
    info: { kind: 'simulation', title, header: traceHeader(options.layout), features, algorithm },
    log,
    send: (request) => pacer.inTurn(() => (pacer.isRunning ? start(request) : runToEnd(request))),
    power: ({ mote, on }) =>
      change(async () => {
        if (on !== testbed.isRunning(mote)) await (on ? testbed.reboot(mote) : testbed.kill(mote));
      }),
    move: ({ mote, x, y }) => change(() => testbed.move(mote, { x, y })),
    pin: ({ mote, pin, level }) => change(async () => testbed.pins(mote).set(pin, level)),
    async clock({ speed }) {
      hasSetClock = true;
      await pacer.setSpeed(speed);
    },
    close() {
      pacer.stop();
      return testbed.close();
    },
  };
}
