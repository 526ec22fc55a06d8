import { findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import { inline } from './format';
import type { MoteEntry } from './schema';

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

/**
 * A valid testbed file's text with one more mote. All else stays as it was typed: jsonc-parser's own `modify` would
 * lay the last mote out anew, and move the comment beside it to the new one.
 */
export function withMote(text: string, mote: MoteEntry): string {
  const list = findNodeAtLocation(parseTree(text, [], { allowTrailingComma: true }) as Node, ['motes']) as Node;
  const last = list.children?.at(-1) as Node;
  const lastEnd = last.offset + last.length;
  const tail = text.slice(lastEnd, list.offset + list.length - 1);
  const hasTrailingComma = tail.replace(COMMENT, '').includes(',');
  const remarks = tail.trimEnd();
  const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', last.offset) + 1))?.[0];
  const isOnOneLine = !text.slice(list.offset, list.offset + list.length).includes('\n');
  const added = `${isOnOneLine ? ' ' : `\n${indent}`}${inline(mote)}`;
  const middle = hasTrailingComma ? `${remarks}${added},` : `,${remarks}${added}`;
  return text.slice(0, lastEnd) + middle + text.slice(lastEnd + remarks.length);
}
