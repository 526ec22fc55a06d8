// Gives a variable to each built-in and long literal that the firmware repeats. That is shorter, and for a built-in
// quicker too: Espruino finds one only after it has searched every scope.
import type { AnyNode, Expression } from 'acorn';
import type { Site, Survey } from './bindings';
import { type Arrow, become, declaration, identifier } from './nodes';

/** Their functions do not need `this`. */
const NAMESPACES = new Set(['Math', 'Object', 'String', 'E']);
const FUNCTIONS = /^(Error|setTimeout|[A-Z]\w+Array)$/;
/** Larger integers have no token. */
const LARGEST_TOKEN = 0x7fff;
const NAME_BYTES = 2;
/** An alias takes two of the interpreter's variables for ever, or three for a text, which gains no speed. */
const LEAST_SAVING_BYTES = 8;
const LEAST_SAVING_BYTES_OF_TEXT = 32;

/** The text of something that an alias can stand for. */
function aliasableText({ node, up, untouched }: Site, known: Survey): string | undefined {
  if (untouched) return undefined;
  const parent = up?.node as AnyNode & { callee?: AnyNode; key?: AnyNode };
  if (node.type === 'Literal') {
    const isLong = typeof node.value === 'string' || (typeof node.value === 'number' && node.value > LARGEST_TOKEN);
    return isLong && parent.key !== node ? JSON.stringify(node.value) : undefined;
  }
  if (parent?.callee !== node) return undefined;
  const isGlobal = (it: AnyNode): it is AnyNode & { name: string } =>
    it.type === 'Identifier' && !known.bindings.has(it.name);
  if (isGlobal(node)) return FUNCTIONS.test(node.name) ? node.name : undefined;
  if (node.type !== 'MemberExpression' || node.computed || !isGlobal(node.object)) return undefined;
  return NAMESPACES.has(node.object.name)
    ? `${node.object.name}.${(node.property as { name: string }).name}`
    : undefined;
}

export function aliasRepeats(known: Survey, root: Arrow): void {
  const isInRoot = (site?: Site): boolean => site !== undefined && (site.node === root.body || isInRoot(site.up));
  const uses = new Map<string, AnyNode[]>();
  for (const site of known.sites) {
    const text = aliasableText(site, known);
    if (text && isInRoot(site)) uses.set(text, [...(uses.get(text) ?? []), site.node]);
  }
  for (const [text, nodes] of uses) {
    const saving = nodes.length * (text.length - NAME_BYTES) - (text.length + NAME_BYTES + 2);
    if (saving < (text.startsWith('"') ? LEAST_SAVING_BYTES_OF_TEXT : LEAST_SAVING_BYTES)) continue;
    const name = `alias_${root.body.body.length}`;
    root.body.body.unshift(declaration(name, { ...nodes[0] } as Expression));
    for (const node of nodes) become(node, identifier(name));
  }
}
