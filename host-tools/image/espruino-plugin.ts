import { createHash } from 'node:crypto';
import { SourceMap, type SourceMapping } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import MagicString from 'magic-string';
import type { OutputChunk, Plugin } from 'rollup';
import { InputError } from '../errors';
import { checkDialect, type Problem } from './dialect/check';
import { addNeededPunctuation } from './dialect/repairs';
import { parseTree } from './dialect/tree';
import { flatten } from './flatten/flatten';
import { declareBusiestFirst } from './flatten/scope-layout';
import { minify, rename } from './minify';
import { privatePropertyNames } from './property-names';
import { isFirmwareFile, placeIn } from './paths';

const MAX_PROBLEMS_SHOWN = 20;

export interface Origin {
  path: string;
  line: number;
  column: number;
}

/** Maps a place in a chunk back to its source. `file` is where the chunk would be written. */
export function originsOf(chunk: OutputChunk, file: string): (at: { line: number; column: number }) => Origin {
  const map = new SourceMap(chunk.map as never);
  return ({ line, column }) => {
    const entry: Partial<SourceMapping> = map.findEntry(line - 1, column);
    const path = resolve(dirname(file), entry.originalSource ?? file);
    return { path, line: (entry.originalLine ?? 0) + 1, column: entry.originalColumn ?? 0 };
  };
}

export interface EspruinoPluginOptions {
  /** Globals that exist on the mote besides Espruino's own. */
  globals?: readonly string[];
  /** Changes the bundle before it is checked. It must keep every line where it is. */
  rewrite?: (code: string) => string;
  /** Melts the bundle into one scope, but for the function that the constant `applicationName` holds. */
  flatten?: { applicationName: string };
  /** Text in the code that is to be replaced by as many digits of the code's hash. */
  hashPlaceholder?: string;
  /** Checks the script but keeps its names, for a mote that runs in Node. */
  forNode?: boolean;
}

/** Checks the bundle against Espruino's dialect, minifies it, and checks the result too. */
export function espruinoPlugins(options: EspruinoPluginOptions): Plugin[] {
  const { globals = [], rewrite = (code) => code } = options;
  let problems: Problem[] = [];
  // Code with errors is left as it is, so that their places hold.
  const failed = (): boolean => problems.some((problem) => !problem.caution);
  const check: Plugin = {
    name: 'espruino-check',
    renderChunk(bundled) {
      const code = rewrite(bundled);
      problems = checkDialect(code, globals);
      return { code, map: null };
    },
  };
  const shrink: Plugin = {
    name: 'espruino-minify',
    renderChunk(code, chunk) {
      const foreignFiles = chunk.moduleIds.filter((id) => isAbsolute(id) && !isFirmwareFile(id));
      if (failed() || options.forNode) return null;
      const privateNames = privatePropertyNames(foreignFiles);
      return minify(options.flatten ? flatten(code, { privateNames, ...options.flatten }) : code, privateNames);
    },
  };
  const isFlattened = (): boolean => !failed() && !options.forNode && options.flatten !== undefined;
  const layOut: Plugin = {
    name: 'espruino-scope-layout',
    renderChunk(minified) {
      if (!isFlattened()) return null;
      const code = new MagicString(minified);
      declareBusiestFirst(parseTree(minified), code);
      return { code: code.toString(), map: code.generateMap({ hires: 'boundary' }) };
    },
  };
  const shorten: Plugin = { name: 'espruino-rename', renderChunk: (code) => (isFlattened() ? rename(code) : null) };
  const finish: Plugin = {
    name: 'espruino-finish',
    renderChunk(minified) {
      if (failed() || options.forNode) return null;
      const tree = parseTree(minified);
      const repaired = new MagicString(minified);
      addNeededPunctuation(tree, repaired);
      const { hashPlaceholder } = options;
      if (hashPlaceholder) {
        const hash = createHash('sha256').update(repaired.toString()).digest('hex');
        repaired.replace(hashPlaceholder, hash.slice(0, hashPlaceholder.length));
      }
      const code = repaired.toString();
      problems = checkDialect(code, globals);
      return { code, map: repaired.generateMap({ hires: 'boundary' }) };
    },
    generateBundle(output, bundle) {
      if (problems.length === 0) return;
      const originOf = originsOf(Object.values(bundle)[0] as OutputChunk, output.file!);
      const errors = new Set<string>();
      for (const problem of problems) {
        const { path, line, column } = originOf(problem);
        const message = `${placeIn(path, line, column)}: ${problem.message}`;
        if (!problem.caution) errors.add(message);
        else if (!isFirmwareFile(path)) this.warn({ message, pluginCode: 'CAUTION', meta: message });
      }
      if (errors.size > 0) throw new InputError([...errors].slice(0, MAX_PROBLEMS_SHOWN).join('\n'));
    },
  };
  return [check, shrink, layOut, shorten, finish];
}
