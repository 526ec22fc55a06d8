// A payload carries text as UTF-8. Most builds of Espruino have only strings of bytes, so on a mote text is UTF-8 as
// well: the build writes literals that way, and the console prints them that way.

/** True in a bundle, where the first literal has become two bytes. The branches for Node are then left out. */
const STRINGS_ARE_BYTES = ('é' as string) !== '\xe9';

/** The length of the well-formed UTF-8 sequence of several bytes that starts here, or 0. */
function sequenceLength(bytes: string, at: number): number {
  const lead = bytes.charCodeAt(at);
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let code = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    const next = bytes.charCodeAt(at + index);
    if (next >> 6 !== 2) return 0;
    code = (code << 6) | (next & 0x3f);
  }
  const least = length < 3 ? 0x80 : length < 4 ? 0x800 : 0x10000;
  return code < least || code > 0x10ffff || code >> 11 === 0xd800 >> 11 ? 0 : length;
}

function encode(code: number): string {
  let tail = '';
  let roomInLead = 0x40;
  do {
    tail = String.fromCharCode(0x80 | (code & 0x3f)) + tail;
    code >>= 6;
    roomInLead >>= 1;
  } while (code >= roomInLead);
  return String.fromCharCode(0x100 - 2 * roomInLead + code) + tail;
}

/** Keeps what is UTF-8 already, and encodes every other character. */
function asUtf8(text: string): string {
  let bytes = '';
  let keptUntil = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f && at >= keptUntil) keptUntil = at + sequenceLength(text, at);
    bytes += code < 0x80 || at < keptUntil ? String.fromCharCode(code) : encode(code);
  }
  return bytes;
}

/** Text as a payload: its UTF-8 bytes, one a character. */
export function textToPayload(text: string): string {
  if (STRINGS_ARE_BYTES) return asUtf8(text);
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}

/** The reverse of `textToPayload`. A byte that is not UTF-8 is read as Latin-1, so no payload throws. */
export function payloadToText(payload: string): string {
  if (STRINGS_ARE_BYTES) return asUtf8(payload);
  const bytes = Uint8Array.from(asUtf8(payload), (byte) => byte.charCodeAt(0));
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
}
