import type { Scope } from 'eslint';
import type MagicString from 'magic-string';
import type { Tree } from '../dialect/tree';
import type { Arrow } from './nodes';

/** As many as there are names of one letter. Declaring one in advance costs two bytes. */
const MOVED_TO_FRONT = 53;

/**
 * Espruino searches a scope from its oldest variable on, and the minifier gives out its shortest names in that order
 * too, so a flattened script declares its most used variables first.
 */
export function declareBusiestFirst(tree: Tree, code: MagicString): void {
  const root = tree.scopes.scopes.find((scope) => scope.type === 'function')!;
  const laterUses = (variable: Scope.Variable): number =>
    variable.references.filter(({ from }) => from.variableScope !== root).length;
  const busiest = root.variables
    .filter((variable) => variable.defs[0]?.type === 'Variable')
    .sort((a, b) => laterUses(b) - laterUses(a))
    .slice(0, MOVED_TO_FRONT);
  code.appendLeft((root.block as unknown as Arrow).body.start + 1, `var ${busiest.map(({ name }) => name)};`);
}
