// A user's program, written against the first release. It must compile and run as it stands: do not adapt it.
import type * as host from 'geocast';
import { checkLayout, InputError, project, Testbed, unproject, virtualMotes } from 'geocast';
import type * as firmware from 'geocast/firmware';
import { backbone, circleAt, hmacSigner, latLonOf, pointAt, rectangleAt, startMote } from 'geocast/firmware';

// prettier-ignore
export type Names = [
  host.BenchNetwork, host.BenchOptions, host.CaseResult, host.CheckOptions, host.CheckReport, host.GeocastOptions,
  host.GeocastReport, host.HilBench, host.Interceptor, host.Layout, host.MeasuredLink, host.Medium, host.MediumFaults,
  host.MoteContext, host.MoteKind, host.MoteStatus, host.RadioModelOptions, host.RunningMote, host.Site,
  host.TestbedDelivery, host.TestbedFile, host.TestbedMote, host.TestbedOptions, host.Trace, host.TraceEvent,
  host.TraceHeader, host.VirtualMoteOptions, host.Application, host.Delivery, host.Mote, host.Region,
  firmware.Algorithm, firmware.Application, firmware.Backbone, firmware.Circle, firmware.CounterName,
  firmware.Counters, firmware.Decision, firmware.Delivery, firmware.FloodLinks, firmware.GeocastId, firmware.LatLon,
  firmware.MessageKind, firmware.Mote, firmware.MoteEvents, firmware.MoteParts, firmware.MoteSettings,
  firmware.NeighbourInfo, firmware.NetworkSettings, firmware.Outcome, firmware.Platform, firmware.Point,
  firmware.QueueEntry, firmware.Radio, firmware.Rectangle, firmware.Region, firmware.SendOptions,
  firmware.SendRefusal, firmware.SendResult, firmware.Signer, firmware.Words,
];

const ORIGIN: firmware.LatLon = { lat: 47, lon: 8 };
const layout: host.Layout = { sites: [0, 20, 40, 60].map((x, index) => ({ id: `${index + 1}`, x, y: 0 })) };
const links: host.MeasuredLink[] = [1, 2, 3].flatMap((id) => [
  { from: `${id}`, to: `${id + 1}`, pdr: 1 },
  { from: `${id + 1}`, to: `${id}`, pdr: 1 },
]);

/** A region that is no circle is a rectangle. */
const westOf = (region: firmware.Region): number => ('radius' in region ? region.x - region.radius : region.x1);

/** A kind of mote of the user's own, with its own platform and radio. */
const ownMotes: host.MoteKind = {
  realTime: false,
  frameMs: virtualMotes().frameMs,
  async start({ clock, random, settings, antenna, frameMs, onEvent, onFrameSent }): Promise<host.RunningMote> {
    const platform: firmware.Platform = {
      nowMs: () => clock.now(),
      startTimer: (callback, delayMs) => clock.after(delayMs, callback),
      stopTimer: (timer) => (timer as ReturnType<typeof clock.after> | undefined)?.cancel(),
      random,
      crc32: (bytes) => [...bytes].reduce((sum, byte) => (31 * sum + byte.charCodeAt(0)) >>> 0, 7),
      toWords: (bytes) => new Uint16Array(Uint8Array.from(Buffer.from(bytes, 'latin1')).buffer, 0, bytes.length >> 1),
      toBytes: (words) => Buffer.from(Uint16Array.from(words).buffer).toString('latin1'),
    };
    const radio: firmware.Radio = {
      frameMs,
      listen: (onFrame) => antenna.listen(onFrame),
      requestTurn(take, done) {
        clock.after(random() * frameMs, () => {
          const frame = take();
          if (frame !== undefined) {
            onFrameSent(frame);
            antenna.transmit(frame, frameMs / 4);
          }
          clock.after(frameMs / 4, done);
        });
      },
      close: () => undefined,
    };
    const signer = hmacSigner('key', (bytes) => String(platform.crc32(bytes)).repeat(32).slice(0, 32));
    const mote = startMote(settings, { platform, radio, signer, backbone });
    mote.on('delivery', (delivery) => onEvent('delivery', delivery));
    return {
      send: async (region: firmware.Region, payload: string, options?: firmware.SendOptions) =>
        mote.send(region, payload, options),
      status: async () => ({ neighbours: mote.neighbours(), queue: mote.queue(), counters: mote.counters }),
      stop: async () => mote.stop(),
    };
  },
};

export async function onOwnMotes(): Promise<string[]> {
  const testbed = await Testbed.start({ layout, links, minPdr: 0.5, backbone: true, kind: ownMotes });
  await testbed.discover();
  const { delivered } = await testbed.geocast('1', { x1: 30, y1: -1, x2: 70, y2: 1 }, 'hi');
  await testbed.close();
  return delivered;
}

export async function onVirtualMotes(): Promise<object> {
  const motes: firmware.Mote[] = [];
  const heard: string[] = [];
  const events: host.TraceEvent[] = [];
  const app: firmware.Application = (mote) => {
    motes[mote.settings.id] = mote;
    mote.on('delivery', ({ source, payload }) => heard.push(`${mote.settings.id} from ${source}: ${payload}`));
  };
  const testbed = await Testbed.start({
    layout,
    range: 25,
    seed: 2,
    key: 'a key for the test',
    faults: { loss: 0.1 },
    settings: { origin: ORIGIN, maxNeighbours: 8, maxQueue: 12, lifetimeFrames: 2000 },
    kind: () => virtualMotes({ app }),
    onTrace: (event) => events.push(event),
  });
  await testbed.discover();
  const far = unproject(ORIGIN, { x: 60, y: 0 });
  const circle = circleAt(motes[1], far, 5);
  const options: host.GeocastOptions = { algorithm: 'sf+spg', flood: 'planar', waitForParked: false };
  const report: host.GeocastReport = await testbed.geocast('1', circle, 'one', options);

  await testbed.kill('4');
  const running = testbed.runningIds();
  await testbed.reboot('4');
  await testbed.discover();
  const corner = (x: number, y: number): firmware.LatLon => unproject(ORIGIN, { x, y });
  const sent: firmware.SendResult = motes[4].send(rectangleAt(motes[4], corner(-1, -1), corner(1, 1)), 'two');
  await testbed.settle();
  await testbed.advance(10);
  const { neighbours, counters }: host.MoteStatus = await testbed.status('1');
  const refusal = await testbed.send('9', circle, '').catch((error: unknown) => error);
  const hops = testbed.hopsFrom('1').get('4');
  await testbed.close();

  return {
    heard,
    running,
    hops,
    metres: [westOf(circle), pointAt(motes[1], far).x, project(ORIGIN, latLonOf(motes[4])!).x].map(Math.round),
    report: [report.algorithm, report.delivered, report.missed, report.duplicates],
    sent: sent.ok && sent.source,
    first: [neighbours.map(({ id, linked }) => linked && id), counters.delivered],
    isTraced: events.length > 0 && testbed.traffic.data.frames > 0,
    isRefused: refusal instanceof InputError,
    cutMotes: checkLayout(layout, { links }).cutMotes.length,
  };
}
