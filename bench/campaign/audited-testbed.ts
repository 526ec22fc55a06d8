import type { Mote, Point, Region, SendOptions } from '../../firmware/api';
import type { MoteKind } from '../../host-tools/simulation/motes';
import type { TestbedOptions } from '../../host-tools/simulation/options';
import { tallyArrivals } from '../../host-tools/simulation/report';
import { Testbed } from '../../host-tools/simulation/testbed';
import { virtualMotes } from '../../host-tools/simulation/virtual-mote';
import { StepAudit } from './step-audit';

/** Sums over runs. The last four break a promise unless they are 0. */
export interface Tally {
  runs: number;
  reachable: number;
  reached: number;
  frames: number;
  flaggedRepeats: number;
  repeatedSteps: number;
  duplicates: number;
  /** To a mote outside the region, or with another geocast's payload. */
  wrongDeliveries: number;
  leftInQueues: number;
}

export function emptyTally(): Tally {
  const promises = { repeatedSteps: 0, duplicates: 0, wrongDeliveries: 0, leftInQueues: 0 };
  return { runs: 0, reachable: 0, reached: 0, frames: 0, flaggedRepeats: 0, ...promises };
}

export function addTo(total: Tally, more: Tally): Tally {
  for (const name of Object.keys(total) as (keyof Tally)[]) total[name] += more[name];
  return total;
}

export interface Order extends SendOptions {
  source: string;
  region: Region;
}

/** Virtual motes whose frames and deliveries are checked against the promises. */
export class AuditedTestbed {
  readonly tally = emptyTally();
  private texts = 0;
  /** They may be in a region that the layout puts them outside of. */
  private readonly moved = new Set<string>();

  private constructor(
    readonly testbed: Testbed,
    /** The firmware of each mote, by its number, as of its latest boot. */
    private readonly motes: Map<number, Mote>,
    private readonly audits: Map<string, StepAudit>,
  ) {}

  static async start(options: TestbedOptions): Promise<AuditedTestbed> {
    const motes = new Map<number, Mote>();
    const audits = new Map<string, StepAudit>();
    const plain = virtualMotes({ app: (mote) => void motes.set(mote.settings.id, mote) });
    const kind: MoteKind = {
      ...plain,
      start: (context) =>
        plain.start({
          ...context,
          onFrameSent(frame) {
            if (!audits.has(context.name)) audits.set(context.name, new StepAudit());
            audits.get(context.name)?.onFrame(context.settings.boot, frame);
            context.onFrameSent(frame);
          },
        }),
    };
    const testbed = await Testbed.start({ ...options, kind });
    await testbed.discover();
    return new AuditedTestbed(testbed, motes, audits);
  }

  /** Changes where a mote believes it is. Who hears it stays the same. */
  move(id: string, position: Point): void {
    this.moved.add(id);
    this.firmwareOf(id)?.moveTo(position);
  }

  private firmwareOf(id: string): Mote | undefined {
    const { roster } = this.testbed;
    return this.motes.get(roster.numbers[roster.indexOf(id)]);
  }

  /** One run: sends the geocasts together, lets `meanwhile` happen, and waits until the queues must be empty. */
  async run(orders: Order[], meanwhile?: (send: (order: Order) => Promise<void>) => Promise<void>): Promise<void> {
    const { testbed, tally } = this;
    const framesBefore = testbed.traffic.data.frames;
    const sent: (Order & { text: string })[] = [];
    const send = async (order: Order): Promise<void> => {
      const text = `geocast ${this.texts++}`;
      sent.push({ ...order, text });
      await testbed.send(order.source, order.region, text, order);
    };
    for (const order of orders) await send(order);
    await meanwhile?.(send);
    await testbed.settle();

    const deliveries = testbed.deliveries.splice(0);
    let accounted = 0;
    for (const { source, region, text } of sent) {
      const inRegion = testbed.roster.idsIn(region);
      const arrivals = deliveries.filter(
        ({ payload, mote }) => payload === text && (inRegion.includes(mote) || this.moved.has(mote)),
      );
      const { delivered, duplicates, flaggedRepeats } = tallyArrivals(arrivals, inRegion, [], () => '');
      const connected = testbed.hopsFrom(source);
      accounted += arrivals.length;
      tally.reachable += inRegion.filter((id) => connected.has(id)).length;
      tally.reached += delivered.filter((id) => connected.has(id)).length;
      tally.duplicates += duplicates;
      tally.flaggedRepeats += flaggedRepeats;
    }
    tally.runs++;
    tally.wrongDeliveries += deliveries.length - accounted;
    tally.frames += testbed.traffic.data.frames - framesBefore;
    for (const audit of this.audits.values()) tally.repeatedSteps += audit.repeatedSteps;
    this.audits.clear();
    for (const id of testbed.runningIds()) tally.leftInQueues += this.firmwareOf(id)?.depth() ?? 0;
  }
}
