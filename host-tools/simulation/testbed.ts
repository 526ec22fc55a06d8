import type { AnyRegion, NetworkSettings, SendOptions, SendResult } from '../../firmware/api';
import { InputError } from '../errors';
import type { Position } from '../formats/layout/floors';
import type { Roster } from '../formats/layout/roster';
import type { Layout } from '../formats/layout/types';
import { checkedSend, checkNetwork } from '../formats/network';
import { describeError } from '../image/application-error';
import { type Clock, RealClock, VirtualClock } from './clock';
import { Medium } from './medium';
import { MoteLog, type TestbedDelivery } from './mote-log';
import { MoteSlot } from './mote-slot';
import type { MoteContext, MoteStatus, RunningMote } from './motes';
import type { TestbedOptions } from './options';
import { Placement } from './placement';
import { type Random, seededRandom } from './random';
import type { GeocastReport, Traffic } from './report';
import { type GeocastOptions, runGeocast } from './run-geocast';
import { hopsFrom } from './topology';
import { Tracer } from './tracer';
import type { Pins } from './virtual/peripherals';
import { virtualMotes } from './virtual-mote';
import { untilDiscovered, untilOldLinksExpire, untilQueuesEmpty, type Watched } from './waits';
import { Watcher } from './watcher';

export type { TestbedDelivery };

// Each use of chance has its own stream, so that one does not shift another.
const STREAM = { topology: 1, medium: 2, mote: 3, crystal: 4, faults: 5, position: 6 };

/** Motes on a mock radio medium. They go by the layout's ids. With virtual motes, one seed gives one result. */
export class Testbed {
  /** Where the motes are now. */
  readonly layout: Layout;
  readonly settings: NetworkSettings;
  readonly clock: Clock;
  readonly medium: Medium;
  readonly frameMs: number;
  readonly roster: Roster;
  /** For choosing faults. */
  readonly random: Random;

  private readonly log = new MoteLog((error) => {
    if (this.options.failOnAppError) this.failure ??= new Error(`mote ${error.mote} threw ${describeError(error)}`);
  });
  // What the applications have got, thrown and printed so far.
  readonly deliveries = this.log.deliveries;
  readonly receipts = this.log.receipts;
  readonly errors = this.log.errors;
  readonly prints = this.log.prints;

  private readonly placement: Placement;
  private readonly slots: MoteSlot[];
  private readonly watcher = new Watcher();
  private readonly tracer?: Tracer;
  private hasMoved = false;
  private failure?: Error;

  /** Powers every mote. Call `discover` before the first geocast, and `close` at the end. */
  static async start(options: TestbedOptions): Promise<Testbed> {
    const testbed = new Testbed(options);
    const started = await Promise.allSettled(testbed.slots.map((_, index) => testbed.powerOn(index)));
    const failed = started.find((result) => result.status === 'rejected');
    if (!failed) return testbed;
    await testbed.close();
    throw failed.reason;
  }

  private constructor(private readonly options: TestbedOptions) {
    checkNetwork(options);
    const { kind = virtualMotes(), onTrace } = options;
    this.placement = new Placement(options, this.stream(STREAM.topology), this.stream(STREAM.position));
    ({ layout: this.layout, settings: this.settings, roster: this.roster } = this.placement);
    const chosen = this.layout.sites.map((site) => (typeof kind === 'function' ? kind(site) : kind));
    const leader = chosen.find((each) => each.companionFor);
    const kinds = chosen.map((each) => leader?.companionFor?.(each) ?? each);
    this.frameMs = kinds.reduce((longest, { frameMs }) => Math.max(longest, frameMs), 0);
    this.clock = kinds.some(({ realTime }) => realTime) ? new RealClock() : new VirtualClock();
    this.slots = kinds.map((each) => new MoteSlot(each, this.clock));
    this.random = this.stream(STREAM.faults);
    this.medium = new Medium(this.placement.topology, this.clock, this.stream(STREAM.medium), options.faults);
    this.tracer = onTrace && new Tracer(this.roster, () => this.clock.now(), onTrace);
    this.tracer?.followPackets(this.medium, this.layout, this.frameMs, options.traceAllBeacons);
  }

