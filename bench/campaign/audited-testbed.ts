import type { Mote, Point, Region, SendOptions, SendRefusal } from '../../firmware/api';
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
  /** The same two, of the targets that did not restart during the run. */
  stayedUp: number;
  reachedOfStayedUp: number;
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
  return {
    runs: 0,
    reachable: 0,
    reached: 0,
    stayedUp: 0,
    reachedOfStayedUp: 0,
    frames: 0,
    flaggedRepeats: 0,
    ...promises,
  };
}

export function addTo(total: Tally, more: Tally): Tally {
  for (const name of Object.keys(total) as (keyof Tally)[]) total[name] += more[name];
  return total;
}

export interface Order extends SendOptions {
  source: string;
  region: Region;
}

const WORTH_A_WAIT: SendRefusal[] = ['not-ready'];
const WAIT_FRAMES = 20;
const MAX_WAIT_FRAMES = 3000;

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
    /** How often each mote has started. */
    private readonly boots: Map<string, number>,
  ) {}

  static async start(options: TestbedOptions): Promise<AuditedTestbed> {
    const motes = new Map<number, Mote>();
    const audits = new Map<string, StepAudit>();
    const boots = new Map<string, number>();
    const plain = virtualMotes({ app: (mote) => void motes.set(mote.settings.id, mote) });
    const kind: MoteKind = {
      ...plain,
      start(context) {
        const boot = (boots.get(context.name) ?? 0) + 1;
        boots.set(context.name, boot);
        return plain.start({
          ...context,
          onFrameSent(frame) {
            if (!audits.has(context.name)) audits.set(context.name, new StepAudit());
            audits.get(context.name)?.onFrame(boot, frame);
            context.onFrameSent(frame);
          },
        });
      },
    };
    const testbed = await Testbed.start({ ...options, kind });
    await testbed.discover();
    return new AuditedTestbed(testbed, motes, audits, boots);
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
    let waitedFrames = 0;
    const bootsBefore = new Map(this.boots);
    const send = async (order: Order): Promise<void> => {
      const text = `geocast ${this.texts++}`;
      sent.push({ ...order, text });
      // As an application would. Any other refusal counts as a miss.
      for (;;) {
        const result = await testbed.send(order.source, order.region, text, order);
        if (result.ok || !WORTH_A_WAIT.includes(result.reason) || waitedFrames > MAX_WAIT_FRAMES) break;
        await testbed.advance(WAIT_FRAMES * testbed.frameMs);
        waitedFrames += WAIT_FRAMES;
      }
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
      const stayedUp = (id: string): boolean => connected.has(id) && bootsBefore.get(id) === this.boots.get(id);
      tally.stayedUp += inRegion.filter(stayedUp).length;
      tally.reachedOfStayedUp += delivered.filter(stayedUp).length;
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
