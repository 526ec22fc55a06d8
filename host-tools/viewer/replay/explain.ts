import type { MessageKind, Outcome } from '../../../firmware/api';
import type { TracedMessage } from '../../formats/trace/events';
import { pointText } from './coordinates';
import { explainOnTree, failOverRule, isTreeKind, receiptText, treeRule } from './explain-tree';
import { positionAt, queueAt, targetsOf } from './moment';
import { connectedTo, networkAt } from './network';
import { append, type EventIndex, type EventOf, type Recording, type Run } from './recording';
import { holds, routedArea } from './regions';
import { counted, type Explanation, listed, quoted, REFUSALS } from './words';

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
  // These are the rules that the tree falls back on.
  const algorithm = run.send?.algorithm === 'tree' ? 'sf+spg+g' : run.send?.algorithm;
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

/** Whether a mote routes as one in the region. */
function routesAsInside(recording: Recording, run: Run, index: EventIndex): boolean {
  const site = recording.sites.get(recording.events[index].mote);
  const region = run.send?.region;
  if (!site || !region) return false;
  const isInBox = 'corners' in region && holds(routedArea(region), positionAt(recording, site, index));
  return isInBox || targetsOf(recording, run).has(site);
}

function explainStep(recording: Recording, run: Run, index: EventIndex): Explanation {
  const { outcome, messages } = recording.events[index] as EventOf<'decision'>;
  // A receipt in the queue is one that the mote awaits or must send.
  const queued = queuedBy(recording, index)?.filter(({ kind }) => kind !== 'receipt');
  const received = outcome === 'started' ? undefined : messages[0]?.kind;
  const cause = outcome === 'started' ? 'Started the geocast' : `Got ${listed(messages, 'from')}`;
  const hasMate = received === 'flood' || received === 'L' || received === 'R';
  const noMate = hasMate ? 'No mate was in the queue, so it took a step. ' : '';
  if (!queued) return { what: `${cause}.`, why: `${noMate}The trace does not show what it queued.` };
  const what = `${cause}, and queued ${listed(queued, 'to') || 'nothing'}.`;
  const startsOnTree = outcome === 'started' && run.send?.algorithm === 'tree';
  if (isTreeKind(received ?? queued[0]?.kind) || (startsOnTree && queued.length === 0)) {
    return { what, why: treeRule(recording, run, index, queued) };
  }
  if (queued.length === 0) return { what, why: `${noMate}It has no neighbour left to pass the geocast to.` };
  const detached = startsOnTree ? 'This mote is not in the tree, so the geocast goes by SF+SPG+G. ' : '';
  const rule = ruleOf(run, routesAsInside(recording, run, index), received, queued);
  const byBox = run.send && 'corners' in run.send.region && rule.includes('In the region');
  return { what, why: `${detached}${noMate}${rule}${byBox ? ' For routing, the region is the polygon’s box.' : ''}` };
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

function explainDecision(recording: Recording, run: Run | undefined, index: EventIndex): Explanation {
  const { outcome, messages, geocast } = recording.events[index] as EventOf<'decision'>;
  if (outcome === 'started' || outcome === 'stepped') {
    return run ? explainStep(recording, run, index) : { what: `Took a step of ${geocast}.` };
  }
  const onTree = isTreeKind(messages[0]?.kind) && explainOnTree(outcome, messages);
  if (onTree) return onTree;
  const [verb, preposition, why] = REASONS[outcome];
  const leavesTree = outcome === 'failedOver' && run?.send?.algorithm === 'tree';
  return {
    what: `${verb} ${listed(messages, preposition) || 'a message'}.`,
    why: (leavesTree && failOverRule(recording, index)) || why,
  };
}

export function placeInTree({ parent, depth }: EventOf<'tree'>): string {
  if (depth === undefined) return 'Not in the tree.';
  return parent === undefined ? 'The root of the tree.' : `At depth ${depth} of the tree, under ${parent}.`;
}

export function errorText({ message, file, line }: EventOf<'error'>): string {
  return file === undefined ? message : `${message} (${file}${line === undefined ? '' : `:${line}`})`;
}

/** One event of a mote, in plain words. */
export function explain(recording: Recording, run: Run | undefined, index: EventIndex): Explanation {
  const event = recording.events[index];
  switch (event.type) {
    case 'decision':
      return explainDecision(recording, run, index);
    case 'frame': {
      const acks = event.acks.length > 0 ? `ack to ${event.acks.join(', ')}` : '';
      const content = [listed(event.messages, 'to'), acks].filter(Boolean).join('; ');
      return { what: `Sent ${counted(event.bytes, 'byte')}${content && `: ${content}`}.` };
    }
    case 'delivery':
      return {
        what: `Delivered ${quoted(event.text)} to its application.`,
        why: `It is in the region.${event.maybeRepeat ? ' This copy follows a fail-over, so it may be a repeat.' : ''}`,
      };
    case 'send':
      return { what: `The application ${event.recipient === undefined ? 'sent' : 'replied'} ${quoted(event.text)}.` };
    case 'refusal':
      return { what: `Refused to send: it ${REFUSALS[event.reason]}.` };
    case 'receipt':
      return { what: `Gave its application the receipt: ${receiptText(event)}` };
    case 'tree':
      return { what: `${placeInTree(event)} Children: ${event.children.map(({ id }) => id).join(', ') || 'none'}.` };
    case 'move':
      return { what: `Moved to ${pointText(event, recording.header.origin)}.` };
    case 'faults':
      return { what: event.faults.length > 0 ? `Fault: ${event.faults.join('; ')}` : 'Its faults have cleared.' };
    case 'error':
      return { what: `Threw: ${errorText(event)}` };
    case 'packet':
      return { what: `A packet left the air after ${event.airtimeMs} ms.` };
    case 'neighbours':
      return { what: `Now has ${counted(event.linked.length, 'neighbour')}, ${event.planar.length} planar.` };
    case 'power':
      if (event.replaced) return { what: 'A new board started in its place.' };
      return { what: event.on ? 'Started, with an empty queue.' : 'Lost power.' };
    case 'conflict':
      return { what: `Heard two motes that use the id ${event.id}.` };
    case 'print':
      return { what: `Printed: ${event.text}` };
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
    const { mote, outcome, messages } = recording.events[effect] as EventOf<'decision'>;
    const isCounted = outcome === 'mated' && messages[0]?.kind === 'receipt';
    append(motesBy, isCounted ? 'the receipt is counted at' : (EFFECTS[outcome] ?? 'it is refused at'), mote);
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
    const faults = network.faults.get(mote)?.faults;
    if (faults) return `Its board has a fault: ${faults.join('; ')}.`;
    if (refusal) return `It refused the geocast. ${explain(recording, run, refusal.index).why}`;
    if (addressed.has(mote)) return 'Frames were sent to it, but the trace shows none arriving.';
    if (!connected.has(mote)) return 'No chain of known links joins it to the source.';
    return 'No message was sent to it: the geocast ended on the way.';
  };
}
