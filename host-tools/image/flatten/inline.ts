import type { AnyNode, CallExpression, Expression, Statement } from 'acorn';
import { childrenOf } from '../dialect/tree';
import { type Binding, callAt, replaceStatement, type Site, type Survey } from './bindings';
import {
  type Arrow,
  assignment,
  become,
  declaration,
  holds,
  identifier,
  isFunction,
  isInert,
  make,
  nothing,
  sizeOf,
} from './nodes';
import { hasReturn, withoutReturns } from './returns';

/** Espruino reads the code that it skips. A higher limit saves variables and costs time: see `bench:interpreter`. */
const CHEAP_TO_SKIP = 260;

/** Whether a function can hold this code, without that slowing down much the calls that never reach it. */
export function isCheapToSkip(code: AnyNode, holder: AnyNode): boolean {
  return sizeOf(code) <= Math.max(CHEAP_TO_SKIP, sizeOf(holder));
}

/** What is evaluated before `child`, or nothing if `child` is not evaluated exactly once whenever `parent` is. */
function evaluatedBefore(parent: AnyNode, child: AnyNode): (AnyNode | null)[] | undefined {
  const upTo = (parts: (AnyNode | null)[]): (AnyNode | null)[] => parts.slice(0, parts.indexOf(child));
  const holderOf = (target: AnyNode): AnyNode =>
    target.type === 'MemberExpression' && !target.computed && target !== child ? target.object : target;
  switch (parent.type) {
    case 'ExpressionStatement':
    case 'ReturnStatement':
    case 'VariableDeclaration':
    case 'VariableDeclarator':
    case 'UnaryExpression':
    case 'Property':
      return [];
    case 'IfStatement':
    case 'ConditionalExpression':
      return parent.test === child ? [] : undefined;
    case 'LogicalExpression':
      return parent.left === child ? [] : undefined;
    case 'ForOfStatement':
      return parent.right === child ? [] : undefined;
    case 'AssignmentExpression':
      if (parent.operator !== '=' || parent.right !== child) return undefined;
      return parent.left.type === 'Identifier' ? [] : [holderOf(parent.left)];
    case 'CallExpression':
    case 'NewExpression':
      return upTo([holderOf(parent.callee), ...parent.arguments]);
    case 'BinaryExpression':
      return upTo([parent.left, parent.right]);
    case 'MemberExpression':
      return upTo([parent.object, parent.property]);
    case 'ArrayExpression':
      return upTo(parent.elements);
    case 'ObjectExpression':
      return upTo(parent.properties);
    default:
      return undefined;
  }
}

/** The statement that holds the call, and whether the call can be made just before that statement instead. */
function statementOf(call: Site, known: Survey): { statement: Site; comesFirst: boolean } {
  const isSteady = (name: string): boolean => {
    const binding = known.bindings.get(name);
    return !binding || binding.writes.every((write) => write.owner === binding.owner && write.owner === call.owner);
  };
  let comesFirst = true;
  let site = call;
  for (; !['BlockStatement', 'SwitchCase'].includes(site.up!.node.type); site = site.up!) {
    comesFirst &&= evaluatedBefore(site.up!.node, site.node)?.every((part) => isInert(part, isSteady)) === true;
  }
  return { statement: site, comesFirst };
}

/** Whether the statement is reached at every call of its function, so that code put there is never skipped. */
function isAlwaysReached(statement: Site): boolean {
  const body = statement.up!;
  if (body.up!.node !== statement.owner) return false;
  const statements = childrenOf(body.node);
  return !statements.slice(0, statements.indexOf(statement.node)).some(hasReturn);
}