  /** All that the motes have sent so far. `data` includes retries and acks. */
  get traffic(): { data: Traffic; beacons: Traffic } {
    return { data: { ...this.watcher.data }, beacons: { ...this.watcher.beacons } };
  }

  /** The age of the geocast that was last on the air, in frame times. */
  get lastAgeFrames(): number {
    return this.watcher.lastAgeFrames;
  }

  async advance(durationMs: number): Promise<void> {
    await this.clock.advance(durationMs);
    if (this.failure) throw this.failure;
  }

  /** Runs until no mote has changed its mind about a link, or about its place in the tree, for a while. */
  async discover(): Promise<void> {
    if (this.hasMoved) await untilOldLinksExpire(this.watched);
    this.hasMoved = false;
    await untilDiscovered(this.watched, this.placement.goodLinks);
    await this.traceStatus();
  }

  /** Hands a geocast to a mote, and lets no time pass. `text` travels as UTF-8. */
  async send(from: string, region: AnyRegion, text: string, options: SendOptions = {}): Promise<SendResult> {
    const mote = this.running(from);
    const inRegion = this.roster.idsIn(region);
    const { payload, options: chosen } = checkedSend(region, text, options, this.settings);
    this.watcher.involved.add(this.roster.numbers[this.roster.indexOf(from)]);
    this.watcher.lastDataMs = this.clock.now();
    const announce = this.tracer?.holdUntilSent(from);
    let result: SendResult | undefined;
    try {
      return (result = await mote.send(region, payload, chosen));
    } finally {
      const geocast = result?.ok ? this.roster.geocastName(result) : undefined;
      announce?.(geocast ? { type: 'send', geocast, region, text, ...chosen, inRegion } : undefined);
    }
  }

  /** Sends once the source is ready, waits until the queues are empty or the lifetime has passed, and reports. */
  geocast(from: string, region: AnyRegion, text: string, options: GeocastOptions = {}): Promise<GeocastReport> {
    const { slots, log } = this;
    return runGeocast(this, { slots, log, beforeSend: () => this.traceStatus() }, from, region, text, options);
  }

  /**
   * Runs until the queues are empty, or until every geocast under way must have expired. Returns how many entries are
   * left. With `waitForParked` false it returns once all that is left is parked.
   */
  settle({ waitForParked = true }: { waitForParked?: boolean } = {}): Promise<number> {
    return untilQueuesEmpty(this.watched, waitForParked);
  }

  status(id: string): Promise<MoteStatus> {
    return this.running(id).status();
  }

  /** Traces the links and the places in the tree that have changed. `discover` and `geocast` do so themselves. */
  async traceStatus(): Promise<void> {
    if (this.tracer) for (const id of this.runningIds()) this.tracer.status(id, await this.status(id));
  }

  /** Forgets what the applications have got, thrown and printed, so that a testbed can run for ever. */
  clearLog(): void {
    for (const list of [this.deliveries, this.receipts, this.errors, this.prints]) list.length = 0;
    this.log.takeUnreported();
  }

  /** What drives a mote's inputs stays through a reboot, but not through a replacement. */
  pins(id: string): Pins {
    const slot = this.slotOf(id);
    if (slot.kind.hasPins) return slot.peripherals.pins;
    throw new InputError(`mote ${JSON.stringify(id)} has no pins that a test can reach: use virtual or espruino motes`);
  }

  isRunning(id: string): boolean {
    return this.slotOf(id).mote !== undefined;
  }

  runningIds(): string[] {
    return this.layout.sites.filter((_, index) => this.slots[index].mote).map((site) => site.id);
  }

  /** The fewest hops to each running mote that good links join to this one, by the medium and not by the motes. */
  hopsFrom(id: string): Map<string, number> {
    const source = this.roster.indexOf(id);
    const isUp = (index: number): boolean =>
      this.slots[index].mote !== undefined && !this.medium.areSeparated(source, index);
    const hops = hopsFrom(this.placement.goodLinks, source, isUp);
    return new Map([...hops].map(([index, count]) => [this.layout.sites[index].id, count]));
  }

