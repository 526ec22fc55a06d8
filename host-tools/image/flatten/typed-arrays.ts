import type { Survey } from './bindings';
import { become, make } from './nodes';

const TYPED_ARRAY = /^(Int|Uint|Float)\d+Array$/;

/**
 * Espruino's typed arrays need no `new`. With it, each call makes an object that is thrown away, and each kind of array
 * gets a prototype that takes five variables for ever (`jspeConstruct` in src/jsparse.c).
 */
export function callTypedArrays(known: Survey): void {
  for (const { node, untouched } of known.sites) {
    if (untouched || node.type !== 'NewExpression' || node.callee.type !== 'Identifier') continue;
    if (!TYPED_ARRAY.test(node.callee.name)) continue;
    become(node, make('CallExpression', { callee: node.callee, arguments: node.arguments, optional: false }));
  }
}
