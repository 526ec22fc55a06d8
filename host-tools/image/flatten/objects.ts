import type { AnyNode, Expression, Identifier, Property } from 'acorn';
import { type Binding, replaceStatement, type Site, type Survey } from './bindings';
import { become, declaration, identifier, isInert, make } from './nodes';

/** The `b` of `a.b` or of `{ b: … }`. */
function propertyNamedAt(node: AnyNode): string | undefined {
  if (node.type === 'MemberExpression' && !node.computed) return (node.property as Identifier).name;
  return node.type === 'Property' && node.key.type === 'Identifier' ? node.key.name : undefined;
}

/** The property that this use of an object reads or writes, if that is all it does. */
function propertyUsedAt(read: Site): string | undefined {
  const member = read.up!;
  const user = member.up!.node;
  const isDeleted = user.type === 'UnaryExpression' && user.operator === 'delete';
  if (member.node.type !== 'MemberExpression' || read.untouched || isDeleted) return undefined;
  const name = propertyNamedAt(member.node);
  return name !== undefined && !(name in Object.prototype) ? name : undefined;
}

function splitObject(binding: Binding, isOnlyHere: (name: string, uses: number) => boolean): boolean {
  const properties = (binding.init as { properties: Property[] }).properties;
  const listed = properties.map(propertyNamedAt);
  const used = binding.reads.map(propertyUsedAt);
  if (properties.some((property, index) => property.kind !== 'init' || property.method || !listed[index])) return false;
  const escapes = used.includes(undefined);
  // Taking some values out of an object that stays would change the order in which they are worked out.
  if (escapes && !isInert(binding.init!, () => true)) return false;
  const mentions = [...listed, ...used].filter((name) => name !== undefined);
  const names = [...new Set(mentions)].filter(
    (name) => !escapes || isOnlyHere(name, mentions.filter((other) => other === name).length),
  );
  if (names.length === 0) return false;

  const variableOf = (name: string): string => `${binding.name}_${name}`;
  binding.reads.forEach((read, index) => {
    if (names.includes(used[index]!)) become(read.up!.node, identifier(variableOf(used[index]!)));
  });
  const kept = properties.filter((_, index) => !names.includes(listed[index]!));
  replaceStatement(binding.declared!, [
    ...names.map((name) => declaration(variableOf(name), properties[listed.indexOf(name)]?.value)),
    ...(escapes ? [declaration(binding.name, make('ObjectExpression', { properties: kept }))] : []),
  ]);
  return true;
}

/**
 * Turns an object's properties into variables: all of them if it is never passed on, and otherwise the private ones
 * that the whole program names only on this object.
 */
export function splitObjects(known: Survey, privateNames: ReadonlySet<string>): boolean {
  const mentions = new Map<string | undefined, number>();
  for (const { node } of known.sites) {
    const name = propertyNamedAt(node);
    mentions.set(name, (mentions.get(name) ?? 0) + 1);
  }
  const isOnlyHere = (name: string, uses: number): boolean => privateNames.has(name) && mentions.get(name) === uses;
  return [...known.bindings.values()]
    .filter(({ init, writes, declared }) => init?.type === 'ObjectExpression' && !writes.length && !declared!.inLoop)
    .map((binding) => splitObject(binding, isOnlyHere))
    .includes(true);
}

/** `var f; … f = () => …;` becomes a declaration at the assignment, if `f` is only ever called. */
export function declareLateFunctions(known: Survey): boolean {
  let changed = false;
  for (const { name, declared, init, reads, writes, owner } of known.bindings.values()) {
    if (!declared || init || writes.length !== 1 || writes[0].owner !== owner || writes[0].inLoop) continue;
    const assignment = writes[0].up!;
    const value = (assignment.node as { right?: Expression }).right;
    const isOnlyCalled = reads.every((read) => (read.up!.node as { callee?: AnyNode }).callee === read.node);
    if (value?.type !== 'ArrowFunctionExpression' || assignment.up!.node.type !== 'ExpressionStatement') continue;
    if (!isOnlyCalled) continue;
    replaceStatement(assignment.up!, [declaration(name, value)]);
    replaceStatement(declared, []);
    changed = true;
  }
  return changed;
}
