// The paper's model of a network: one message at a time leaves a send queue and is handled by its receiver, in one
// loss-free step. The steps are the firmware's own; this file stands in for the link layer.
import type { Algorithm, FloodLinks, Region } from '../../firmware/api';
import { contains } from '../../firmware/geometry/area';
import { greedyMessage } from '../../firmware/routing/greedy';
import { GREEDY, KIND_BITS, mateOf, type Message, PEER_BITS } from '../../firmware/routing/message';
import { MODE_FLOOD_ALL, MODE_FLOOD_PLANAR, MODE_SF, MODE_SPG, type Route } from '../../firmware/routing/route';
import { step } from '../../firmware/routing/step';
import type { AtomicNetwork } from './atomic-network';

export { AtomicNetwork } from './atomic-network';

/** Motes go by their index in the layout. */
export interface AtomicGeocast {
  source: number;
  region: Region;
  algorithm: Algorithm;
  /** Default `all`. */
  flood?: FloodLinks;
}

/** Picks the next message to send from the `count` that are waiting, where 0 is the oldest. */
export type StepOrder = (count: number) => number;

export interface AtomicOptions {
  backbone?: boolean;
  /** Default: first in, first out. */
  order?: StepOrder;
  /** The run throws past this many messages. Default: three a link and one a mote, for each geocast. */
  maxMessages?: number;
}

export interface AtomicResult {
  /** The messages that were sent, in order. One that its mate cancelled in the queue is not among them. */
  messages: { from: number; to: number }[];
  /** Every delivery, in order, with the length of the path that it came by. */
  deliveries: { mote: number; hops: number }[];
}

interface Flight extends AtomicResult {
  route: Route;
}

interface Queued {
  flight: Flight;
  from: number;
  to: number;
  message: Message;
  hops: number;
  isCancelled: boolean;
}

function modeOf({ algorithm, flood }: AtomicGeocast): number {
  if (algorithm === 'sf') return MODE_SF;
  if (algorithm === 'spg') return MODE_SPG;
  return flood === 'planar' ? MODE_FLOOD_PLANAR : MODE_FLOOD_ALL;
}

/** Starts the geocasts together and runs until every queue is empty. It throws on a stray message. */
export function runAtomic(
  network: AtomicNetwork,
  geocasts: readonly AtomicGeocast[],
  options: AtomicOptions = {},
): AtomicResult[] {
  const { views, links } = network;
  const { order, maxMessages = geocasts.length * links.reduce((sum, { length }) => sum + 1.5 * length + 1, 0) } =
    options;
  const queues = new Array<Queued[] | undefined>(views.length);
  const waiting: Queued[] = [];
  let oldest = 0;

  function takeStep(flight: Flight, mote: number, hops: number, messages: Message[]): void {
    for (const message of messages) {
      const queued = { flight, from: mote, to: (message & PEER_BITS) - 1, message, hops: hops + 1, isCancelled: false };
      (queues[mote] ??= []).push(queued);
      waiting.push(queued);
    }
    if (contains(flight.route.area, views[mote])) flight.deliveries.push({ mote, hops });
  }

  function answer(flight: Flight, mote: number, incoming: Message): Message[] {
    const view = options.backbone ? network.narrowedView(mote, flight.route) : views[mote];
    const messages = step(view, flight.route, incoming, contains(flight.route.area, view));
    if (messages) return messages;
    throw new Error(`mote ${mote} would never answer a message from mote ${(incoming & PEER_BITS) - 1}`);
  }

  function lead(flight: Flight, mote: number, hops: number, isGreedy: boolean): void {
    flight.route.anchor = { x: views[mote].x, y: views[mote].y };
    const nextHop =
      isGreedy && !contains(flight.route.area, views[mote]) && greedyMessage(views[mote], flight.route.area);
    takeStep(flight, mote, hops, nextHop ? [nextHop] : answer(flight, mote, 0));
  }

  function dequeue(mote: number, flight: Flight, message: Message): Queued | undefined {
    const queue = queues[mote];
    const index = queue?.findIndex((queued) => queued.message === message && queued.flight === flight) ?? -1;
    if (!queue || index < 0) return undefined;
    const found = queue[index];
    queue[index] = queue[queue.length - 1];
    queue.pop();
    return found;
  }

  function receive({ flight, from, to, message, hops }: Queued): void {
    if (message >= GREEDY) return lead(flight, to, hops, true);
    const incoming = (message & KIND_BITS) | (from + 1);
    const mate = dequeue(to, flight, mateOf(incoming));
    if (mate) mate.isCancelled = true;
    else takeStep(flight, to, hops, answer(flight, to, incoming));
  }

  const flights = geocasts.map((geocast) => {
    const area = network.areaOf(geocast.region);
    const route = { mode: modeOf(geocast), area, anchor: area };
    const flight: Flight = { route, messages: [], deliveries: [] };
    lead(flight, geocast.source, 0, geocast.algorithm === 'sf+spg+g');
    return flight;
  });

  for (let sent = 0; oldest < waiting.length;) {
    const place = order?.(waiting.length - oldest) ?? 0;
    const next = place ? waiting.splice(oldest + place, 1)[0] : waiting[oldest++];
    if (next.isCancelled) continue;
    if (++sent > maxMessages) throw new Error(`still running after ${maxMessages} messages`);
    dequeue(next.from, next.flight, next.message);
    next.flight.messages.push({ from: next.from, to: next.to });
    receive(next);
  }
  return flights.map(({ messages, deliveries }) => ({ messages, deliveries }));
}

/** How many messages crossed each link, in either direction. A key is `lower,higher`, by index. */
export function messagesPerLink({ messages }: AtomicResult): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { from, to } of messages) {
    const link = `${Math.min(from, to)},${Math.max(from, to)}`;
    counts.set(link, (counts.get(link) ?? 0) + 1);
  }
  return counts;
}
