import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { FIRMWARE_ROOT, isFirmwareFile } from './paths';
import { readSource } from './sources';

/** On a line of its own, in a file that describes something outside the image: an API, or a stored format. */
const KEEP_TAG = /^\/\/ @keep-property-names$/m;

/** Built-in members that are reached by name, and that one of the firmware's own types might use too. */
const BUILT_IN_NAMES = [Array, String, Object, Function, Number, Uint8Array, Error, Math]
  .flatMap((type) => [type, (type as { prototype?: object }).prototype ?? {}])
  .concat(Object.getPrototypeOf(Uint8Array.prototype))
  .flatMap((object) => Object.getOwnPropertyNames(object))
  .concat('on', 'emit', 'then', 'stack', 'type', 'now', 'parse', 'stringify');

interface Names {
  /** Members of the firmware's private types. */
  own: Set<string>;
  kept: Set<string>;
}

function collectNames(path: string, names: Names): void {
  const text = readSource(path);
  const visit = (node: ts.Node, keep: boolean): void => {
    // A string may be used as a key.
    if (ts.isStringLiteralLike(node) || (keep && ts.isIdentifier(node))) names.kept.add(node.text);
    if (ts.isTypeElement(node) && node.name && ts.isIdentifier(node.name)) names.own.add(node.name.text);
    const ambient = ts.canHaveModifiers(node) && ts.getModifiers(node)?.some(isDeclare);
    ts.forEachChild(node, (child) => visit(child, keep || ambient === true));
  };
  const keepAll = !isFirmwareFile(path) || KEEP_TAG.test(text);
  visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest), keepAll);
}

function isDeclare(modifier: ts.Modifier): boolean {
  return modifier.kind === ts.SyntaxKind.DeclareKeyword;
}

let firmwareNames: Names | undefined;

/**
 * The property names that are safe to shorten: members of the firmware's private types that appear in no public type,
 * in no string, and nowhere in `foreignFiles`.
 */
export function privatePropertyNames(foreignFiles: readonly string[]): string[] {
  if (!firmwareNames) {
    firmwareNames = { own: new Set(), kept: new Set(BUILT_IN_NAMES) };
    for (const file of readdirSync(FIRMWARE_ROOT, { recursive: true, encoding: 'utf8' }).sort()) {
      if (file.endsWith('.ts')) collectNames(join(FIRMWARE_ROOT, file), firmwareNames);
    }
  }
  const names = { own: new Set<string>(), kept: new Set(firmwareNames.kept) };
  for (const path of foreignFiles) collectNames(path, names);
  return [...firmwareNames.own].filter((name) => !names.kept.has(name));
}
