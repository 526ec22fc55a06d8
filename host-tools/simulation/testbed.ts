import type { Delivery, NetworkSettings, Region, SendOptions, SendResult } from '../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES } from '../../firmware/limits';
import { InputError } from '../errors';
import type { Layout } from '../formats/layout/types';
import { type Clock, RealClock, VirtualClock } from './clock';
import { discoveryPlan } from './discovery-plan';
import { fitSettings } from '../formats/layout/fit-settings';
import { Medium } from './medium';
import type { MoteContext, MoteKind, MoteStatus, RunningMote } from './motes';
import { checkNetwork } from '../formats/network';
import { type TestbedOptions, topologyOf } from './options';
import { type Random, seededRandom } from './random';
import type { GeocastReport, Traffic } from './report';
import { Roster } from '../formats/layout/roster';
import { type GeocastOptions, runGeocast } from './run-geocast';
import { checkedPayload } from '../formats/text';
import { hopsFrom, twoWayLinks } from './topology';
import { Tracer } from './tracer';
import { virtualMotes } from './virtual-mote';
import { Watcher } from './watcher';

/** A delivery to the application of `mote`, at the testbed's time `atMs`. */
export interface TestbedDelivery extends Delivery {
  mote: string;
  atMs: number;
}

// Each use of chance has its own stream, so that one does not shift another.
const STREAM = { topology: 1, medium: 2, mote: 3, crystal: 4, faults: 5 };

const POLL_FRAMES = 40;

/** Motes on a mock radio medium. They go by the layout's ids. With virtual motes, one seed gives one result. */
export class Testbed {
  readonly layout: Layout;
  readonly settings: NetworkSettings;
  readonly clock: Clock;
  readonly medium: Medium;
  readonly frameMs: number;
  readonly roster: Roster;
  /** For choosing faults. */
  readonly random: Random;
  /** Every delivery so far. */
  readonly deliveries: TestbedDelivery[] = [];

  private readonly kinds: MoteKind[];
  private readonly motes: (RunningMote | undefined)[] = [];
  private readonly boots: number[];
  private readonly devices: object[];
  private readonly goodLinks: number[][];
  private readonly watcher = new Watcher();
  private readonly tracer?: Tracer;
  private failure?: Error;

  /** Powers every mote. Call `discover` before the first geocast, and `close` at the end. */
  static async start(options: TestbedOptions): Promise<Testbed> {
    const testbed = new Testbed(options);
    const started = await Promise.allSettled(testbed.kinds.map((_, index) => testbed.powerOn(index)));
    const failed = started.find((result) => result.status === 'rejected');
    if (!failed) return testbed;
    await testbed.close();
    throw failed.reason;
  }

