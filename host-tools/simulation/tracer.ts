import type { Decision, Delivery, MoteEvents, NeighbourInfo, QueueEntry } from '../../firmware/api';
import { messageOf } from '../errors';
import type { TraceEvent, TraceEventBody } from '../formats/trace/events';
import type { LinkFrame } from './frames';
import type { Roster } from '../formats/layout/roster';
import { payloadToText } from '../formats/text';

/** Turns what motes report, in the firmware's numbers, into trace events in the layout's ids. */
export class Tracer {
  private held?: TraceEvent[];

  constructor(
    private readonly roster: Pick<Roster, 'idOf' | 'idAt' | 'geocastName'>,
    private readonly now: () => number,
    private readonly onTrace: (event: TraceEvent) => void,
  ) {}

  record(mote: string, body: TraceEventBody): void {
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
    const ids = (standing: 'linked' | 'planar'): string[] =>
      neighbours.filter((peer) => peer[standing]).map((peer) => this.roster.idOf(peer.id));
    this.record(mote, { type: 'neighbours', linked: ids('linked'), planar: ids('planar') });
  }

  frame(mote: string, bytes: number, { geocast, messages, replies }: LinkFrame): void {
    const hasAnchor = geocast !== undefined && messages[0].kind !== 'greedy';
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
    else this.record(mote, { type: 'print', text: `the application threw: ${messageOf(event)}` });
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
