import type { AnyNode } from 'acorn';
import type { Scope } from 'eslint';
import { type Finding, isCalledAtOnce, memberName, type Tree } from './tree';

/** Espruino has one variable for the whole loop, where the standard has one for each round. */
function findCapturedLoopVariables(tree: Tree): Finding[] {
  const outlivesRound = (from: Scope.Scope, loop: Scope.Scope): boolean =>
    from !== loop &&
    ((from.type === 'function' && !isCalledAtOnce(tree, from.block)) || outlivesRound(from.upper!, loop));
  return tree.scopes.scopes
    .filter((scope) => scope.type === 'for')
    .flatMap((loop) => loop.variables.flatMap((it) => it.references.filter(({ from }) => outlivesRound(from, loop))))
    .map(({ identifier }) => ({
      node: identifier as AnyNode,
      message: `on Espruino all rounds of a loop share one ${identifier.name}: copy it to a const in the loop's body`,
    }));
}

/** A block gets its scope at its first let or const, and a function made before that never sees it. */
function findEarlyClosures(tree: Tree): Finding[] {
  return tree.scopes.scopes
    .filter((scope) => scope.type === 'block' || scope.type === 'switch')
    .flatMap((block) => {
      const lexical = block.variables.filter((variable) => variable.defs[0]?.type === 'Variable');
      const firstDeclaration = Math.min(...lexical.map((variable) => variable.identifiers[0].range![0]));
      return lexical
        .flatMap((variable) => variable.references)
        .filter(({ from }) => from.variableScope !== block.variableScope)
        .filter(({ identifier }) => identifier.range![0] < firstDeclaration);
    })
    .map(({ identifier }) => ({
      node: identifier as AnyNode,
      message: `on Espruino this function cannot see ${identifier.name}, which its block declares later: move that up`,
    }));
}

function isUnsupportedPattern(pattern: string): boolean {
  if (/\\[1-9bB]|\//.test(pattern.replace(/\\[^1-9bB]/g, '_'))) return true;
  return /\?|\{\d|\)[*+]/.test(pattern.replace(/\\./g, '_').replace(/\[[^\]]*\]/g, '_'));
}

const WIDE_CHARACTER = /[\u0100-\uffff]/;
const WIDE_MESSAGE =
  'most Espruino builds have strings of bytes, so characters above \\xff are cut: write the UTF-8 bytes as \\x escapes';
const REGEX_MESSAGE =
  "Espruino's regular expressions cannot have ?, {n}, a repeated group, \\b, a back-reference or a bare /";

function wrongResult(node: AnyNode): string | undefined {
  switch (node.type) {
    case 'Literal':
      if (node.regex) return isUnsupportedPattern(node.regex.pattern) ? REGEX_MESSAGE : undefined;
      return typeof node.value === 'string' && WIDE_CHARACTER.test(node.value) ? WIDE_MESSAGE : undefined;
    case 'TemplateElement':
      return WIDE_CHARACTER.test(node.value.cooked ?? '') ? WIDE_MESSAGE : undefined;
    case 'NewExpression':
    case 'CallExpression': {
      const [pattern] = node.arguments;
      const isRegExp = node.callee.type === 'Identifier' && node.callee.name === 'RegExp';
      return isRegExp && pattern?.type === 'Literal' && isUnsupportedPattern(String(pattern.value).replaceAll('/', '_'))
        ? REGEX_MESSAGE
        : undefined;
    }
    case 'PropertyDefinition':
      return node.static || !node.value || node.value.type === 'Literal'
        ? undefined
        : 'Espruino runs a field initialiser once, for all instances: assign the field in the constructor';
    case 'MemberExpression':
      return node.object.type === 'Identifier' && node.object.name === 'arguments' && memberName(node) === 'length'
        ? 'on Espruino arguments.length also counts the parameters that were left out'
        : undefined;
    default:
      return undefined;
  }
}

function caution(node: AnyNode): string | undefined {
  if (node.type === 'Identifier' && node.name === 'DataView') {
    return 'on Espruino a DataView does not throw when it is read past its end';
  }
  if (node.type === 'Identifier' && node.name === 'setTime') {
    return "the mote's timers follow getTime(), so setTime() can stop it from routing until it reboots";
  }
  if (node.type === 'CallExpression' && node.arguments.length === 0 && node.callee.type === 'Identifier') {
    const { name } = node.callee;
    return /^clear(Interval|Timeout|Watch)$/.test(name)
      ? `${name}() without an id also clears the mote's own`
      : undefined;
  }
  if (node.type !== 'MemberExpression') return undefined;
  if (node.object.type === 'Identifier' && node.object.name === 'JSON') {
    return "Espruino's JSON rounds numbers to 11 decimals and garbles text beyond ASCII: see docs/api.md";
  }
  if (memberName(node) === 'sort') return "Espruino's sort is not stable: break ties in the comparison";
  if (memberName(node) === 'round') return "Espruino's Math.round takes negative halves away from zero";
  return undefined;
}

/** Finds code that Espruino runs without complaint, but not as Node does. */
export function findSilentDifferences(tree: Tree): Finding[] {
  const findings = [...findCapturedLoopVariables(tree), ...findEarlyClosures(tree)];
  for (const node of tree.nodes) {
    const wrong = wrongResult(node);
    const message = wrong ?? caution(node);
    if (message) findings.push({ node, message, caution: !wrong });
  }
  return findings;
}
