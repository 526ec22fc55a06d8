import type { MessageKind } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { GeocastName, Trace, TracedMessage, TraceEvent, TraceHeader } from '../../formats/trace/events';

export type EventOf<Type extends TraceEvent['type']> = Extract<TraceEvent, { type: Type }>;

/** An event's place in the recording. Many events share a time, so a replay counts in these. */
export type EventIndex = number;

/** One message on one link. */
export interface Hop {
  index: EventIndex;
  from: Site;
  to: Site;
  kind: MessageKind;
}

/** All that the recording holds about one geocast. Every list is in order of time. */
export interface Run {
  name: GeocastName;
  /** Absent if the recording began after the geocast, or its source was not attached. */
  send?: EventOf<'send'>;
  first: EventIndex;
  last: EventIndex;
  frames: EventIndex[];
  /** Each message that went on the air, retries included. */
  hops: Hop[];
  /** Each message that cancelled its mate on arrival. */
  mates: Hop[];
  anchors: { index: EventIndex; site: Site }[];
  deliveries: Map<string, EventIndex>;
  /** The motes whose queue, when last seen, held a message of this geocast that was not parked. */
  busy: Set<string>;
  started: boolean;
  receipt?: EventIndex;
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** How many items of an ordered list come no later than `upTo`. */
export function countUpTo<Item>(items: readonly Item[], upTo: EventIndex, indexOf: (item: Item) => EventIndex): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (indexOf(items[middle]) <= upTo) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** What an application printed or threw, or was refused. */
export function isOutput({ type }: TraceEvent): boolean {
  return type === 'print' || type === 'error' || type === 'refusal';
}

/** A mote's latest event of one type, no later than `upTo`. */
export function lastEventOf<Type extends TraceEvent['type']>(
  { events, eventsOfMote }: Recording,
  mote: string,
  upTo: EventIndex,
  type: Type,
  isWanted: (event: EventOf<Type>) => boolean = () => true,
): EventOf<Type> | undefined {
  const indices = eventsOfMote.get(mote) ?? [];
  for (let at = countUpTo(indices, upTo, (index) => index) - 1; at >= 0; at--) {
    const event = events[indices[at]] as EventOf<Type>;
    if (event.type === type && isWanted(event)) return event;
  }
  return undefined;
}

/** The geocast to open with: the last that the host asked for, since applications may go on sending after it. */
export function mainRun({ runs }: Recording): Run | undefined {
  return runs.findLast(({ send }) => send && !send.byApplication) ?? runs.at(-1);
}

export function noteFaults(faults: Map<string, EventOf<'faults'>>, event: EventOf<'faults'>): void {
  if (event.faults.length > 0) faults.set(event.mote, event);
  else faults.delete(event.mote);
}

const NETWORK_CHANGES = new Set<TraceEvent['type']>(['neighbours', 'tree', 'power', 'move', 'faults']);

const linkKey = (from: string, to: string): string => `${from.length}:${from}${to}`;

/** A trace, indexed so that any moment of it can be shown at once. It can grow while it is shown. */
export class Recording {
  readonly header: TraceHeader;
  readonly events: TraceEvent[] = [];
  readonly runs: Run[] = [];
  readonly sites: ReadonlyMap<string, Site>;
  /** Without its packets. */
  readonly eventsOfMote = new Map<string, EventIndex[]>();
  /** For each frame, the decisions that its receivers took on it. */
  readonly effects = new Map<EventIndex, EventIndex[]>();
  readonly networkChanges: EventIndex[] = [];
  readonly powerChanges: EventIndex[] = [];
  readonly frames: EventIndex[] = [];
  readonly packets: EventIndex[] = [];
  readonly output: EventIndex[] = [];
  /** For each mote, the first time that its application threw. */
  readonly firstErrors = new Map<string, EventIndex>();
  /** What each board last said is wrong with it. A sound one is absent. */
  readonly faults = new Map<string, EventOf<'faults'>>();
  longestPacketMs = 0;
  hasTree = false;
  /** `geocast monitor --brief` records none. */
  hasDecisions = false;
  private readonly runsByName = new Map<GeocastName, Run>();
  private readonly lastMessageOnLink = new Map<string, { frame: EventIndex; run: Run }>();
  private readonly lastAckOnLink = new Map<string, EventIndex>();

  constructor({ header, events }: Trace) {
    this.header = header;
    this.sites = new Map(header.sites.map((site) => [site.id, site]));
    for (const event of events) this.add(event);
  }

