import type { AnyNode, Statement } from 'acorn';
import type { Scope } from 'eslint';
import { childrenOf, isCalledAtOnce, type Tree } from '../dialect/tree';
import { become, block, declaration, isLoop, make, nothing } from './nodes';

/** Gives every variable a name of its own, so that code can move without being captured. */
function renameApart(tree: Tree): void {
  let count = 0;
  const renamed = new Set<unknown>();
  for (const scope of tree.scopes.scopes) {
    for (const variable of scope.type === 'global' ? [] : scope.variables) {
      // A class's name is one identifier in two scopes, and `arguments` has none.
      const [first] = variable.identifiers;
      if (!first) continue;
      const name = renamed.has(first) ? first.name : `${variable.name}$${count++}`;
      renamed.add(first);
      for (const it of [...variable.identifiers, ...variable.references.map((use) => use.identifier)]) it.name = name;
    }
  }
}

/** Whether a closure may keep one round's value of this declaration. */
function needsBlockScope(tree: Tree, node: AnyNode): boolean {
  const escapes = (from: Scope.Scope, home: Scope.Scope): boolean =>
    from !== home && ((from.type === 'function' && !isCalledAtOnce(tree, from.block)) || escapes(from.upper!, home));
  return tree.scopes
    .getDeclaredVariables(node as never)
    .some((variable) => variable.references.some(({ from }) => escapes(from, variable.scope)));
}

function usesOwnThis(node: AnyNode): boolean {
  const isOwn = node.type === 'ThisExpression' || (node.type === 'Identifier' && node.name.startsWith('arguments'));
  return isOwn || childrenOf(node).some(usesOwnThis);
}

const asBlock = (node: Statement): Statement => (node.type === 'BlockStatement' ? node : block([node]));

/**
 * Leaves fewer forms for the other passes: functions are arrows with a block, branches are blocks, and each variable
 * has a `var` of its own. On Espruino `var` is also the faster, as it needs no scope for its block.
 */
export function normalise(tree: Tree, untouched: ReadonlySet<AnyNode>): void {
  renameApart(tree);
  for (const node of tree.nodes) if (node.type === 'Property') node.shorthand = false;

  function visit(node: AnyNode, inLoop: boolean): void {
    if (untouched.has(node)) return;
    const loopsChildren = node.type.includes('Function') ? false : inLoop || isLoop(node);
    for (const child of childrenOf(node)) visit(child, loopsChildren);

    if (node.type === 'VariableDeclaration' && !(inLoop && needsBlockScope(tree, node))) {
      // A `var` in a loop would otherwise keep its value from the round before.
      const isReset = inLoop && node.kind === 'let' && !isLoop(tree.parentOf(node));
      for (const declarator of node.declarations) declarator.init ??= isReset ? nothing() : null;
      node.kind = 'var';
    } else if (node.type === 'ArrowFunctionExpression' && node.body.type !== 'BlockStatement') {
      node.body = block([make('ReturnStatement', { argument: node.body })]);
      node.expression = false;
    } else if (node.type === 'FunctionDeclaration' || (node.type === 'FunctionExpression' && !node.id)) {
      const parent = tree.parentOf(node);
      if (usesOwnThis(node) || parent.type === 'MethodDefinition' || ('kind' in parent && parent.kind !== 'init'))
        return;
      const { params, body, loc } = node;
      const arrow = make('ArrowFunctionExpression', {
        params,
        body,
        loc,
        expression: false,
        generator: false,
        async: false,
      });
      if (parent.type === 'Property') parent.method = false;
      become(node, node.id ? declaration(node.id.name, arrow) : arrow);
    } else if (node.type === 'IfStatement') {
      node.consequent = asBlock(node.consequent);
      node.alternate &&= asBlock(node.alternate);
    } else if (isLoop(node) && 'body' in node) {
      node.body = asBlock(node.body as Statement) as never;
    } else if (node.type === 'BlockStatement') {
      node.body = node.body.flatMap((statement): Statement[] =>
        statement.type === 'VariableDeclaration'
          ? statement.declarations.map((one) => ({ ...statement, declarations: [one] }))
          : [statement],
      );
    }
  }
  visit(tree.program, false);
}
