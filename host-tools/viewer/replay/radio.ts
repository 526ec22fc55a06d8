import { countUpTo, type EventIndex, type EventOf, type Recording, type Run } from './recording';

export type Activity = 'sends' | 'beacon' | 'hears' | 'collision' | 'off';

/** A stretch of one mote's timeline. In a trace without packets it has no length, since airtime is unknown. */
export interface Span {
  activity: Activity;
  fromMs: number;
  toMs: number;
  /** The mote whose packet it hears or loses. */
  sender?: string;
}

export interface Period {
  fromMs: number;
  toMs: number;
}

type Add = (mote: string, span: Span) => void;

/** Those of `indices` whose events lie in the period. */
function during({ events }: Recording, indices: EventIndex[], fromMs: number, toMs: number): EventIndex[] {
  const [first, end] = [fromMs - 1e-6, toMs].map((ms) => countUpTo(indices, ms, (index) => events[index].atMs));
  return indices.slice(first, end);
}

function addPackets(recording: Recording, period: Period, add: Add): void {
  // A packet is traced at its end.
  for (const index of during(recording, recording.packets, period.fromMs, period.toMs + recording.longestPacketMs)) {
    const { mote, atMs: toMs, airtimeMs, beacon, heard, collided } = recording.events[index] as EventOf<'packet'>;
    const fromMs = toMs - airtimeMs;
    if (fromMs > period.toMs) continue;
    add(mote, { activity: beacon ? 'beacon' : 'sends', fromMs, toMs });
    for (const id of heard) add(id, { activity: 'hears', fromMs, toMs, sender: mote });
    for (const id of collided) add(id, { activity: 'collision', fromMs, toMs, sender: mote });
  }
}

/** All that a board can tell is when it sent a frame, and when it acted on one. */
function addFrames(recording: Recording, period: Period, add: Add): void {
  for (const index of during(recording, recording.frames, period.fromMs, period.toMs)) {
    const { mote: sender, atMs } = recording.events[index];
    add(sender, { activity: 'sends', fromMs: atMs, toMs: atMs });
    const effects = (recording.effects.get(index) ?? []).map((effect) => recording.events[effect]);
    for (const [mote, heardMs] of new Map(effects.map((effect) => [effect.mote, effect.atMs]))) {
      add(mote, { activity: 'hears', fromMs: heardMs, toMs: heardMs, sender });
    }
  }
}

function addOutages({ events, powerChanges }: Recording, period: Period, add: Add): void {
  const offSince = new Map<string, number>();
  const end = (mote: string, toMs: number): void => {
    const fromMs = offSince.get(mote) ?? Infinity;
    if (fromMs <= period.toMs && toMs >= period.fromMs) add(mote, { activity: 'off', fromMs, toMs });
    offSince.delete(mote);
  };
  for (const index of powerChanges) {
    const { mote, atMs, on } = events[index] as EventOf<'power'>;
    if (on) end(mote, atMs);
    else if (!offSince.has(mote)) offSince.set(mote, atMs);
  }
  for (const mote of [...offSince.keys()]) end(mote, Infinity);
}

/** What the radios of these motes did in a period. */
export function radioSpans(recording: Recording, motes: readonly string[], period: Period): Map<string, Span[]> {
  const spans = new Map(motes.map((mote): [string, Span[]] => [mote, []]));
  const add: Add = (mote, span) => spans.get(mote)?.push(span);
  addOutages(recording, period, add);
  (recording.packets.length > 0 ? addPackets : addFrames)(recording, period, add);
  return spans;
}

/** From the send until its last frame has arrived. */
export function periodOf({ events, effects, longestPacketMs }: Recording, run: Run): Period {
  const lastFrame = run.frames.at(-1) ?? run.first;
  const arrival = effects.get(lastFrame)?.at(-1) ?? lastFrame;
  const toMs = Math.max(events[lastFrame].atMs + longestPacketMs, events[arrival].atMs);
  return { fromMs: events[run.first].atMs, toMs };
}

/** The motes that send frames of the geocast, in the order in which they first do, and then the others. */
export function rowsOf({ events, sites }: Recording, run?: Run): string[] {
  const senders = run?.frames.map((index) => events[index].mote) ?? [];
  return [...new Set([...senders, ...sites.keys()])];
}
