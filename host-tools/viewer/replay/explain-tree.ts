import type { MessageKind, Outcome } from '../../../firmware/api';
import type { TracedMessage } from '../../formats/trace/events';
import { type EventIndex, type EventOf, lastEventOf, type Recording, type Run } from './recording';
import { counted, type Explanation, listed, peersOf } from './words';

export const isTreeKind = (kind?: MessageKind): boolean => kind === 'up' || kind === 'down' || kind === 'receipt';

export function receiptText({ delivered, complete }: EventOf<'receipt'>): string {
  const motes = counted(delivered, 'mote');
  return complete ? `${motes} got it, and every branch answered.` : `incomplete; at least ${motes} got it.`;
}

function upwardRule(received: TracedMessage | undefined, queued: TracedMessage[]): string {
  if (peersOf(queued, 'up').length > 0)
    return 'It goes up to the parent, since the region may lie beyond this subtree.';
  return received?.kind === 'down' ? 'It came from the parent, so it only goes down.' : 'This mote is the root.';
}

function downwardRule(down: string[], otherChildren: string[] | undefined, other: string): string {
  const skipped = otherChildren?.filter((id) => !down.includes(id)) ?? [];
  if (down.length > 0) {
    const rest = skipped.length > 0 ? `, and not to ${skipped.join(', ')}` : '';
    return `It goes down to each ${other}child whose box meets the region${rest}.`;
  }
  return otherChildren?.length === 0 ? `It has no ${other}child.` : `No ${other}child’s box meets the region.`;
}

/** Why a step on the tree queued what it did. `received` is undefined at the source. */
export function treeRule(recording: Recording, run: Run, index: EventIndex, queued: TracedMessage[]): string {
  const { mote, outcome, messages } = recording.events[index] as EventOf<'decision'>;
  const received = outcome === 'started' ? undefined : messages[0];
  const children = lastEventOf(recording, mote, index, 'tree')?.children.map(({ id }) => id);
  const otherChildren = children?.filter((id) => id !== received?.peer);
  const rules = [
    upwardRule(received, queued),
    downwardRule(peersOf(queued, 'down'), otherChildren, received?.kind === 'up' ? 'other ' : ''),
  ];
  if (run.send?.receipt) {
    rules.push(queued.length > 0 ? 'It awaits a receipt from each of these branches.' : 'Its receipt is due at once.');
  }
  return rules.join(' ');
}

/** A mote fails over just after it has given up on a link, or else just after a step that met its hole. */
export function failOverRule(recording: Recording, index: EventIndex): string | undefined {
  const { mote, geocast } = recording.events[index] as EventOf<'decision'>;
  const isCause = ({ outcome, geocast: name }: EventOf<'decision'>): boolean =>
    name === geocast && ['parked', 'stepped', 'started'].includes(outcome);
  const before = lastEventOf(recording, mote, index - 1, 'decision', isCause);
  if (before?.messages[0]?.kind === 'greedy') return undefined;
  const cause =
    before?.outcome === 'parked'
      ? `The tree’s link to ${before.messages.map(({ peer }) => peer).join(', ')} stayed silent or refused.`
      : 'The region meets this mote’s hole, where motes may be that have lost their way into the tree.';
  return `${cause} So the geocast goes on by SF+SPG+G, with this mote as the anchor. A mote fails over at most once.`;
}

/** For a decision about the tree's messages, other than a step. Undefined where the usual words hold. */
export function explainOnTree(outcome: Outcome, messages: TracedMessage[]): Explanation | undefined {
  const peers = messages.map(({ peer }) => peer).join(', ');
  const isReceipt = messages[0].kind === 'receipt';
  switch (outcome) {
    case 'mated':
      return {
        what: `Got the receipt of ${peers}.`,
        why: 'It adds that branch’s count to its own. Once no branch is left to answer, the sum goes back towards the source.',
      };
    case 'expired':
      return { what: `Stopped waiting for the receipt of ${peers}.`, why: 'Time is up, so the sum is incomplete.' };
    case 'parked':
      return {
        what: `Gave up on ${listed(messages, 'to')}.`,
        why: isReceipt ? 'It was never confirmed, so this count may be lost.' : 'It was refused, or never confirmed.',
      };
    case 'refusedStray':
      return {
        what: `Refused ${listed(messages, 'from')}.`,
        why: isReceipt
          ? 'This mote awaits no such receipt.'
          : 'The two see the tree differently. A message goes up only from a deeper mote, and down only from the parent.',
      };
    case 'refusedChanged':
      return {
        what: `Refused ${listed(messages, 'from')}.`,
        why: 'This mote is not in the tree, or its place or its link has changed since the geocast began.',
      };
    default:
      return undefined;
  }
}
