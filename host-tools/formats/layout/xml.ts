// XML as a stream of elements. No tree is built, so shapes and styles that are not motes take no memory.
import type { Tag } from 'sax';
import { xmlLibrary } from './libraries';
import type { Source } from './source';
import { lineCounter } from './text-file';

export interface Element {
  /** Without its prefix. */
  name: string;
  attributes: Record<string, string | undefined>;
  line: number;
  parent?: Element;
  /** The start of its own text, without its children's. It is whole once the element closes. */
  text: string;
}

export interface XmlReader<Result> {
  open(element: Element): void;
  close(element: Element): void;
  result(): Result;
}

const MAX_DEPTH = 200;
const MAX_TEXT_LENGTH = 1000;
/** The parser empties its buffers between pieces. */
const PIECE_LENGTH = 64 * 1024;

export function readXml<Result>(source: Source, readerFor: (root: Element) => XmlReader<Result>): Result {
  const { text } = source;
  const entity = text.indexOf('<!ENTITY');
  if (entity >= 0) throw source.error(source.lineAt(entity), 'XML with entity declarations is not read');
  const parser = xmlLibrary().parser(true);
  const lineOf = lineCounter(text);
  let reader: XmlReader<Result> | undefined;
  let current: Element | undefined;
  let depth = 0;
  parser.onopentag = (tag) => {
    const { name, attributes } = tag as Tag;
    const line = lineOf(parser.startTagPosition - 1);
    if (++depth > MAX_DEPTH) throw source.error(line, 'the XML is nested too deeply');
    current = { name: name.slice(name.indexOf(':') + 1), attributes, line, parent: current, text: '' };
    (reader ??= readerFor(current)).open(current);
  };
  parser.ontext = parser.oncdata = (piece) => {
    if (current && current.text.length < MAX_TEXT_LENGTH) current.text += current.text ? piece : piece.trimStart();
  };
  parser.onclosetag = () => {
    const element = current as Element;
    element.text = element.text.slice(0, MAX_TEXT_LENGTH).trimEnd();
    reader?.close(element);
    current = element.parent;
    depth--;
  };
  parser.onerror = ({ message }) => {
    const [cause] = message.split('\n', 1);
    // A comment may be of any length, so the parser is made to forget its start.
    if (cause === 'Max buffer length exceeded: comment') return void Object.assign(parser, { comment: '' }).resume();
    throw source.error(parser.line + 1, `not valid XML: ${cause.slice(0, 200).replace(/\p{Cc}/gu, ' ')}`);
  };
  for (let at = 0; at < text.length; at += PIECE_LENGTH) parser.write(text.slice(at, at + PIECE_LENGTH));
  parser.close();
  if (!reader) throw source.error(undefined, 'not valid XML: it has no element');
  return reader.result();
}
