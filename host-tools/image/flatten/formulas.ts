// Copies short formulas into their callers, since on Espruino a call costs as much as a dozen operators.
import type { AnyNode } from 'acorn';
import { childrenOf } from '../dialect/tree';
import { type Binding, callAt, replaceStatement, type Survey } from './bindings';
import { type Arrow, become, declaration, holds, identifier, isFunction } from './nodes';

/** About how many bytes the program may grow by to lose one function. */
const MAX_GROWTH = 12;

function bytesOf(node: AnyNode): number {
  const own = node.type === 'Literal' ? String(node.value).length : node.type === 'CallExpression' ? 3 : 1;
  return childrenOf(node).reduce((bytes, child) => bytes + bytesOf(child), own);
}

function sharedFunctions(known: Survey, untouched: ReadonlySet<AnyNode>): Binding[] {
  return [...known.bindings.values()].filter(
    ({ init, reads, writes, declared }) =>
      init?.type === 'ArrowFunctionExpression' &&
      !untouched.has(init) &&
      !declared!.inLoop &&
      !writes.length &&
      reads.length > 0,
  );
}

function copyOf(arrow: Arrow, suffix: string): Arrow {
  const own = new Set(arrow.params.map((param) => param.name));
  const copy = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(copy);
    const node = value as AnyNode | null;
    if (!node?.type) return value;
    if (node.type === 'Identifier' && own.has(node.name)) return { ...node, name: node.name + suffix };
    return Object.fromEntries(Object.entries(node).map(([key, part]) => [key, copy(part)]));
  };
  return copy(arrow) as Arrow;
}

/** Gives each caller of a short formula a copy of its own, which can then be inlined. */
export function copyShortFunctions(known: Survey, untouched: ReadonlySet<AnyNode>): boolean {
  const touched = new Set<AnyNode>();
  for (const { name, init, reads, declared } of sharedFunctions(known, untouched)) {
    const { params, body } = init as Arrow;
    const [first] = body.body;
    if (reads.length < 2 || body.body.length !== 1 || first.type !== 'ReturnStatement' || !first.argument) continue;
    const growth = (reads.length - 1) * bytesOf(first.argument) - reads.length * (4 + params.length);
    if (growth > MAX_GROWTH || holds(body, isFunction) || !reads.every(callAt)) continue;
    // A call inside a function that was just copied is not among `reads`.
    if (reads.some((read) => touched.has(read.owner!) || read.owner === init)) continue;
    replaceStatement(
      declared!,
      reads.map((_, index) => declaration(`${name}_${index}`, copyOf(init as Arrow, `_${index}`))),
    );
    reads.forEach((read, index) => become(read.node, identifier(`${name}_${index}`)));
    touched.add(init!);
  }
  return touched.size > 0;
}