  private constructor(private readonly options: TestbedOptions) {
    checkNetwork(options);
    const { layout, kind = virtualMotes(), onTrace } = options;
    this.layout = layout;
    this.settings = { ...fitSettings(layout, options), ...options.settings };
    this.roster = new Roster(layout.sites, this.settings);
    this.kinds = layout.sites.map((site) => (typeof kind === 'function' ? kind(site) : kind));
    this.boots = layout.sites.map(() => 0);
    this.devices = layout.sites.map(() => ({}));
    this.frameMs = this.kinds.reduce((longest, { frameMs }) => Math.max(longest, frameMs), 0);
    this.clock = this.kinds.some(({ realTime }) => realTime) ? new RealClock() : new VirtualClock();
    this.random = this.stream(STREAM.faults);
    const topology = topologyOf(options, this.stream(STREAM.topology));
    this.medium = new Medium(topology, this.clock, this.stream(STREAM.medium), options.faults);
    this.goodLinks = twoWayLinks(topology, options.minPdr);
    this.tracer = onTrace && new Tracer(this.roster, () => this.clock.now(), onTrace);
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

  /** Runs until no mote has changed its mind about a link for a while. */
  async discover(): Promise<void> {
    const { steadyBeacons, quietFrames, maxFrames } = discoveryPlan(this, this.goodLinks);
    const deadlineMs = this.clock.now() + maxFrames * this.frameMs;
    const isSteady = (number: number, index: number): boolean =>
      !this.motes[index] || this.watcher.steadyBeacons(number) >= steadyBeacons;
    const isSettled = (): boolean =>
      this.clock.now() - this.watcher.lastChangeMs >= quietFrames * this.frameMs && this.roster.numbers.every(isSteady);
    while (!isSettled() && this.clock.now() < deadlineMs) await this.advance(POLL_FRAMES * this.frameMs);
    if (!this.tracer) return;
    for (const id of this.runningIds()) this.tracer.neighbours(id, (await this.status(id)).neighbours);
  }

  /** Hands a geocast to a mote, and lets no time pass. `text` travels as UTF-8. */
  async send(from: string, region: Region, text: string, options: SendOptions = {}): Promise<SendResult> {
    const mote = this.running(from);
    const inRegion = this.roster.idsIn(region);
    const payload = checkedPayload(text, this.settings);
    const { algorithm = 'sf+spg+g', flood = 'all' } = options;
    this.watcher.involved.add(this.roster.numbers[this.roster.indexOf(from)]);
    this.watcher.lastDataMs = this.clock.now();
    const announce = this.tracer?.holdUntilSent(from);
    let result: SendResult | undefined;
    try {
      return (result = await mote.send(region, payload, { algorithm, flood }));
    } finally {
      const geocast = result?.ok ? this.roster.geocastName(result) : undefined;
      announce?.(geocast ? { type: 'send', geocast, region, text, algorithm, flood, inRegion } : undefined);
    }
  }

  /** Sends, waits until the queues are empty or the lifetime has passed, and reports. */
  geocast(from: string, region: Region, text: string, options: GeocastOptions = {}): Promise<GeocastReport> {
    return runGeocast(this, from, region, text, options);
  }

  /**
   * Runs until the queues are empty, or until every geocast under way must have expired. Returns how many entries are
   * left. With `waitForParked` false it returns once all that is left is parked.
   */
  async settle({ waitForParked = true }: { waitForParked?: boolean } = {}): Promise<number> {
    const pollMs = POLL_FRAMES * this.frameMs;
    // A step can be taken as late as one lifetime, and what it parks stays for another.
    const lifetimeMs = (this.settings.lifetimeFrames ?? DEFAULT_LIFETIME_FRAMES) * this.frameMs;
    const deadlineMs = this.clock.now() + 2.05 * lifetimeMs + pollMs;
    for (let waitMs = pollMs; ;) {
      await this.advance(waitMs);
      const isLate = this.clock.now() >= deadlineMs;
      if (!isLate && this.clock.now() - this.watcher.lastDataMs < pollMs) continue;
      const queued = await this.queuedEntries();
      const allParked = queued.every((entry) => entry.parked);
      if (isLate || queued.length === 0 || (allParked && !waitForParked)) return queued.length;
      waitMs = allParked ? Math.max(pollMs, lifetimeMs / 20) : pollMs;
    }
  }

  status(id: string): Promise<MoteStatus> {
    return this.running(id).status();
  }

  isRunning(id: string): boolean {
    return this.motes[this.roster.indexOf(id)] !== undefined;
  }

  runningIds(): string[] {
    return this.layout.sites.filter((_, index) => this.motes[index]).map((site) => site.id);
  }

  /** The fewest hops to each running mote that good links join to this one, by the medium and not by the motes. */
  hopsFrom(id: string): Map<string, number> {
    const source = this.roster.indexOf(id);
    const isUp = (index: number): boolean =>
      this.motes[index] !== undefined && !this.medium.areSeparated(source, index);
    const hops = hopsFrom(this.goodLinks, source, isUp);
    return new Map([...hops].map(([index, count]) => [this.layout.sites[index].id, count]));
  }

  async kill(id: string): Promise<void> {
    const index = this.roster.indexOf(id);
    const mote = this.motes[index];
    if (!mote) return;
    this.motes[index] = undefined;
    this.watcher.onPowerChange(this.roster.numbers[index], this.clock.now());
    this.tracer?.record(id, { type: 'power', on: false });
    await mote.stop();
  }

  /** Also revives a mote that was killed. */
  async reboot(id: string): Promise<void> {
    await this.kill(id);
    this.tracer?.record(id, { type: 'power', on: true });
    await this.powerOn(this.roster.indexOf(id));
  }

  async close(): Promise<void> {
    this.failure ??= new Error('the testbed is closed');
    const stopped = await Promise.allSettled(this.motes.splice(0).map((mote) => mote?.stop()));
    this.clock.close();
    for (const result of stopped) if (result.status === 'rejected') throw result.reason;
  }

  private stream(...names: number[]): Random {
    return seededRandom(this.options.seed ?? 1, ...names);
  }

  private running(id: string): RunningMote {
    const mote = this.motes[this.roster.indexOf(id)];
    if (!mote) throw new InputError(`mote ${JSON.stringify(id)} is switched off`);
    return mote;
  }

  private async queuedEntries(): Promise<MoteStatus['queue']> {
    const { involved } = this.watcher;
    const asked = this.motes.filter((_, index) => involved.has(this.roster.numbers[index]));
    const statuses = await Promise.all(asked.map((mote) => mote?.status()));
    const entries = statuses.flatMap((status) => status?.queue ?? []);
    if (entries.length === 0) involved.clear();
    return entries;
  }

  private async powerOn(index: number): Promise<void> {
    const { id: name, x, y } = this.layout.sites[index];
    const id = this.roster.numbers[index];
    const boot = ++this.boots[index];
    const crystal = this.stream(STREAM.crystal, index);
    const context: MoteContext = {
      name,
      settings: { ...this.settings, id, boot, position: { x, y } },
      key: this.options.key,
      backbone: this.options.backbone ?? false,
      frameMs: this.frameMs,
      clockRate: 1 + (2 * crystal() - 1) * (this.options.driftPpm ?? 0) * 1e-6,
      clock: this.clock,
      antenna: this.medium.antenna(index),
      device: this.devices[index],
      random: this.stream(STREAM.mote, index, boot),
      traced: this.tracer !== undefined,
      onFrameSent: (frame) => {
        const contents = this.watcher.onFrame(id, frame, this.clock.now());
        if (contents) this.tracer?.frame(name, frame.length, contents);
      },
      onEvent: (eventName, event, queue) => {
        if (eventName === 'delivery')
          this.deliveries.push({ ...(event as Delivery), mote: name, atMs: this.clock.now() });
        this.tracer?.event(name, eventName, event, queue);
      },
      onPrint: (text) => this.tracer?.record(name, { type: 'print', text }),
      onFailure: (error) => {
        this.failure ??= error;
      },
    };
    // A mote's clock starts from zero at power-on.
    context.clockOffsetMs = -this.clock.now() * context.clockRate;
    this.watcher.onPowerChange(id, this.clock.now());
    this.motes[index] = await this.kinds[index].start(context);
  }
}