  add(event: TraceEvent): void {
    const index = this.events.push(event) - 1;
    if (event.type === 'packet') {
      this.packets.push(index);
      this.longestPacketMs = Math.max(this.longestPacketMs, event.airtimeMs);
      return;
    }
    append(this.eventsOfMote, event.mote, index);
    this.hasTree ||= event.type === 'tree' || (event.type === 'send' && event.algorithm === 'tree');
    if (NETWORK_CHANGES.has(event.type)) this.networkChanges.push(index);
    if (isOutput(event)) this.output.push(index);
    if (event.type === 'error' && !this.firstErrors.has(event.mote)) this.firstErrors.set(event.mote, index);
    if (event.type === 'faults') noteFaults(this.faults, event);
    if (event.type === 'power') this.powerChanges.push(index);
    if (event.type === 'power' || (event.type === 'faults' && event.offline)) {
      for (const run of this.runs) run.busy.delete(event.mote);
    }
    if (event.type === 'receipt') this.runOf(event.geocast, index).receipt = index;
    if (event.type === 'send') this.runOf(event.geocast, index, (run) => run.send !== undefined).send = event;
    if (event.type === 'frame') this.addFrame(event, index);
    if (event.type === 'decision') this.addDecision(event, index);
    if (event.type === 'delivery') {
      const { deliveries } = this.runOf(event.geocast, index);
      if (!deliveries.has(event.mote)) deliveries.set(event.mote, index);
    }
  }

  /** Serials wrap, so a name that is sent a second time is a new geocast. */
  private runOf(name: GeocastName, index: EventIndex, isEarlierUse?: (run: Run) => boolean): Run {
    let run = this.runsByName.get(name);
    if (!run || isEarlierUse?.(run)) {
      const lists = { frames: [], hops: [], mates: [], anchors: [] };
      run = { name, first: index, last: index, ...lists, deliveries: new Map(), busy: new Set(), started: false };
      this.runsByName.set(name, run);
      this.runs.push(run);
    }
    run.last = index;
    return run;
  }

  private addFrame(frame: EventOf<'frame'>, index: EventIndex): void {
    this.frames.push(index);
    for (const peer of frame.acks) this.lastAckOnLink.set(linkKey(frame.mote, peer), index);
    const run = frame.geocast === undefined ? this.runAnsweredBy(frame) : this.runOf(frame.geocast, index);
    if (!run) return;
    run.last = index;
    run.frames.push(index);
    for (const message of frame.messages) {
      this.lastMessageOnLink.set(linkKey(frame.mote, message.peer), { frame: index, run });
      this.addHop(run.hops, index, frame.mote, message.peer, message);
    }
    const anchor = frame.anchor === undefined ? undefined : this.sites.get(frame.anchor);
    const anchored = frame.messages.some(({ kind }) => kind === 'flood' || kind === 'L' || kind === 'R');
    if (anchor && anchored && !run.anchors.some(({ site }) => site === anchor))
      run.anchors.push({ index, site: anchor });
  }

  /** A frame of acks alone names no geocast: it belongs to the one that it answers. */
  private runAnsweredBy({ mote, acks }: EventOf<'frame'>): Run | undefined {
    const answered = acks.map((peer) => this.lastMessageOnLink.get(linkKey(peer, mote))).find(Boolean);
    return answered?.run ?? this.runs.at(-1);
  }

  private addDecision(decision: EventOf<'decision'>, index: EventIndex): void {
    const { mote, outcome, messages, geocast, queue } = decision;
    const run = this.runOf(geocast, index, (earlier) => earlier.started && outcome === 'started');
    this.hasDecisions = true;
    run.started ||= outcome === 'started';
    if (queue?.some((entry) => entry.geocast === geocast && !entry.parked)) run.busy.add(mote);
    else run.busy.delete(mote);
    // The firmware counts a receipt as the mate of the wait for it.
    const mates = outcome === 'mated' ? messages.filter(({ kind }) => kind !== 'receipt') : [];
    for (const message of mates) this.addHop(run.mates, index, message.peer, mote, message);
    const cause = this.causeOf(decision);
    if (cause !== undefined) append(this.effects, cause, index);
  }

  private causeOf({ mote, outcome, messages: [message] }: EventOf<'decision'>): EventIndex | undefined {
    if (!message) return undefined;
    const link = linkKey(message.peer, mote);
    if (outcome === 'acked') return this.lastAckOnLink.get(link);
    const received = outcome === 'stepped' || outcome === 'mated' || outcome.startsWith('refused');
    return received ? this.lastMessageOnLink.get(link)?.frame : undefined;
  }

  private addHop(hops: Hop[], index: EventIndex, fromId: string, toId: string, { kind }: TracedMessage): void {
    const from = this.sites.get(fromId);
    const to = this.sites.get(toId);
    if (from && to) hops.push({ index, from, to, kind });
  }
}
