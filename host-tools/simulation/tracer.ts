import type {
  AnyRegion,
  Decision,
  Delivery,
  MoteEvents,
  NeighbourInfo,
  QueueEntry,
  Receipt,
  SendOptions,
  SendResult,
  TreeStatus,
} from '../../firmware/api';
import type { Layout } from '../formats/layout/types';
import { applicationError } from '../image/application-error';
import type { Medium } from './medium';
import { FARTHEST_METRES, type TraceEvent, type TraceEventBody } from '../formats/trace/events';
import type { LinkFrame } from './frames';
import type { Roster } from '../formats/layout/roster';
import { payloadToText } from '../formats/text';

/** Beacons go on for ever, so by default they are traced only this near to data, where they can get in its way. */
const BEACON_WINDOW_FRAMES = 100;

/** A call of a mote's `send` or `reply`. `recipient` is 0 but in a reply. */
export type SendAttempt = [
  result: SendResult,
  region: AnyRegion,
  payload: string,
  options: SendOptions,
  recipient: number,
];

/** An application's own object may hold more than the region, and endless sides, which JSON has made null. */
function plainRegion(given: AnyRegion): AnyRegion {
  if ('corners' in given) return { corners: given.corners.map(({ x, y }) => ({ x, y })) };
  if ('radius' in given) return { x: given.x, y: given.y, radius: given.radius };
  const side = (metres: number | null, sign: number): number =>
    Math.max(-FARTHEST_METRES, Math.min(FARTHEST_METRES, metres ?? sign * Infinity));
  return { x1: side(given.x1, -1), y1: side(given.y1, -1), x2: side(given.x2, 1), y2: side(given.y2, 1) };
}

/** Turns what motes report, in the firmware's numbers, into trace events in the layout's ids. */
export class Tracer {
  private held?: TraceEvent[];
  private lastDataMs = -Infinity;
  /** The motes whose latest frame is a beacon. */
  private readonly beaconing = new Set<string>();
  private readonly faulty = new Set<string>();
  /** By mote and type of event: the last one, as text. */
  private readonly told = new Map<string, Record<string, string>>();

  constructor(
    private readonly roster: Pick<Roster, 'idOf' | 'idAt' | 'geocastName'> & Partial<Pick<Roster, 'idsIn'>>,
    private readonly now: () => number,
    private readonly onTrace: (event: TraceEvent) => void,
  ) {}

  record(mote: string, body: TraceEventBody): void {
    if (body.type === 'power') this.told.delete(mote);
    if (body.type === 'send') delete this.told.get(mote)?.refusal;
    const event = { atMs: Math.round(this.now() * 1000) / 1000, mote, ...body };
    if (this.held) this.held.push(event);
    else this.onTrace(event);
  }

  /**
   * A geocast's name is known only once its source has answered, which is after its first events. This holds events
   * back, and returns the function that puts the `send` event, if there is one, in front of them.
   */
  holdUntilSent(mote: string): (send: TraceEventBody | undefined) => void {
    const held = (this.held ??= []);
    return (send) => {
      this.held = undefined;
      if (send && held.length > 0) this.onTrace({ atMs: held[0].atMs, mote, ...send });
      else if (send) this.record(mote, send);
      const isTold = (event: TraceEvent): boolean =>
        event.type === 'send' && send?.type === 'send' && event.geocast === send.geocast;
      for (const event of held.splice(0)) if (!isTold(event)) this.onTrace(event);
    };
  }

  /** A geocast that a simulated mote took or refused. `holdUntilSent` replaces it if the host asked for it. */
  attempt(mote: string, [result, given, payload, options, number]: SendAttempt, hasTree: boolean): void {
    if (!result.ok) return this.recordIfChanged(mote, { type: 'refusal', reason: result.reason });
    const region = plainRegion(given);
    const recipient = number ? this.roster.idOf(number) : undefined;
    this.record(mote, {
      type: 'send',
      geocast: this.roster.geocastName(result),
      region,
      text: payloadToText(payload),
      algorithm: options.algorithm ?? (hasTree ? 'tree' : 'sf+spg+g'),
      flood: options.flood ?? 'all',
      ...(options.returnAddress ? { returnAddress: true } : {}),
      ...(options.receipt && hasTree ? { receipt: true } : {}),
      inRegion: recipient ? [recipient] : this.roster.idsIn?.(region),
      ...(recipient && { recipient }),
      byApplication: true,
    });
  }

  /** A board that has had no fault gets no event. */
  faults(mote: string, faults: string[], offline = false): void {
    if (faults.length === 0 && !this.faulty.has(mote)) return;
    this.faulty.add(mote);
    this.recordIfChanged(mote, { type: 'faults', faults, ...(offline && { offline }) });
  }

