import type {
  Decision,
  Delivery,
  MoteEvents,
  NeighbourInfo,
  QueueEntry,
  Receipt,
  TreeStatus,
} from '../../firmware/api';
import type { Layout } from '../formats/layout/types';
import { applicationError } from '../image/application-error';
import type { Medium } from './medium';
import type { TraceEvent, TraceEventBody } from '../formats/trace/events';
import type { LinkFrame } from './frames';
import type { Roster } from '../formats/layout/roster';
import { payloadToText } from '../formats/text';

/** Beacons go on for ever, so they are traced only this near to data, where they can get in its way. */
const BEACON_WINDOW_FRAMES = 100;

/** Turns what motes report, in the firmware's numbers, into trace events in the layout's ids. */
export class Tracer {
  private held?: TraceEvent[];
  private lastDataMs = -Infinity;
  /** The motes whose latest frame is a beacon. */
  private readonly beaconing = new Set<string>();
  /** By mote and type of event: the last one, as text. */
  private readonly told = new Map<string, Record<string, string>>();

  constructor(
    private readonly roster: Pick<Roster, 'idOf' | 'idAt' | 'geocastName'>,
    private readonly now: () => number,
    private readonly onTrace: (event: TraceEvent) => void,
  ) {}

  record(mote: string, body: TraceEventBody): void {
    if (body.type === 'power') this.told.delete(mote);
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
      for (const event of held.splice(0)) this.onTrace(event);
    };
  }

  neighbours(mote: string, neighbours: readonly NeighbourInfo[]): void {
    this.record(mote, this.linksOf(neighbours));
  }

  /** Records a mote's links and its place in the tree, unless they are as they last were. */
  status(mote: string, { neighbours, tree }: { neighbours: readonly NeighbourInfo[]; tree?: TreeStatus }): void {
    const told = this.told.get(mote) ?? {};
    this.told.set(mote, told);
    for (const body of [this.linksOf(neighbours), ...(tree ? [this.placeInTree(tree)] : [])]) {
      const text = JSON.stringify(body);
      if (told[body.type] !== text) this.record(mote, body);
      told[body.type] = text;
    }
  }

  /** Records who heard each packet. It needs to be told of beacons too. */
  followPackets(medium: Medium, { sites }: Layout, frameMs: number): void {
    const ids = (indices: number[]): string[] => indices.map((index) => sites[index].id);
    medium.onPacketEnd = ({ from, airtimeMs, heard, collided }) => {
      const beacon = this.beaconing.has(sites[from].id);
      if (beacon && this.now() - this.lastDataMs > BEACON_WINDOW_FRAMES * frameMs) return;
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
