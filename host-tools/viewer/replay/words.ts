import type { MessageKind, SendRefusal } from '../../../firmware/api';
import type { TracedMessage } from '../../formats/trace/events';

export interface Explanation {
  what: string;
  why?: string;
}

const KINDS: MessageKind[] = ['greedy', 'up', 'down', 'flood', 'L', 'R', 'receipt'];

/** Each follows a mote's name. */
export const REFUSALS: Record<SendRefusal, string> = {
  'queue-full': 'has a full send queue',
  'rate-limit': 'has sent too many geocasts within one lifetime',
  'no-position': 'has no position yet',
  'no-neighbours': 'has no neighbours',
  'not-ready': 'has just started or moved, and is still finding its neighbours',
};

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(ms < 100_000 ? 2 : 0)} s`;
}

/** A payload may be packed numbers, whose control characters would show as nothing. */
export function quoted(text: string): string {
  return `“${text.replace(/\p{Cc}/gu, (found) => `\\x${found.charCodeAt(0).toString(16).padStart(2, '0')}`)}”`;
}

export const peersOf = (messages: readonly TracedMessage[], kind: MessageKind): string[] =>
  messages.filter((message) => message.kind === kind).map(({ peer }) => peer);

/** For example "flood to 3, 4; L to 7". */
export function listed(messages: readonly TracedMessage[], preposition: string): string {
  return KINDS.flatMap((kind) => {
    const peers = peersOf(messages, kind);
    return peers.length > 0 ? `${kind} ${preposition} ${peers.join(', ')}` : [];
  }).join('; ');
}
