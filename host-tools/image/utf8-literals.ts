import ts from 'typescript';
import { InputError } from '../errors';
import { placeIn } from './paths';

/** Characters beyond ASCII, typed or as `\u` escapes. Any other escape is matched only so that it is passed over. */
const TEXT_OR_ESCAPE = /((?:\\u[0-9a-fA-F]{4}|\\u\{[0-9a-fA-F]{1,6}\}|\\?[^\0-\x7f])+)|\\[^]/g;

function asByteEscapes(written: string): string {
  const text = written.replace(/\\u\{?((?<=\{)[0-9a-fA-F]+|[0-9a-fA-F]{4})\}?|\\/g, (_, hex?: string) =>
    hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : '',
  );
  return Buffer.from(text, 'utf8').toString('hex').replace(/../g, '\\x$&');
}

const rewrite = (literal: string): string =>
  literal.replace(TEXT_OR_ESCAPE, (found, text?: string) => (text ? asByteEscapes(text) : found));

/** A class or a repeat would apply to single bytes of the character. */
function splitsCharacter(pattern: string): boolean {
  const marked = pattern.replace(TEXT_OR_ESCAPE, (_, text?: string) =>
    text && /\\x[89a-f]/.test(asByteEscapes(text)) ? 'é' : '_',
  );
  return /\[[^\]]*é|é[*+]/.test(marked);
}

/** Writes the text in a source's literals as UTF-8 bytes (see firmware/text.ts). A `\x` escape stays one byte. */
export function withUtf8Literals(path: string, source: string): string {
  if (!/[^\0-\x7f]|\\u/.test(source)) return source;
  const file = ts.createSourceFile(path, source, ts.ScriptTarget.Latest);
  let result = '';
  let copied = 0;
  const visit = (node: ts.Node): void => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return;
    const isPattern = ts.isRegularExpressionLiteral(node);
    if (!isPattern && !ts.isStringLiteral(node) && !ts.isTemplateLiteralToken(node)) return node.forEachChild(visit);
    const start = node.getStart(file);
    const literal = source.slice(start, node.end);
    if (isPattern && splitsCharacter(literal)) {
      const { line, character } = file.getLineAndCharacterOfPosition(start);
      const cause =
        'on a mote a character beyond ASCII is several bytes, so a pattern cannot repeat it or hold it in [ ]';
      throw new InputError(`${placeIn(path, line + 1, character)}: ${cause}`);
    }
    result += source.slice(copied, start) + rewrite(literal);
    copied = node.end;
  };
  visit(file);
  return result + source.slice(copied);
}
