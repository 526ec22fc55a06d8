import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { transformSync } from '@swc/core';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';

const FIRMWARE = join(PACKAGE_ROOT, 'firmware');

/** Loads the firmware afresh, with each `[file, pattern, replacement]` applied. A patch that misses throws. */
export function loadFirmware(patches) {
  const modules = new Map();
  const unused = new Set(patches);

  function load(path) {
    if (modules.has(path)) return modules.get(path);
    let source = readFileSync(`${path}.ts`, 'utf8');
    for (const patch of patches) {
      const [file, pattern, replacement] = patch;
      const patched = relative(FIRMWARE, path) === join(file) ? source.replace(pattern, replacement) : source;
      if (patched !== source) unused.delete(patch);
      source = patched;
    }
    const jsc = { parser: { syntax: 'typescript' }, target: 'es2022' };
    const { code } = transformSync(source, { jsc, module: { type: 'commonjs' }, swcrc: false });
    const exports = {};
    modules.set(path, exports);
    // Passed in, since Jest makes every look-up of a global slow.
    const globals = { Math, Object, Infinity };
    const run = new Function('exports', 'require', ...Object.keys(globals), code);
    run(exports, (name) => load(join(dirname(path), name)), ...Object.values(globals));
    return exports;
  }

  const firmware = { ...load(join(FIRMWARE, 'mote')), ...load(join(FIRMWARE, 'tree', 'tree')) };
  if (unused.size > 0) throw new Error(`these patches match nothing: ${[...unused].join('; ')}`);
  return firmware;
}
