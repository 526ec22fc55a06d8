import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { InputError } from '../../errors';
import { lineCounter } from '../layout/text-file';

export type JsonPath = (string | number)[];

/** A JSON file that people edit: comments and trailing commas are allowed, and a fault is given its line. */
export interface JsonSource {
  value: unknown;
  /** An error at the value that `path` names, or at the nearest one around it. */
  errorAt(path: JsonPath, cause: string): InputError;
}

const MAX_DEPTH = 32;

const SYNTAX_CAUSES: Record<string, string> = {
  CommaExpected: 'a comma is missing before this',
  ColonExpected: 'a colon is missing',
  CloseBraceExpected: 'a } is missing',
  CloseBracketExpected: 'a ] is missing',
  PropertyNameExpected: 'a name in double quotes is missing (a decimal takes a point, not a comma)',
  ValueExpected: 'a value is missing',
  EndOfFileExpected: 'there is more after the last }',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidEscapeCharacter: 'a backslash must be doubled, or write / in its place',
  InvalidSymbol: 'this is not JSON: a value is a plain number, true, false, or text in straight double quotes',
};

/** No message quotes the text, which might hold a key that was pasted in. */
export function parseJsonSource(file: string, text: string): JsonSource {
  const errorOn = (offset: number, cause: string): InputError =>
    new InputError(`${file}, line ${lineCounter(text)(offset)}: ${cause}`);
  const tooDeep = (): InputError => new InputError(`${file}: it is nested more than ${MAX_DEPTH} deep`);

  const faults: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, faults, { allowTrailingComma: true });
  } catch {
    throw tooDeep();
  }
  if (!root && text.trim() === '') throw new InputError(`${file} is empty`);
  if (!root || faults.length > 0) {
    const code = printParseErrorCode(faults[0].error);
    throw errorOn(faults[0].offset, SYNTAX_CAUSES[code] ?? `this is not JSON (${code})`);
  }

  function refuseRepeats(node: Node, depth: number): void {
    if (depth > 2 * MAX_DEPTH) throw tooDeep();
    const names = new Set<string>();
    for (const child of node.children ?? []) {
      const name: string | undefined = child.type === 'property' ? child.children?.[0].value : undefined;
      if (name !== undefined && names.has(name)) throw errorOn(child.offset, `${JSON.stringify(name)} is given twice`);
      if (name !== undefined) names.add(name);
      refuseRepeats(child, depth + 1);
    }
  }
  refuseRepeats(root, 0);

  return {
    value: getNodeValue(root),
    errorAt(path, cause) {
      let node: Node | undefined;
      for (let length = path.length; !node; length--) node = findNodeAtLocation(root, path.slice(0, length));
      return errorOn(node.offset, cause);
    },
  };
}
