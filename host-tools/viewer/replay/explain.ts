import type { MessageKind, Outcome } from '../../../firmware/api';
import type { TracedMessage } from '../../formats/trace/events';
import { queueAt, targetsOf } from './moment';
import { connectedTo, networkAt } from './network';
import { append, type EventIndex, type EventOf, type Recording, type Run } from './recording';

export interface Explanation {
  what: string;
  why?: string;
}

const KINDS: MessageKind[] = ['greedy', 'flood', 'L', 'R'];

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(ms < 100_000 ? 2 : 0)} s`;
}

/** For example "flood to 3, 4; L to 7". */
function listed(messages: readonly TracedMessage[], preposition: string): string {
  return KINDS.flatMap((kind) => {
    const peers = messages.filter((message) => message.kind === kind).map(({ peer }) => peer);
    return peers.length > 0 ? `${kind} ${preposition} ${peers.join(', ')}` : [];
  }).join('; ');
}

/** What a step added to the queue. A trace without queues tells it through the mote's next frame. */
function queuedBy(recording: Recording, index: EventIndex): TracedMessage[] | undefined {
  const { mote, geocast, queue, outcome, messages } = recording.events[index] as EventOf<'decision'>;
  if (outcome === 'started' && messages.length > 0) return messages;
  const before = queueAt(recording, mote, index - 1);
  if (!queue || !before) {
    const next = (recording.eventsOfMote.get(mote) ?? [])
      .filter((later) => later > index)
      .map((later) => recording.events[later])
      .find((event) => (event.type === 'frame' || event.type === 'decision') && event.geocast === geocast);
    return next?.type === 'frame' ? next.messages : undefined;
  }
  const old = before.filter((entry) => entry.geocast === geocast);
  return queue.filter((entry) => {
    if (entry.geocast !== geocast) return false;
    const match = old.findIndex(({ peer, kind }) => peer === entry.peer && kind === entry.kind);
    if (match >= 0) old.splice(match, 1);
    return match < 0;
  });
}

/** The routing rule that a step followed. `received` is undefined at the source. */
function ruleOf(run: Run, inRegion: boolean, received: MessageKind | undefined, queued: TracedMessage[]): string {
  const algorithm = run.send?.algorithm;
  const isStart = received === undefined || received === 'greedy';
  if (queued.some(({ kind }) => kind === 'greedy')) {
    return 'Greedy mode: that neighbour is the nearest to the centre of the region, and nearer than this mote.';
  }
  if (algorithm === undefined) return '';
  if (algorithm === 'sf') return `SF floods to every neighbour${isStart ? '' : ' but the sender'}.`;
  if (inRegion && algorithm !== 'spg') {
    const arrival = received === 'greedy' ? 'Greedy mode ends in the region, and this mote is the anchor. ' : '';
    const neighbours = run.send?.flood === 'planar' ? 'planar neighbours' : 'neighbours';
    return `${arrival}In the region, a mote floods to its ${neighbours} inside, and sends an L and an R to each planar neighbour outside${isStart ? '' : ', leaving out the mate of what it got'}.`;
  }
  if (inRegion) return 'In the region, every face is opened: an L and an R go to each planar neighbour.';
  if (isStart) {
    const stuck = algorithm === 'sf+spg+g' ? 'No neighbour is nearer to the centre, so greedy mode ends here. ' : '';
    return `${stuck}As the anchor, this mote opens faces: an L and an R go round each, in opposite ways.`;
  }
  if (queued.length > 1) {
    return 'The message goes on round its face. That face touches the line or the region here, so the mote also opens each other face that does.';
  }
  return 'The message goes on round its face, by the next planar link. There is no other face to open here.';
}

function explainStep(recording: Recording, run: Run, index: EventIndex): Explanation {
  const { mote, outcome, messages } = recording.events[index] as EventOf<'decision'>;
  const site = recording.sites.get(mote);
  const inRegion = site !== undefined && targetsOf(recording, run).has(site);
  const queued = queuedBy(recording, index);
  const received = outcome === 'started' ? undefined : messages[0]?.kind;
  const cause = outcome === 'started' ? 'Started the geocast' : `Got ${listed(messages, 'from')}`;
  const noMate = received && received !== 'greedy' ? 'No mate was in the queue, so it took a step. ' : '';
  if (!queued) return { what: `${cause}.`, why: `${noMate}The trace does not show what it queued.` };
  const what = `${cause}, and queued ${listed(queued, 'to') || 'nothing'}.`;
  if (queued.length === 0) return { what, why: `${noMate}It has no neighbour left to pass the geocast to.` };
  return { what, why: noMate + ruleOf(run, inRegion, received, queued) };
}

const REASONS: Record<Exclude<Outcome, 'started' | 'stepped'>, [verb: string, preposition: string, why: string]> = {
  mated: [
    'Mates cancelled: got',
    'from',
    'Its mate, the message going the other way on that link, was in the queue. Both are dropped, as that way is covered.',
  ],
  acked: ['Got the ack for', 'to', 'What is acked leaves the queue.'],
  parked: ['Parked', 'to', 'It was never confirmed. It stays in the queue, silent, so that its mate still finds it.'],
  failedOver: [
    'Failed over, and queued',
    'to',
    'The greedy next hop stayed silent or refused, so this mote goes on without it, as the anchor.',
  ],
  bypassed: [
    'Went round the unanswered',
    'to',
    'That neighbour stayed silent, so this mote takes the step into the face on the other side of their link.',
  ],
  expired: ['Forgot the parked', 'to', 'The lifetime of the geocast is over, so no mate can come.'],
  refusedFull: ['Refused', 'from', 'The step would not fit in the send queue. The sender retries or parks.'],
  refusedOld: ['Refused', 'from', 'The geocast is past its lifetime.'],
  refusedChanged: [
    'Refused',
    'from',
    'This mote started, or its neighbours changed, since the geocast began, so it cannot rule out taking a step twice.',
  ],
  refusedStray: ['Refused', 'from', 'This mote would never send its mate: the two see their link differently.'],
};

/** One event of a mote, in plain words. */
export function explain(recording: Recording, run: Run | undefined, index: EventIndex): Explanation {
  const event = recording.events[index];
  switch (event.type) {
    case 'decision': {
      if (event.outcome === 'started' || event.outcome === 'stepped') {
        return run ? explainStep(recording, run, index) : { what: `Took a step of ${event.geocast}.` };
      }
      const [verb, preposition, why] = REASONS[event.outcome];
      return { what: `${verb} ${listed(event.messages, preposition) || 'a message'}.`, why };
    }
    case 'frame': {
      const acks = event.acks.length > 0 ? `ack to ${event.acks.join(', ')}` : '';
      const content = [listed(event.messages, 'to'), acks].filter(Boolean).join('; ');
      return { what: `Sent ${counted(event.bytes, 'byte')}${content && `: ${content}`}.` };
    }
    case 'delivery':
      return {
        what: `Delivered “${event.text}” to its application.`,
        why: `It is in the region.${event.maybeRepeat ? ' This copy follows a greedy fail-over, so it may be a repeat.' : ''}`,
      };
    case 'send':
      return { what: `The application sent “${event.text}”.` };
    case 'neighbours':
      return { what: `Now has ${counted(event.linked.length, 'neighbour')}, ${event.planar.length} planar.` };
    case 'power':
      return { what: event.on ? 'Started, with an empty queue.' : 'Lost power.' };
    case 'conflict':
      return { what: `Heard two motes that use the id ${event.id}.` };
    case 'print':
      return { what: `Printed: ${event.text}` };
    default:
      return { what: `An event of the type ${recording.events[index].type}.` };
  }
}

const EFFECTS: Partial<Record<Outcome, string>> = {
  stepped: 'a step at',
  mated: 'mates cancel at',
  acked: 'the ack is taken at',
};

/** A frame, and what its receivers make of it. */
export function explainFrame(recording: Recording, run: Run, index: EventIndex): Explanation {
  const motesBy = new Map<string, string[]>();
  for (const effect of recording.effects.get(index) ?? []) {
    const { mote, outcome } = recording.events[effect] as EventOf<'decision'>;
    append(motesBy, EFFECTS[outcome] ?? 'it is refused at', mote);
  }
  const effects = [...motesBy].map(([effect, motes]) => `${effect} ${[...new Set(motes)].join(', ')}`);
  return {
    what: `Mote ${recording.events[index].mote} s${explain(recording, run, index).what.slice(1)}`,
    why: effects.length > 0 ? `On arrival: ${effects.join('; ')}.` : 'No mote acts on it.',
  };
}

/** Returns a function that says why a mote in the region did not get the geocast. */
export function missReasons(recording: Recording, run: Run): (mote: string) => string {
  const network = networkAt(recording, run.last);
  const connected = connectedTo(network, run.send?.mote ?? '');
  const addressed = new Set(run.hops.map(({ to }) => to.id));
  return (mote) => {
    const events = (recording.eventsOfMote.get(mote) ?? []).map((index) => ({ index, ...recording.events[index] }));
    const during = events.filter(({ index }) => index >= run.first && index <= run.last);
    const refusal = during.findLast(
      (event) => event.type === 'decision' && event.geocast === run.name && event.outcome.startsWith('refused'),
    );
    if (network.off.has(mote)) return 'It has no power.';
    if (during.some(({ type }) => type === 'power')) return 'It restarted while the geocast was under way.';
    if (refusal) return `It refused the geocast. ${explain(recording, run, refusal.index).why}`;
    if (addressed.has(mote)) return 'Frames were sent to it, but the trace shows none arriving.';
    if (!connected.has(mote)) return 'No chain of known links joins it to the source.';
    return 'No message was sent to it: the geocast ended on the way.';
  };
}
