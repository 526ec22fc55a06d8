import { parse, type Position, type Token, tokTypes } from 'acorn';
import { INT16_TOKEN, INT8_TOKEN, TOKENS } from './tokens';

/** Terser's short spellings are longer than the tokens that they stand for, and slower. */
const SPELLED_OUT = new Map([
  ['!0', 'true'],
  ['!1', 'false'],
  ['void0', 'undefined'],
]);

/** Stored bytes, and where they are in the script. */
export interface Piece {
  bytes: string;
  at: Position;
}

/**
 * Only where it is no longer than the digits. A zero byte would end the script in some loaders. A line end would spoil
 * the positions in stack traces, since Espruino miscounts long lines.
 */
function integerToken(text: string): string | undefined {
  const value = Number(text);
  if (!Number.isInteger(value) || value < 10 || value > 0x7fff) return undefined;
  const bytes = value < 0x80 ? [INT8_TOKEN, value] : [INT16_TOKEN, value & 0xff, value >> 8];
  return bytes.includes(0) || bytes.includes(0x0a) ? undefined : String.fromCharCode(...bytes);
}

function needsSpace(left: string, right: string): boolean {
  const pair = left.slice(-1) + right[0];
  return /^([\w$]{2}|\+\+|--|\/[/*])$/.test(pair) || (/^\/.+\/$/.test(left) && /^\w/.test(right));
}

function tokensOf(script: string): Token[] {
  const tokens: Token[] = [];
  parse(script, { ecmaVersion: 'latest', locations: true, onToken: tokens });
  return tokens;
}

/** The script unchanged, in pieces that each begin with a token. */
export function splitAtTokens(script: string): Piece[] {
  return tokensOf(script).map(({ start, loc }, index, tokens) => ({
    bytes: script.slice(index && start, tokens[index + 1]?.start),
    at: loc!.start,
  }));
}

/** Turns an ASCII script into Espruino's pretokenised form, which is smaller and faster to read. */
export function tokenise(script: string): Piece[] {
  const tokens = tokensOf(script);
  const textAt = (index: number): string => script.slice(tokens[index].start, tokens[index].end);
  const pieces: Piece[] = [];
  let previous = '';
  for (let index = 0; tokens[index].type !== tokTypes.eof; index++) {
    const first = tokens[index];
    if (first.type === tokTypes.backQuote) index = endOfTemplate(tokens, index);
    let text = script.slice(first.start, tokens[index].end);
    const word = SPELLED_OUT.get(text + textAt(index + 1));
    if (word && !['.', '[', '('].includes(textAt(index + 2))) {
      text = word;
      index++;
    }
    const bytes = TOKENS.get(text) ?? integerToken(text) ?? text;
    pieces.push({ bytes: bytes === text && needsSpace(previous, text) ? ` ${bytes}` : bytes, at: first.loc!.start });
    previous = bytes === text ? text : '';
  }
  return pieces;
}

/** Espruino reads a template as one string, so all of it stays text. */
function endOfTemplate(tokens: Token[], start: number): number {
  let depth = 0;
  for (let index = start; ; index++) {
    if (tokens[index].type !== tokTypes.backQuote) continue;
    // A closing quote always follows a piece of template text, be it empty.
    depth += index > start && tokens[index - 1].type === tokTypes.template ? -1 : 1;
    if (depth === 0) return index;
  }
}
