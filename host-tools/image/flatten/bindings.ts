import type { AnyNode, Expression, Statement } from 'acorn';
import { childrenOf } from '../dialect/tree';
import { isFunction, isLoop } from './nodes';

/** A node, and the way down to it. */
export interface Site {
  node: AnyNode;
  up?: Site;
  /** The function whose own code this is. */
  owner?: AnyNode;
  /** Inside a loop of its owner. */
  inLoop: boolean;
  /** Inside the user's code, which is never changed. */
  untouched: boolean;
}

export interface Binding {
  name: string;
  /** Where a `var` statement of its own declares it. Parameters and loop variables have none. */
  declared?: Site;
  init?: Expression | null;
  owner?: AnyNode;
  reads: Site[];
  writes: Site[];
}

/** What each name stands for and where it is used. Names are unique after `normalise`, so scopes do not matter. */
export interface Survey {
  /** Globals are not among them. */
  bindings: Map<string, Binding>;
  sites: Site[];
  /** Whether the name never gets a second value. */
  isConstant(name: string): boolean;
}

function roleOf(node: AnyNode, parent: AnyNode): 'label' | 'declares' | 'writes' | 'reads' {
  if (parent.type === 'MemberExpression' && parent.property === node && !parent.computed) return 'label';
  if ('key' in parent && parent.key === node) return 'label';
  if (parent.type === 'VariableDeclarator' && parent.id === node) return 'declares';
  if ('params' in parent && (parent.params as AnyNode[]).includes(node)) return 'declares';
  if (('id' in parent && parent.id === node) || (parent.type === 'CatchClause' && parent.param === node))
    return 'declares';
  if (parent.type === 'UpdateExpression') return 'writes';
  return /^(Assignment|ForIn|ForOf)/.test(parent.type) && 'left' in parent && parent.left === node ? 'writes' : 'reads';
}

export function survey(program: AnyNode, untouched: ReadonlySet<AnyNode>): Survey {
  const bindings = new Map<string, Binding>();
  const declaredNames = new Set<string>();
  const sites: Site[] = [];

  function note(name: string, site: Site): void {
    const parent = site.up!;
    const role = roleOf(site.node, parent.node);
    if (role === 'label') return;
    let binding = bindings.get(name);
    if (!binding) bindings.set(name, (binding = { name, reads: [], writes: [] }));
    if (role !== 'declares') return void binding[role].push(site);
    const statement = parent.up!;
    const isPlain = statement.node.type === 'VariableDeclaration' && statement.node.kind === 'var';
    // A loop's variable gets many values, and so does a name that is declared twice.
    if (declaredNames.has(name) || (statement.up && isLoop(statement.up.node) && !isFunction(parent.node))) {
      binding.writes.push(site);
    } else if (isPlain && parent.node.type === 'VariableDeclarator' && !site.untouched) {
      Object.assign(binding, { declared: statement, init: parent.node.init });
    }
    binding.owner = site.owner;
    declaredNames.add(name);
  }

  function visit(site: Site): void {
    const { node } = site;
    sites.push(site);
    if (node.type === 'Identifier') return note(node.name, site);
    const owner = isFunction(node) ? node : site.owner;
    const inLoop = !isFunction(node) && (site.inLoop || isLoop(node));
    for (const child of childrenOf(node)) {
      visit({ node: child, up: site, owner, inLoop, untouched: site.untouched || untouched.has(child) });
    }
  }

  visit({ node: program, inLoop: false, untouched: false });
  for (const name of bindings.keys()) if (!declaredNames.has(name)) bindings.delete(name);
  return { bindings, sites, isConstant: (name) => bindings.get(name)?.writes.length === 0 };
}

/** The call, if this use of a name is a call of it. */
export function callAt(site: Site): Site | undefined {
  const parent = site.up!.node;
  return parent.type === 'CallExpression' && parent.callee === site.node && !site.untouched ? site.up : undefined;
}

/** Puts statements where `statement` stands in its block. */
export function replaceStatement(statement: Site, statements: Statement[]): void {
  const parent = statement.up!.node;
  const list = (parent.type === 'SwitchCase' ? parent.consequent : (parent as { body: unknown }).body) as AnyNode[];
  list.splice(list.indexOf(statement.node), 1, ...statements);
}
