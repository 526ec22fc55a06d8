import type { AnyNode, Expression } from 'acorn';
import { type Binding, callAt, replaceStatement, type Survey } from './bindings';
import { type Arrow, become, block, declaration, isInert, isUndefined, make, nothing } from './nodes';

/** Globals that the firmware passes around, and that never change. */
const FIXED_GLOBALS = new Set(['undefined', 'E', 'NRF']);

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '|': (a, b) => a | b,
  '<<': (a, b) => a << b,
};

const numberIn = (node: AnyNode): number =>
  node.type === 'Literal' && typeof node.value === 'number' ? node.value : NaN;

/** Whether a test is known to pass or to fail. */
function truthOf(node: AnyNode, known: Survey): boolean | undefined {
  if (isUndefined(node)) return false;
  if (node.type === 'Literal') return !!node.value;
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const truth = truthOf(node.argument, known);
    return truth === undefined ? undefined : !truth;
  }
  const binding = node.type === 'Identifier' ? known.bindings.get(node.name) : undefined;
  const isObject = /^(Arrow|Object)/.test(binding?.init?.type ?? '');
  return isObject && binding!.writes.length === 0 ? true : undefined;
}

function folded(node: AnyNode, known: Survey): AnyNode | undefined {
  if (node.type === 'BinaryExpression') {
    const value = ARITHMETIC[node.operator]?.(numberIn(node.left), numberIn(node.right));
    const isKnown = !Number.isNaN(numberIn(node.left) + numberIn(node.right)) && value >= 0;
    return isKnown ? make('Literal', { value, raw: String(value) }) : undefined;
  }
  // A function that is still named in `!f` could not be moved into its one caller.
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const value = truthOf(node, known);
    return value === undefined ? undefined : make('Literal', { value, raw: String(value) });
  }
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const truth = truthOf(node.left, known);
    return truth === undefined ? undefined : truth === (node.operator === '&&') ? node.right : node.left;
  }
  if (node.type !== 'ConditionalExpression' && node.type !== 'IfStatement') return undefined;
  const truth = truthOf(node.test, known);
  return truth === undefined ? undefined : ((truth ? node.consequent : node.alternate) ?? block([]));
}

/** Works out arithmetic on constants, and takes the branch of each test that has only one outcome. */
export function foldConstants(known: Survey): boolean {
  let changed = false;
  for (const { node, untouched } of known.sites.toReversed()) {
    const result = untouched ? undefined : folded(node, known);
    if (result) become(node, result);
    changed ||= result !== undefined;
  }
  return changed;
}

/** Whether it can stand in for a constant everywhere: a literal, a fixed global, or another constant. */
function isCopyable(value: AnyNode, known: Survey): boolean {
  if (value.type === 'Identifier') return FIXED_GLOBALS.has(value.name) || known.isConstant(value.name);
  return value.type === 'Literal' && !value.regex;
}

/** Drops each constant that is unused, or is only a literal or another's second name. */
export function propagateConstants(known: Survey): boolean {
  let changed = false;
  for (const { declared, init, reads, writes } of known.bindings.values()) {
    if (!declared || writes.length > 0) continue;
    // Read now: an earlier step of this loop may have replaced it.
    const value: Expression = init ?? nothing();
    if (reads.length === 0 ? !isInert(value, () => true) : !isCopyable(value, known)) continue;
    const original = value.type === 'Identifier' ? known.bindings.get(value.name) : undefined;
    for (const read of reads) become(read.node, { ...value, loc: read.node.loc });
    original?.reads.push(...reads);
    replaceStatement(declared, []);
    changed = true;
  }
  return changed;
}

function dropFixedParameter(binding: Binding, known: Survey): boolean {
  const calls = binding.reads.map((read) => callAt(read)?.node as AnyNode & { arguments: Expression[] });
  const { params, body } = binding.init as Arrow;
  if (calls.length < 2 || calls.some((call) => !call)) return false;
  const index = params.findIndex((_, place) => {
    const [first, ...others] = calls.map((call) => call.arguments[place]);
    const isShared = first?.type === 'Identifier' && known.bindings.get(first.name)?.declared?.owner === binding.owner;
    return (
      isShared &&
      known.isConstant(first.name) &&
      others.every((it) => it?.type === 'Identifier' && it.name === first.name)
    );
  });
  if (index < 0) return false;
  body.body.unshift(declaration(params.splice(index, 1)[0].name, calls[0].arguments[index]));
  for (const call of calls) call.arguments.splice(index, 1);
  return true;
}

/** Drops a parameter that every call fills with the same constant. Each parameter costs a variable for ever. */
export function dropFixedParameters(known: Survey): boolean {
  return [...known.bindings.values()]
    .filter(
      ({ init, writes, declared }) => init?.type === 'ArrowFunctionExpression' && !writes.length && !declared!.inLoop,
    )
    .map((binding) => dropFixedParameter(binding, known))
    .includes(true);
}