/** Replaces the call by the function's body. Returns the statement that changed. */
function inlineCall(name: string, callee: Arrow, call: Site, known: Survey, root: AnyNode): AnyNode | undefined {
  const { statement, comesFirst } = statementOf(call, known);
  const given = (call.node as CallExpression).arguments as Expression[];
  const { params, body } = callee;
  const isUnset = (node: AnyNode): boolean =>
    node.type === 'BlockStatement' &&
    node.body.some((it) => it.type === 'VariableDeclaration' && !it.declarations[0].init);
  const needsFreshVariables = holds(body, (node) => isFunction(node) || isUnset(node));
  const isCheap = call.owner === root || isCheapToSkip(body, call.owner!) || (comesFirst && isAlwaysReached(statement));
  // In a loop, all rounds share one set of variables.
  if (!isCheap || given.length > params.length || (call.inLoop && needsFreshVariables)) return undefined;
  if (statement.up!.node.type === 'SwitchCase') return undefined;
  const valueOf = (index: number): Expression => given[index] ?? nothing();
  const bound = params.map((param, index) => declaration(param.name, valueOf(index)));
  const here = statement.node as Statement;
  const [first] = body.body;

  if (!comesFirst) {
    if (body.body.length !== 1 || first.type !== 'ReturnStatement' || !first.argument) return undefined;
    const isFixed = (index: number): boolean => {
      const value = valueOf(index);
      if (!known.isConstant(params[index].name)) return false;
      return value.type === 'Literal' || (value.type === 'Identifier' && known.isConstant(value.name));
    };
    const steps = params.flatMap((param, index) => (isFixed(index) ? [] : [assignment(param.name, valueOf(index))]));
    replaceStatement(statement, [
      ...params.map((it, index) => (isFixed(index) ? bound[index] : declaration(it.name))),
      here,
    ]);
    const expressions = [...steps, first.argument];
    become(call.node, steps.length > 0 ? make('SequenceExpression', { expressions }) : first.argument);
    return here;
  }

  const result = `${name}_result`;
  const isWhole = call.up === statement;
  let statements: Statement[] | undefined;
  if (isWhole && here.type === 'ReturnStatement') {
    statements = [...body.body, make('ReturnStatement', { argument: null })];
  } else if (isWhole && here.type === 'ExpressionStatement') {
    statements = withoutReturns(body.body, (expression) => make('ExpressionStatement', { expression }));
  } else {
    const endsOnce = !body.body.slice(0, -1).some(hasReturn) && body.body.at(-1)?.type === 'ReturnStatement';
    statements = withoutReturns(body.body, (value) =>
      endsOnce ? declaration(result, value) : make('ExpressionStatement', { expression: assignment(result, value) }),
    );
    statements &&= [...(endsOnce ? [] : [declaration(result)]), ...statements, here];
    if (statements) become(call.node, identifier(result));
  }
  if (!statements) return undefined;
  replaceStatement(statement, [...bound, ...statements]);
  return here;
}

function isCalledOnce({ init, reads, writes, declared }: Binding, untouched: ReadonlySet<AnyNode>): boolean {
  const isMovable = init?.type === 'ArrowFunctionExpression' && !untouched.has(init) && !declared!.inLoop;
  return isMovable && writes.length === 0 && reads.length === 1 && callAt(reads[0]) !== undefined;
}

/** Moves each function that has one caller into it. `root` runs once, so whatever it calls is moved. */
export function inlineSingleCalls(known: Survey, root: AnyNode, untouched: ReadonlySet<AnyNode>): boolean {
  // The sites below these are out of date until the next survey.
  const moved = new Set<AnyNode>();
  const isStale = (site?: Site): boolean => site !== undefined && (moved.has(site.node) || isStale(site.up));
  for (const binding of known.bindings.values()) {
    if (!isCalledOnce(binding, untouched) || isStale(binding.reads[0]) || isStale(binding.declared)) continue;
    const changed = inlineCall(binding.name, binding.init as Arrow, callAt(binding.reads[0])!, known, root);
    if (!changed) continue;
    replaceStatement(binding.declared!, []);
    moved.add(changed).add(binding.init!);
  }
  return moved.size > 0;
}
