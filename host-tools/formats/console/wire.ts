// The bytes of the console protocol. docs/hil.md describes it.
import { randomBytes } from 'node:crypto';
import { crc32 } from 'node:zlib';

/** Erases whatever is on the input line, and turns echo off for this line. Ctrl-C could kill a running timer. */
const FRESH_QUIET_LINE = '\x1b[2H\x10';
/** So that a request line stays under half of an nRF52's 1,024-byte input queue, which the radio and GPS share. */
export const MAX_REQUEST_BYTES = 312;
const MAX_LINE_CHARS = 65_536;

/** Marks the lines of one conversation. An application cannot know it, so its prints never pass for the protocol. */
export function newToken(): string {
  return `~${randomBytes(4).toString('hex')}`;
}

export function checksum(bytes: string): number {
  return crc32(Buffer.from(bytes, 'latin1'));
}

/** For Espruino's `JSON.parse`, which keeps `\xff` as a byte but may turn `\u00ff` into UTF-8. */
export function moteJson(value: unknown): string {
  return JSON.stringify(value).replace(/\\u00(..)|\\.|[\x7f-\xff]/g, (found, hex?: string) => {
    if (hex) return `\\x${hex}`;
    return found.length > 1 ? found : `\\x${found.charCodeAt(0).toString(16)}`;
  });
}

/**
 * A mote that starts in mid-line runs the rest of that line. Without `+` and `=`, no tail of this text can assign,
 * and without brackets none can call.
 */
function inert(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString('base64').replaceAll('=', '').replaceAll('+', '_');
}

/**
 * Defines `$gc`, which checks a request, runs it unless it is a repeat, and answers. `$gc.say` prints a checked line,
 * and `$gc.more` collects a long request. A damaged copy of this text is not run.
 */
export function installLine(token: string): string {
  const source =
    `global.$gc=(n,c,s)=>{var g=$gc;if(s.length>512||n<g.n)return;s=atob(s.split("_").join("+"));if(E.CRC32(g.token+n+s)!=c)return;` +
    `if(n>g.n){g.n=n;g.reply=g.run(s)}g.say("r"+n+" "+g.reply)};` +
    `$gc.run=data=>{var i=data.indexOf("\\0"),c=data.substr(0,i);data=data.substr(i+1);` +
    `try{return JSON.stringify([eval(c)])}catch(e){return JSON.stringify(""+e)}};` +
    `$gc.say=s=>print("${token}"+s,E.CRC32(s));$gc.token="${token}";$gc.n=0;$gc.say("h")`;
  return `${FRESH_QUIET_LINE}(s=>E.CRC32(s)==${checksum(source)}&&eval(s))('${source.replaceAll('\\', '\\\\')}')\n`;
}

/** A mote that has restarted has no `$gc`, and says so. */
export function requestLine(token: string, id: number, code: string, data: string): string {
  const body = `${code}\0${data}`;
  const call = `$gc(${id},${checksum(token + id + body)},"${inert(body)}")`;
  return `${FRESH_QUIET_LINE}global.$gc?${call}:print("${token}?${id}")\n`;
}

export const UNINSTALL_LINE = `${FRESH_QUIET_LINE}delete global.$gc\n`;

export type Line =
  | { type: 'installed' }
  | { type: 'reply'; id: number; json: string }
  | { type: 'missing'; id: number }
  | { type: 'event'; text: string }
  | { type: 'print'; text: string };

// eslint-disable-next-line no-control-regex
const TERMINAL_CODES = /\x1b\[[0-9;]*[A-Za-z]|[\x00-\x08\x0b-\x1f\x7f]/g;
/** The prompt, as the interpreter erases it before a print. */
// eslint-disable-next-line no-control-regex
const ERASED_PROMPT = /^.*\r\x1b\[J/s;

/** A line of output without prompts and terminal codes, unless that leaves nothing. */
export function printedText(line: string): string | undefined {
  const text = line.replace(ERASED_PROMPT, '').replace(TERMINAL_CODES, '');
  return /^[>\s]*$/.test(text) ? undefined : text;
}

/** Cuts a console's output, arriving in any chunks, into lines of the protocol and everything else. */
export class LineReader {
  private partial = '';

  constructor(private readonly token: string) {}

  read(chunk: string): Line[] {
    // XON and XOFF may come anywhere.
    const texts = (this.partial + chunk.replaceAll('\x11', '').replaceAll('\x13', '')).split('\n');
    this.partial = (texts.pop() as string).slice(-MAX_LINE_CHARS);
    return texts.flatMap((text) => this.classify(text));
  }

  private classify(raw: string): Line[] {
    const [before, ...marked] = raw.split(this.token);
    const text = printedText(before);
    const lines: Line[] = text === undefined ? [] : [{ type: 'print', text }];
    const line = marked.length > 0 ? parse(marked.join(this.token).replace(/\r+$/, '')) : undefined;
    return line ? [...lines, line] : lines;
  }
}

/** Gives nothing for a line that was damaged, or is the echo of a request. */
function parse(marked: string): Line | undefined {
  if (/^\?\d+$/.test(marked)) return { type: 'missing', id: Number(marked.slice(1)) };
  const cut = marked.lastIndexOf(' ');
  const body = marked.slice(0, cut);
  if (cut < 0 || String(checksum(body)) !== marked.slice(cut + 1)) return undefined;
  if (body === 'h') return { type: 'installed' };
  const reply = /^r(\d+) (.*)$/s.exec(body);
  return reply ? { type: 'reply', id: Number(reply[1]), json: reply[2] } : { type: 'event', text: body };
}
