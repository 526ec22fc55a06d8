import { MAX_BURST, type SurveyInstrument } from '../../../firmware/instruments/instrument-api';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { REFILL_MS, refillMsFor } from '../boards/duty-cycle';
import { newLabel, Rig, type RigOptions } from '../boards/rig';
import type { OnProgress } from '../progress';
import { sum } from '../statistics';
import { LinkTallies, type Survey, type SurveyedLink } from './links';

export interface SurveyOptions extends RigOptions {
  /** From each board. */
  probes: number;
  probeBytes: number;
  onProgress: OnProgress;
  /** Hears of all links so far, after each burst. */
  onLinks(links: SurveyedLink[]): void;
}

export const SURVEY_PROGRAM = 'firmware/instruments/survey';

/** Each board sends in at least this many bursts, so that a short disturbance spoils only part of a link's probes. */
const LEAST_BURSTS = 4;
const POLL_FRAMES = 2;
/** While the duty cycle holds the sender back. */
const LONGEST_POLL_MS = 10_000;
/** A first guess at a probe and the pause after it. */
const FRAMES_A_PROBE = 1.5;
/** A burst is given up when this many frame times pass, beyond the duty cycle's wait, and no probe leaves. */
const STUCK_FRAMES = 200;
const MAX_FAILURES = 3;
/** A board that stays away is passed over once the others have finished and this much time has passed. */
const LAST_WAIT_MS = 10_000;

class Surveyor {
  readonly tallies: LinkTallies;
  /** By mote: the probes that it has yet to send, and when its budget of airtime will be full again. */
  private readonly unsent: Map<TestbedMote, number>;
  private readonly refilledAtMs = new Map<TestbedMote, number>();
  private readonly failures = new Map<TestbedMote, number>();
  private readonly refillMs: number;
  private readonly unhindered = { probes: 0, ms: 0 };

  constructor(
    private readonly rig: Rig<SurveyInstrument>,
    private readonly options: SurveyOptions,
  ) {
    this.tallies = new LinkTallies(rig.motes.map(({ name }) => name));
    this.unsent = new Map(rig.motes.map((mote) => [mote, options.probes]));
    this.refillMs = refillMsFor(rig.file, options.probeBytes);
  }

  async run(): Promise<void> {
    const { rig, unsent, options } = this;
    const burst = Math.min(MAX_BURST, Math.ceil(options.probes / LEAST_BURSTS));
    const canSend = (mote: TestbedMote): boolean => unsent.get(mote) !== 0 && rig.board(mote).isConnected;
    for (let waitedMs = 0; sum([...unsent.values()]) > 0 && waitedMs < LAST_WAIT_MS;) {
      const senders = rig.connected.length > 1 ? rig.motes.filter(canSend) : [];
      for (const sender of senders) {
        if (canSend(sender)) await this.takeTurn(sender, Math.min(burst, unsent.get(sender) as number));
      }
      if (senders.length > 0) continue;
      await rig.sleep(100 * rig.speed);
      waitedMs += 100;
    }
  }

  private async takeTurn(sender: TestbedMote, probes: number): Promise<void> {
    const { rig, unsent, options } = this;
    const label = newLabel();
    const startMs = rig.nowMs();
    const isHindered = this.dutyWaitMs(sender, probes) > 0;
    // A board that is lost meanwhile has a new `found` when it is back, and has forgotten its count.
    const found = new Map(rig.connected.map((mote) => [mote, rig.board(mote).found]));
    const hasStayed = (mote: TestbedMote): boolean => rig.board(mote).found === found.get(mote);
    await Promise.all(
      [...found.keys()].map((mote) => rig.call(mote, 'listenFor', label).catch(() => found.delete(mote))),
    );
    try {
      await this.sendBurst(sender, probes);
      if (!hasStayed(sender)) throw new Error('it restarts when it sends');
    } catch (error) {
      if (options.signal.aborted) throw error;
      return this.onFailure(sender, error as Error);
    }
    const read = async (listener: TestbedMote): Promise<void> => {
      const [, , heard, meanDbm] = await rig.call(listener, 'reading');
      if (hasStayed(listener)) this.tallies.add(sender.name, listener.name, probes, heard, meanDbm ?? undefined);
    };
    await Promise.allSettled([...found.keys()].filter((mote) => mote !== sender).map(read));
    unsent.set(sender, (unsent.get(sender) as number) - probes);
    if (!isHindered) {
      this.unhindered.probes += probes;
      this.unhindered.ms += rig.nowMs() - startMs;
    }
    options.onLinks(this.tallies.links());
    this.tellProgress();
  }