  /** Records a mote's links and its place in the tree, unless they are as they last were. */
  status(mote: string, { neighbours, tree }: { neighbours: readonly NeighbourInfo[]; tree?: TreeStatus }): void {
    this.recordIfChanged(mote, this.linksOf(neighbours));
    if (tree) this.recordIfChanged(mote, this.placeInTree(tree));
  }

  /** Records who heard each packet. It needs to be told of beacons too. */
  followPackets(medium: Medium, { sites }: Layout, frameMs: number, allBeacons = false): void {
    const ids = (indices: number[]): string[] => indices.map((index) => sites[index].id);
    medium.onPacketEnd = ({ from, airtimeMs, heard, collided }) => {
      const beacon = this.beaconing.has(sites[from].id);
      if (beacon && !allBeacons && this.now() - this.lastDataMs > BEACON_WINDOW_FRAMES * frameMs) return;
      const outcome = { heard: ids(heard), collided: ids(collided) };
      const rounded = Math.round(airtimeMs * 1000) / 1000;
      this.record(sites[from].id, { type: 'packet', airtimeMs: rounded, ...(beacon && { beacon }), ...outcome });
    };
  }

  beacon(mote: string): void {
    this.beaconing.add(mote);
  }

  frame(mote: string, bytes: number, { geocast, messages, replies }: LinkFrame): void {
    this.beaconing.delete(mote);
    this.lastDataMs = this.now();
    const hasAnchor = geocast !== undefined && ['flood', 'L', 'R'].includes(messages[0].kind);
    this.record(mote, {
      type: 'frame',
      bytes,
      messages: this.named(messages),
      acks: replies.filter((reply) => reply.isAck).map((reply) => this.roster.idOf(reply.peer)),
      ...(geocast && { geocast: this.roster.geocastName(geocast) }),
      ...(hasAnchor && { anchor: this.roster.idAt(geocast.anchor) }),
    });
  }

  event<Name extends keyof MoteEvents>(mote: string, name: Name, event: MoteEvents[Name], queue?: QueueEntry[]): void {
    if (name === 'delivery') this.delivery(mote, event as Delivery);
    else if (name === 'decision') this.decision(mote, event as Decision, queue);
    else if (name === 'conflict') this.record(mote, { type: 'conflict', id: this.roster.idOf(event as number) });
    else if (name === 'receipt') this.receipt(mote, event as Receipt);
    else this.record(mote, { type: 'error', ...applicationError(event) });
  }

  private recordIfChanged(mote: string, body: TraceEventBody): void {
    const told = this.told.get(mote) ?? {};
    this.told.set(mote, told);
    const text = JSON.stringify(body);
    if (told[body.type] !== text) this.record(mote, body);
    told[body.type] = text;
  }

  private linksOf(neighbours: readonly NeighbourInfo[]): TraceEventBody {
    const ids = (state: 'linked' | 'planar'): string[] =>
      neighbours.filter((peer) => peer[state]).map((peer) => this.roster.idOf(peer.id));
    return { type: 'neighbours', linked: ids('linked'), planar: ids('planar') };
  }

  private placeInTree({ parent, depth, box, children, hole }: TreeStatus): TraceEventBody {
    return {
      type: 'tree',
      ...(parent !== undefined && { parent: this.roster.idOf(parent) }),
      ...(depth !== undefined && { depth }),
      box,
      children: children.map((child) => ({ id: this.roster.idOf(child.id), box: child.box })),
      ...(hole && { hole }),
    };
  }

  private receipt(mote: string, receipt: Receipt): void {
    const { delivered, complete } = receipt;
    this.record(mote, { type: 'receipt', geocast: this.roster.geocastName(receipt), delivered, complete });
  }

  private delivery(mote: string, delivery: Delivery): void {
    const geocast = this.roster.geocastName(delivery);
    const { maybeRepeat } = delivery;
    this.record(mote, { type: 'delivery', geocast, text: payloadToText(delivery.payload), maybeRepeat });
  }

  private decision(mote: string, decision: Decision, queue: QueueEntry[] | undefined): void {
    this.record(mote, {
      type: 'decision',
      geocast: this.roster.geocastName(decision),
      outcome: decision.outcome,
      messages: this.named(decision.messages),
      ...(queue && {
        queue: queue.map((entry) => ({
          geocast: this.roster.geocastName(entry),
          peer: this.roster.idOf(entry.to),
          kind: entry.kind,
          parked: entry.parked,
        })),
      }),
    });
  }

  private named(messages: Decision['messages']): { peer: string; kind: Decision['messages'][number]['kind'] }[] {
    return messages.map(({ peer, kind }) => ({ peer: this.roster.idOf(peer), kind }));
  }
}
