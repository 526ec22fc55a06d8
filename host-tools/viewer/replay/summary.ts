import { receiptText } from './explain-tree';
import type { Moment } from './moment';
import type { Run } from './recording';
import { counted, quoted } from './words';

const TITLE_LETTERS = 40;

export function runTitle({ name, send }: Run): string {
  if (!send) return `Geocast ${name}`;
  const letters = [...send.text];
  const text = letters.length > TITLE_LETTERS ? `${letters.slice(0, TITLE_LETTERS).join('')}…` : send.text;
  const to = send.recipient === undefined ? '' : ` to ${send.recipient}`;
  return `${quoted(text)} from ${send.mote}${to}, ${send.algorithm.toUpperCase()}`;
}

export function resultOf({ run, reached, waiting, missed, silent, receipt }: Moment): string {
  const frames = counted(run.frames.length, 'frame');
  const answer = receipt ? ` Receipt: ${receiptText(receipt)}` : '';
  if (!run.send)
    return `Reached ${counted(reached.length, 'mote')} with ${frames}; the trace lacks its region.${answer}`;
  const unknown = silent.length > 0 ? ` No word from ${counted(silent.length, 'mote')}: not attached?` : '';
  const inRegion = reached.length + waiting.length + missed.length;
  return `Reached ${reached.length.toLocaleString('en')} of ${counted(inRegion, 'mote')} in the region with ${frames}.${unknown}${answer}`;
}