  private async sendBurst(sender: TestbedMote, probes: number): Promise<void> {
    const { rig } = this;
    await rig.call(sender, 'sendProbes', probes, this.options.probeBytes);
    // The driver keeps room for the longest frame, and the mote's beacons share the budget.
    const patienceMs = STUCK_FRAMES * rig.frameMs + 2 * refillMsFor(rig.file, 255);
    for (let left = probes, movedAtMs = NaN; left > 0;) {
      const heldMs = Math.min(this.dutyWaitMs(sender, left), LONGEST_POLL_MS * rig.speed);
      await rig.sleep(Math.max(POLL_FRAMES * rig.frameMs, heldMs));
      const [atMs, leftNow, , , refilledInMs] = await rig.call(sender, 'reading');
      this.refilledAtMs.set(sender, rig.nowMs() + refilledInMs);
      if (leftNow < left || Number.isNaN(movedAtMs)) movedAtMs = atMs;
      else if (atMs - movedAtMs > patienceMs) throw new Error('its radio sends nothing: is the channel busy?');
      left = leftNow;
      if (left > 0) this.tellProgress(sender, probes - left);
    }
  }

  private onFailure(sender: TestbedMote, error: Error): void {
    const failures = (this.failures.get(sender) ?? 0) + 1;
    this.failures.set(sender, failures);
    if (failures < MAX_FAILURES) return;
    this.options.onWarning(`mote ${sender.name} sends no more probes: ${error.message}`);
    this.unsent.set(sender, 0);
  }

  /** How long the duty cycle makes the mote take over this many more probes. */
  private dutyWaitMs(mote: TestbedMote, probes: number): number {
    const spentMs = Math.max(0, (this.refilledAtMs.get(mote) ?? 0) - this.rig.nowMs());
    return spentMs + probes * this.refillMs - REFILL_MS;
  }

  private tellProgress(sender?: TestbedMote, justSent = 0): void {
    const { rig, unhindered, options } = this;
    const left = [...this.unsent].map(([mote, probes]) => ({
      mote,
      probes: probes - (mote === sender ? justSent : 0),
    }));
    const probesLeft = sum(left.map(({ probes }) => probes));
    const probeMs = unhindered.probes ? unhindered.ms / unhindered.probes : FRAMES_A_PROBE * rig.frameMs;
    const leftMs = Math.max(probesLeft * probeMs, ...left.map(({ mote, probes }) => this.dutyWaitMs(mote, probes)));
    options.onProgress(1 - probesLeft / (options.probes * left.length), leftMs / rig.speed);
  }
}

/** The boards take turns to send probes, while their motes run on. After Ctrl-C it gives what it has. */
export async function runSurvey(file: TestbedFile, options: SurveyOptions): Promise<Survey> {
  const rig = await Rig.open<SurveyInstrument>(file, SURVEY_PROGRAM, options);
  try {
    if (rig.connected.length < 2)
      throw new Error(['a survey needs two boards that answer', ...rig.problems].join('\n'));
    rig.problems.forEach(options.onWarning);
    const surveyor = new Surveyor(rig, options);
    await surveyor.run().catch((error) => (options.signal.aborted ? undefined : Promise.reject(error)));
    const links = surveyor.tallies.links();
    const { length } = rig.motes;
    const isComplete = links.filter(({ sent }) => sent === options.probes).length === length * (length - 1);
    return { motes: rig.motes.map(({ name }) => name), sites: rig.sites, links, isComplete };
  } finally {
    await rig.close();
  }
}
