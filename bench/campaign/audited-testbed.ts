import type { GeocastId, Mote, Point, Region, SendOptions, SendResult } from '../../firmware/api';
import { areaOf, contains } from '../../firmware/geometry/area';
import { gridOf } from '../../firmware/geometry/grid';
import { MOCK_FRAME_MS } from '../../host-tools/simulation/mock-radio';
import type { TestbedDelivery, TestbedReceipt } from '../../host-tools/simulation/mote-log';
import type { MoteKind } from '../../host-tools/simulation/motes';
import type { TestbedOptions } from '../../host-tools/simulation/options';
import { tallyArrivals } from '../../host-tools/simulation/report';
import { Testbed } from '../../host-tools/simulation/testbed';
import { virtualMotes } from '../../host-tools/simulation/virtual-mote';
import { StepAudit } from './step-audit';
import { emptyTally } from './tally';

export interface AuditedOptions extends Omit<TestbedOptions, 'kind'> {
  frameMs?: number;
}

export interface Order extends SendOptions {
  source: string;
  region: Region;
}

/** An order, and what has become of it. Its text is its own. */
export interface Geocast extends Order {
  text: string;
  /** Absent until its source has taken it. */
  id?: GeocastId;
  deliveries: TestbedDelivery[];
  receipts: TestbedReceipt[];
}

const WAIT_FRAMES = 20;
const MAX_WAIT_FRAMES = 3000;

export const nameOf = ({ source, serial }: GeocastId): string => `${source}/${serial}`;

/** Virtual motes whose frames, deliveries and receipts are checked against the promises. */
export class AuditedTestbed {
  readonly tally = emptyTally();
  private readonly byText = new Map<string, Geocast>();
  /** A new board uses its forerunner's serials again, so this has the latest. */
  private readonly byName = new Map<string, Geocast>();
  /** They may be in a region that the layout puts them outside of. */
  private readonly moved = new Set<string>();
  private auditedFrames = 0;

  private constructor(
    readonly testbed: Testbed,
    /** The firmware of each mote, by its number, as of its latest boot. */
    private readonly motes: Map<number, Mote>,
    private readonly audits: Map<string, StepAudit>,
    /** How often each mote has started, on any board. */
    private readonly boots: Map<string, number>,
  ) {}

  static async start({ frameMs = MOCK_FRAME_MS, ...options }: AuditedOptions): Promise<AuditedTestbed> {
    const motes = new Map<number, Mote>();
    const audits = new Map<string, StepAudit>();
    const boots = new Map<string, number>();
    const plain = virtualMotes({ frameMs, app: (mote) => void motes.set(mote.settings.id, mote) });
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
    this.firmwareOf(id).moveTo(position);
  }

  firmwareOf(id: string): Mote {
    const { roster } = this.testbed;
    return this.motes.get(roster.numbers[roster.indexOf(id)]) as Mote;
  }

  /** Every other geocast over the tree asks for a receipt. */
  prepare(order: Order): Geocast {
    const number = this.tally.geocasts++;
    const isOverTree = this.testbed.settings.tree !== undefined && (order.algorithm ?? 'tree') === 'tree';
    const receipt = isOverTree && number % 2 === 0;
    const geocast = { ...order, receipt, text: `geocast ${number}`, deliveries: [], receipts: [] };
    this.byText.set(geocast.text, geocast);
    return geocast;
  }

  /** Asks its source once. */
  async offer(geocast: Geocast): Promise<SendResult> {
    const { source, region, text } = geocast;
    this.sortEvents();
    const result = await this.testbed.send(source, region, text, geocast);
    if (!result.ok) return result;
    geocast.id = result;
    if (this.byName.has(nameOf(result))) for (const audit of this.audits.values()) audit.forget(result);
    this.byName.set(nameOf(result), geocast);
    return result;
  }