  /** Carries a mote, on or off, to a position in metres. That changes what it believes, and who hears it. */
  async move(id: string, position: Position): Promise<void> {
    const index = this.roster.indexOf(id);
    const { mote } = this.slots[index];
    if (mote && !mote.moveTo) throw new InputError(`mote ${JSON.stringify(id)} is of a kind that cannot move`);
    this.placement.move(index, position);
    this.hasMoved = true;
    const { x, y, z } = this.layout.sites[index];
    this.watcher.onPowerChange(this.roster.numbers[index], this.clock.now());
    this.tracer?.record(id, { type: 'move', x, y, ...(z !== undefined && { z }) });
    await mote?.moveTo?.(this.placement.believedAt(index));
  }

  async kill(id: string): Promise<void> {
    const index = this.roster.indexOf(id);
    if (!this.slots[index].mote) return;
    this.watcher.onPowerChange(this.roster.numbers[index], this.clock.now());
    this.tracer?.record(id, { type: 'power', on: false });
    await this.slots[index].powerOff();
  }

  /** Also revives a mote that was killed. */
  async reboot(id: string): Promise<void> {
    await this.kill(id);
    this.tracer?.record(id, { type: 'power', on: true });
    await this.powerOn(this.roster.indexOf(id));
  }

  /** Puts a new board in a mote's place: it has the old id, counts its boots from 1, and has nothing in Storage. */
  async replace(id: string): Promise<void> {
    await this.kill(id);
    this.slotOf(id).replace();
    this.tracer?.record(id, { type: 'power', on: true, replaced: true });
    await this.powerOn(this.roster.indexOf(id));
  }

  async close(): Promise<void> {
    this.failure ??= new Error('the testbed is closed');
    const stopped = await Promise.allSettled(this.slots.map((slot) => slot.powerOff()));
    this.clock.close();
    for (const result of stopped) if (result.status === 'rejected') throw result.reason;
  }

  private get watched(): Watched {
    return { testbed: this, slots: this.slots, watcher: this.watcher };
  }

  private stream(...names: number[]): Random {
    return seededRandom(this.options.seed ?? 1, ...names);
  }

  private slotOf(id: string): MoteSlot {
    return this.slots[this.roster.indexOf(id)];
  }

  private running(id: string): RunningMote {
    const { mote } = this.slotOf(id);
    if (!mote) throw new InputError(`mote ${JSON.stringify(id)} is switched off`);
    return mote;
  }

  private async powerOn(index: number): Promise<void> {
    const { clock, log, tracer, watcher } = this;
    const slot = this.slots[index];
    const name = this.layout.sites[index].id;
    const id = this.roster.numbers[index];
    const boot = ++slot.boots;
    const board = slot.replacements > 0 ? [index, -slot.replacements] : [index];
    const clockRate = 1 + (2 * this.stream(STREAM.crystal, ...board)() - 1) * (this.options.driftPpm ?? 0) * 1e-6;
    const context: MoteContext = {
      name,
      settings: { ...this.settings, id, boot, position: this.placement.believedAt(index) },
      key: this.options.key,
      backbone: this.options.backbone ?? false,
      frameMs: this.frameMs,
      clockRate,
      // A mote's clock starts from zero at power-on.
      clockOffsetMs: -clock.now() * clockRate,
      clock,
      antenna: this.medium.antenna(index),
      device: slot.device,
      peripherals: () => slot.peripherals,
      random: this.stream(STREAM.mote, ...board, boot),
      traced: tracer !== undefined,
      onFrameSent(frame) {
        const contents = watcher.onFrame(id, frame, clock.now());
        if (contents) tracer?.frame(name, frame.length, contents);
        else tracer?.beacon(name);
      },
      onEvent(eventName, event, queue) {
        log.event({ mote: name, atMs: clock.now() }, eventName, event);
        tracer?.event(name, eventName, event, queue);
      },
      onSend: (attempt) => tracer?.attempt(name, attempt, this.settings.tree !== undefined),
      onPrint(text) {
        log.print({ mote: name, atMs: clock.now() }, text);
        tracer?.record(name, { type: 'print', text });
      },
      onFailure: (error) => void (this.failure ??= error),
    };
    watcher.onPowerChange(id, clock.now());
    await slot.powerOn(context);
  }
}
