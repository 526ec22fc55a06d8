// On Espruino a function costs five variables and one for each parameter, three more if it is nested, and a call or a
// property costs far more time than arithmetic. The firmware is written as small factories all the same, and these
// passes melt them into one scope.
import type { AnyNode, Program } from 'acorn';
import { parseTree } from '../dialect/tree';
import { aliasRepeats } from './aliases';
import { type Survey, survey } from './bindings';
import { dropFixedParameters, foldConstants, propagateConstants } from './constants';
import { copyShortFunctions } from './formulas';
import { inlineSingleCalls } from './inline';
import { type Arrow, isFunction } from './nodes';
import { normalise } from './normalise';
import { declareLateFunctions, splitObjects } from './objects';
import { callTypedArrays } from './typed-arrays';

export interface FlattenOptions {
  /** Property names that nothing outside the script knows. */
  privateNames: readonly string[];
  /** The constant that holds a function to be left as it is. */
  applicationName?: string;
}

/** The script must have passed the dialect check. Its first function is taken to hold all the rest, and to run once. */
export function flatten(script: string, { privateNames, applicationName }: FlattenOptions): Program {
  const tree = parseTree(script);
  const untouched = new Set<AnyNode>();
  for (const node of tree.nodes) {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.id.name === applicationName) {
      untouched.add(node.init!);
    }
  }
  const root = tree.nodes.find(isFunction)!;
  const names = new Set(privateNames);
  const passes: ((known: Survey) => boolean)[] = [
    propagateConstants,
    foldConstants,
    (known) => splitObjects(known, names),
    declareLateFunctions,
    (known) => inlineSingleCalls(known, root, untouched),
    dropFixedParameters,
    (known) => copyShortFunctions(known, untouched),
  ];
  normalise(tree, untouched);
  let known = survey(tree.program, untouched);
  // The last pass waits until the others, which never make the program larger, have nothing left to do.
  for (const stage of [passes.slice(0, -1), passes]) {
    for (let changed = true; changed;) {
      changed = false;
      for (const pass of stage) {
        if (!pass(known)) continue;
        known = survey(tree.program, untouched);
        changed = true;
      }
    }
  }
  callTypedArrays(known);
  aliasRepeats(known, root as Arrow);
  return tree.program;
}
