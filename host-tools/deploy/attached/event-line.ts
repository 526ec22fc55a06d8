import { printable } from '../../formats/printable';
import { regionText } from '../../formats/region';
import type { TracedMessage, TraceEvent } from '../../formats/trace/events';
import { describeError } from '../../image/application-error';
import { treeText } from './status';

const list = (items: string[]): string => items.join(', ') || 'none';
const messages = (items: TracedMessage[]): string[] => items.map(({ kind, peer }) => `${kind} ${peer}`);

function details(event: TraceEvent): string {
  switch (event.type) {
    case 'neighbours':
      return `linked ${list(event.linked)}; planar ${list(event.planar)}`;
    case 'send':
      return `${event.geocast} ${JSON.stringify(event.text)} to ${regionText(event.region)} by ${event.algorithm}`;
    case 'frame': {
      const contents = [...messages(event.messages), ...event.acks.map((peer) => `ack ${peer}`)];
      return `${event.geocast ?? ''} ${event.bytes} bytes: ${list(contents)}`.trim();
    }
    case 'decision':
      return `${event.geocast} ${event.outcome} ${messages(event.messages).join(', ')}`.trim();
    case 'delivery':
      return `${event.geocast} ${JSON.stringify(event.text)}${event.maybeRepeat ? ' (may be a repeat)' : ''}`;
    case 'power':
      return event.on ? 'on' : 'off';
    case 'conflict':
      return `two motes use the id ${event.id}`;
    case 'faults':
      return event.faults.join('; ') || 'none';
    case 'print':
      return event.text;
    case 'error':
      return describeError(event);
    case 'receipt':
      return `${event.geocast} ${event.delivered} got it, ${event.complete ? 'complete' : 'incomplete'}`;
    case 'tree':
      return treeText({ ...event, children: event.children.map(({ id }) => id) });
    case 'move':
      return `to ${event.x.toFixed(1)},${event.y.toFixed(1)}`;
    default:
      return '';
  }
}

/** One line of `geocast monitor`: seconds, mote, event. */
export function eventLine(event: TraceEvent): string {
  const seconds = (event.atMs / 1000).toFixed(3).padStart(9);
  return printable(`${seconds}  mote ${event.mote.padEnd(4)} ${event.type.padEnd(10)} ${details(event)}`);
}
