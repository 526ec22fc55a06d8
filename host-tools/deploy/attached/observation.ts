import type { GeocastId, QueueEntry, SendRefusal } from '../../../firmware/api';
import type { StoredSettings } from '../../../firmware/espruino/settings';
import type { BoardStatus } from '../../formats/console/status';
import type { ChosenOptions } from '../../formats/network';
import { isAttached, type TestbedMote } from '../../formats/testbed-file/types';
import type { TraceEvent } from '../../formats/trace/events';
import { boardRadioUse } from '../../simulation/energy';
import { isBeacon } from '../../simulation/frames';
import { type GeocastReport, tallyArrivals, tallyErrors } from '../../simulation/report';
import { findMote } from '../ports/locate';
import type { LiveTestbed, Statuses } from './live-testbed';
import { faultsOf } from './status';

type EventOf<Type> = TraceEvent & { type: Type };

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

/** What the attached motes have told of one geocast. */
export class Observation {
  readonly events: TraceEvent[] = [];
  /** Absent until the source has taken it. */
  id?: GeocastId;
  startMs = 0;
  private sent: { mote: string; frame: string }[] = [];

  constructor(
    private readonly live: LiveTestbed,
    readonly source: string,
    private readonly inRegion: string[],
  ) {
    for (const [{ name }, board] of live.boards) board.on('frame', (frame) => this.sent.push({ mote: name, frame }));
  }

  /** Times and traffic count from the last call. */
  begin(): void {
    this.startMs = this.live.now();
    this.sent = [];
  }

  of<Type extends 'frame' | 'delivery' | 'send' | 'receipt'>(type: Type): EventOf<Type>[] {
    return this.events.filter((event): event is EventOf<Type> => event.type === type && event.geocast === this.name);
  }

  hasAttachedDeliveries(): boolean {
    const delivered = this.of('delivery').map(({ mote }) => mote);
    return this.inRegion.every((name) => !isAttached(this.mote(name)) || delivered.includes(name));
  }

  entriesIn(statuses: Statuses): QueueEntry[] {
    const entries = [...statuses.values()].flatMap(({ queue }) => queue);
    return entries.filter(({ source, serial }) => source === this.id?.source && serial === this.id?.serial);
  }

  /**
   * The host does not know who hears whom, so every mote in the region that it can learn of counts as reachable: the
   * attached ones, or with a receipt all of them.
   */
  report(options: ChosenOptions, statuses: Statuses, refused?: SendRefusal): GeocastReport {
    const { live, source, inRegion, startMs } = this;
    const sentMs = this.of('send')[0]?.atMs ?? startMs;
    const since = <Event extends TraceEvent>(event: Event): Event => ({
      ...event,
      atMs: Math.max(0, event.atMs - sentMs),
    });
    const [receipt] = this.of('receipt').map(since);
    const arrivals = this.of('delivery').map(since);
    const vouchedFor = (receipt?.delivered === inRegion.length ? inRegion : [])
      .filter((name) => !arrivals.some(({ mote }) => mote === name))
      .map((mote) => ({ mote, atMs: receipt.atMs, maybeRepeat: false }));
    const unseen = receipt
      ? `the receipt counts ${receipt.delivered} of ${inRegion.length}, and names none`
      : undefined;
    const order = live.file.motes.map(({ name }) => name);

    const frames = this.events.flatMap((event) => {
      const isOurs = this.id && event.type === 'frame' && (event.geocast ?? this.name) === this.name;
      return isOurs && event.atMs >= startMs ? event.bytes : [];
    });
    const beacons = this.sent.flatMap(({ frame }) => (isBeacon(frame) ? frame.length : []));
    const errors = this.events.flatMap((event) => (event.type === 'error' ? since(event) : []));
    const prints = this.events.flatMap((event) => (event.type === 'print' ? since(event) : []));
    return {
      source,
      algorithm: options.algorithm,
      flood: options.flood,
      ...(refused && { refused }),
      inRegion,
      reachable: inRegion.filter((name) => options.receipt || isAttached(this.mote(name))),
      ...tallyArrivals([...arrivals, ...vouchedFor], order, inRegion, (name) =>
        this.whyMissed(this.mote(name), statuses.get(name), refused, unseen),
      ),
      frames: frames.length,
      bytes: sum(frames),
      beacons: { frames: beacons.length, bytes: sum(beacons) },
      leftInQueues: this.entriesIn(statuses).length,
      ...(options.receipt && {
        receipt: receipt ? { delivered: receipt.delivered, complete: receipt.complete, latencyMs: receipt.atMs } : null,
      }),
      ...(errors.length > 0 && {
        errors: tallyErrors(errors.map(({ mote, atMs, message, file, line }) => ({ mote, atMs, message, file, line }))),
      }),
      ...(prints.length > 0 && { prints: prints.map(({ mote, atMs, text }) => ({ mote, atMs, text })) }),
      energy: this.energy(statuses),
    };
  }

  private get name(): string {
    return `${this.source}#${this.id?.serial}`;
  }

  private mote(name: string): TestbedMote {
    return findMote(this.live.file, name);
  }

  /** By the board and the radio settings that each mote says it has. */
  private energy(statuses: Statuses): GeocastReport['energy'] {
    const { radio } = this.live.file;
    const elapsedMs = this.live.now() - this.startMs;
    const working = [...statuses].filter(
      ([, { image, faults, settings }]) => settings && image.radio === radio && !faults.radio,
    );
    return Object.fromEntries(
      working.map(([name, { image, settings }]) => {
        const lengths = this.sent.flatMap(({ mote, frame }) => (mote === name ? frame.length : []));
        const network = { radio, [radio]: (settings as Partial<StoredSettings>).radio };
        return [name, boardRadioUse(image.board, network, lengths, elapsedMs)];
      }),
    );
  }

  private whyMissed(mote: TestbedMote, status: BoardStatus | undefined, refusal?: string, byReceipt?: string): string {
    if (refusal) return `the source refused to send: ${refusal}`;
    if (!isAttached(mote))
      return `it is not attached, so the host cannot tell whether it got it${byReceipt ? `; ${byReceipt}` : ''}`;
    if (!status) return `its console did not answer: ${this.live.boards.get(mote)?.problem?.message}`;
    const faults = faultsOf({ ...status, faults: { start: status.faults.start, radio: status.faults.radio } });
    if (faults.length > 0) return faults.join('; ');
    if (!status.position) return 'it has no GPS fix';
    if (!status.neighbours.some(({ linked }) => linked)) return 'it has no link that is good both ways';
    return 'no copy reached it; "geocast status" shows the links and the refusals on the way';
  }
}
