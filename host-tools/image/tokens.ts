const FIRST_TOKEN = 0x8a;
const NULLISH_TOKEN = 0xd0;
export const INT8_TOKEN = 0xd4;
export const INT16_TOKEN = 0xd5;

/** Espruino reads each of these from one byte. It promises never to change their order. */
export const TOKENS = new Map(
  `== === != !== <= << <<= >= >> >>> >>= >>>= += -= ++ -- *= /= %= &= && |= || ^= => if else do while for break
  continue function return var let const this throw try catch finally true false null undefined new in instanceof switch
  case default delete typeof void debugger class extends super static of`
    .split(/\s+/)
    .map((text, index) => [text, String.fromCharCode(FIRST_TOKEN + index)]),
).set('??', String.fromCharCode(NULLISH_TOKEN));

const WORDS = new Map([...TOKENS].map(([word, token]) => [token, word]));

/** Pretokenised code as the interpreter prints it, but for the spaces that it adds. */
export function spellOut(code: string): string {
  let text = '';
  for (let at = 0; at < code.length; at++) {
    const byte = code.charCodeAt(at);
    if (byte === INT8_TOKEN) text += code.charCodeAt(++at);
    else if (byte === INT16_TOKEN) text += code.charCodeAt(++at) + (code.charCodeAt(++at) << 8);
    else text += WORDS.get(code[at]) ?? code[at];
  }
  return text;
}
