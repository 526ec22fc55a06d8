// JSON as two numbers a value. A tree of objects takes sixty times the file's size; JSON.parse loses lines and digits.
import { printParseErrorCode, visit } from 'jsonc-parser';
import type { Source } from './source';

const MAX_DEPTH = 200;
const NUMBER = /-?\d[\d.e+-]*/iy;

/** The keys and values in the order of the text. */
interface Index {
  text: string;
  offsets: Int32Array;
  /** The entry that follows each value and all that it holds. */
  ends: Int32Array;
}

export class Json {
  constructor(
    private readonly index: Index,
    private readonly at: number,
  ) {}

  get offset(): number {
    return this.index.offsets[this.at];
  }

  get isObject(): boolean {
    return this.index.text[this.offset] === '{';
  }

  get isList(): boolean {
    return this.index.text[this.offset] === '[';
  }

  /** A string, or a number as it was typed: `1.10` and a 20-digit serial number keep their digits. */
  get text(): string | undefined {
    const { text } = this.index;
    const start = this.offset;
    if (text[start] !== '"') {
      NUMBER.lastIndex = start;
      return NUMBER.exec(text)?.[0];
    }
    let end = start + 1;
    while (text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    const raw = text.slice(start + 1, end);
    return raw.includes('\\') ? JSON.parse(`"${raw}"`) : raw;
  }

  get isNull(): boolean {
    return this.index.text[this.offset] === 'n';
  }

  /** Nothing unless this is a list. */
  *items(limit = Infinity): Generator<Json> {
    const { ends } = this.index;
    if (!this.isList) return;
    for (let at = this.at + 1; at < ends[this.at] && limit-- > 0; at = ends[at]) yield new Json(this.index, at);
  }

  /** Nothing unless this is an object. */
  *members(): Generator<[string, Json]> {
    const { ends } = this.index;
    if (!this.isObject) return;
    for (let at = this.at + 1; at < ends[this.at]; at = ends[at + 1]) {
      yield [new Json(this.index, at).text as string, new Json(this.index, at + 1)];
    }
  }

  get(key: string): Json | undefined {
    for (const [name, value] of this.members()) if (name === key) return value;
    return undefined;
  }
}

/** `given` has the offsets of the source's own. Comments, trailing commas and Python's NaN are allowed. */
export function parseJson(source: Source, given: string): Json {
  const text = given.replace(/([:,[]) NaN(?=[\n,}\]])/g, '$1null');
  // A value takes two characters with its comma, and pages that are never written cost no memory.
  const [offsets, ends] = [0, 1].map(() => new Int32Array((text.length >> 1) + MAX_DEPTH + 2));
  const open: number[] = [];
  let count = 0;
  const add = (offset: number): void => {
    offsets[count] = offset;
    ends[count] = ++count;
  };
  const begin = (offset: number): void => {
    if (open.push(count) > MAX_DEPTH) throw source.error(undefined, 'the JSON is nested too deeply');
    add(offset);
  };
  const end = (): void => void (ends[open.pop() as number] = count);
  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty: (_, offset) => add(offset),
      onLiteralValue: (_, offset) => add(offset),
      onError(code, offset) {
        const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        throw source.error(source.lineAt(offset), `not valid JSON: ${cause.toLowerCase()}`);
      },
    },
    { allowTrailingComma: true },
  );
  return new Json({ text, offsets, ends }, 0);
}