  /** One run: sends the geocasts together, lets `meanwhile` happen, and waits until the queues must be empty. */
  async run(orders: Order[], meanwhile?: (send: (order: Order) => Promise<void>) => Promise<void>): Promise<void> {
    const { testbed } = this;
    const geocasts: Geocast[] = [];
    const bootsBefore = new Map(this.boots);
    const hasStayedUp = (id: string): boolean => bootsBefore.get(id) === this.boots.get(id);
    let waitedFrames = 0;
    const send = async (order: Order): Promise<void> => {
      const geocast = this.prepare(order);
      geocasts.push(geocast);
      // As an application would. Any other refusal counts as a miss.
      for (;;) {
        const result = await this.offer(geocast);
        const reason = !result.ok && result.reason;
        const isEarly =
          reason === 'not-ready' || (reason === 'no-neighbours' && testbed.hopsFrom(order.source).size > 1);
        if (!isEarly || waitedFrames > MAX_WAIT_FRAMES) break;
        await testbed.advance(WAIT_FRAMES * testbed.frameMs);
        waitedFrames += WAIT_FRAMES;
      }
    };
    for (const order of orders) await send(order);
    await meanwhile?.(send);
    await this.finishRun();
    for (const geocast of geocasts) {
      const connected = testbed.hopsFrom(geocast.source);
      const targets = testbed.roster.idsIn(geocast.region).filter((id) => connected.has(id));
      this.judge(geocast, targets, targets.filter(hasStayedUp));
    }
  }

  /** Waits until the queues must be empty, and audits the frames since the last run. */
  async finishRun(): Promise<void> {
    const { testbed, tally } = this;
    await testbed.settle();
    this.sortEvents();
    this.byText.clear();
    this.byName.clear();
    tally.runs++;
    tally.frames += testbed.traffic.data.frames - this.auditedFrames;
    this.auditedFrames = testbed.traffic.data.frames;
    for (const audit of this.audits.values()) tally.repeatedSteps += audit.repeatedSteps;
    this.audits.clear();
    for (const id of testbed.runningIds()) tally.leftInQueues += this.firmwareOf(id).depth();
  }

  /** For a geocast of a finished run. Returns those of `stayedUp` that it missed. */
  judge({ region, receipt, deliveries, receipts }: Geocast, reachable: string[], stayedUp: string[]): string[] {
    const { tally } = this;
    const inRegion = new Set(this.testbed.roster.idsIn(region));
    const got = new Set(deliveries.map(({ mote }) => mote));
    const missed = stayedUp.filter((id) => !got.has(id));
    const { duplicates, flaggedRepeats } = tallyArrivals(deliveries, [], [], () => '');
    tally.reachable += reachable.length;
    tally.reached += reachable.filter((id) => got.has(id)).length;
    tally.stayedUp += stayedUp.length;
    tally.reachedOfStayedUp += stayedUp.length - missed.length;
    tally.duplicates += duplicates;
    tally.flaggedRepeats += flaggedRepeats;
    tally.wrongDeliveries += [...got].filter((id) => !inRegion.has(id) && !this.moved.has(id)).length;

    if (receipt) tally.receiptsAsked++;
    tally.wrongReceipts += receipts.filter(({ delivered, complete }, index) => {
      return index > 0 || !receipt || delivered > got.size || (complete && delivered < got.size);
    }).length;
    if (receipts[0]?.complete) {
      tally.completeReceipts++;
      tally.missedUnnoticed += missed.filter((id) => this.believesItIsIn(id, region)).length;
    }
    return missed;
  }

  private believesItIsIn(id: string, region: Region): boolean {
    const grid = gridOf(this.testbed.settings);
    const [a, b, c, d] = grid.regionWords(region);
    return contains(areaOf(a, b, c, d), grid.snap(this.firmwareOf(id).position() as Point));
  }

  /** Hands each delivery and receipt so far to its geocast. */
  private sortEvents(): void {
    const { testbed, tally } = this;
    for (const delivery of testbed.deliveries.splice(0)) {
      const geocast = this.byText.get(delivery.payload);
      if (geocast?.id && nameOf(geocast.id) === nameOf(delivery)) geocast.deliveries.push(delivery);
      else tally.wrongDeliveries++;
    }
    for (const receipt of testbed.receipts.splice(0)) {
      const geocast = this.byName.get(nameOf(receipt));
      if (geocast?.source === receipt.mote) geocast.receipts.push(receipt);
      else tally.wrongReceipts++;
    }
  }
}
