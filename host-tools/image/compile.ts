import { isAbsolute, resolve } from 'node:path';
import { type OutputOptions, rollup, type RollupError, type RollupOptions } from 'rollup';
import { InputError } from '../errors';
import type { Bundle, BundleOptions } from './bundle-types';
import { espruinoPlugins, originsOf } from './espruino-plugin';
import { isFirmwareFile } from './paths';
import { sourcePlaces } from './source-places';
import { sourcesPlugin } from './sources';
import { splitAtTokens, tokenise } from './tokenise';

/** The one pipeline, for `bundle` and for rollup's own command. */
export function rollupOptions(options: BundleOptions, file: string): RollupOptions & { output: OutputOptions } {
  return {
    input: options.entry,
    plugins: [sourcesPlugin(options.generated ?? {}), espruinoPlugins(options)],
    treeshake: { propertyReadSideEffects: false },
    output: {
      file,
      format: options.wrapper ? 'es' : 'iife',
      banner: options.wrapper?.[0],
      footer: options.wrapper?.[1],
      name: options.name,
      strict: false,
      sourcemap: 'hidden',
      sourcemapExcludeSources: true,
      generatedCode: { arrowFunctions: true, constBindings: true, objectShorthand: true, symbols: false },
    },
  };
}

/** Rollup's own errors about the sources are bad input too. Their messages name the file and the line. */
function asInputError(error: Error & Omit<RollupError, 'name'>): Error {
  const badSource = ['MISSING_EXPORT', 'PARSE_ERROR', 'ILLEGAL_REASSIGNMENT', 'INVALID_OPTION', 'INVALID_TLA_FORMAT'];
  if (error.code === 'MISSING_EXPORT' && error.binding === 'default') {
    return new InputError(`${error.exporter} has no default export`);
  }
  if (error instanceof InputError) return new InputError(error.message.replace(/^Could not load .*?\): /, ''));
  return badSource.includes(error.code ?? '') ? new InputError(error.message) : error;
}

/** `files` are the sources that it read outside the firmware. */
export async function compile(options: BundleOptions): Promise<{ value: Bundle; files: string[] }> {
  const file = resolve('bundle');
  const warnings: string[] = [];
  const { output, ...input } = rollupOptions(options, file);
  try {
    const build = await rollup({
      ...input,
      onwarn: (warning) => void (warning.pluginCode === 'CAUTION' && warnings.push(warning.meta)),
    });
    const [chunk] = (await build.generate(output)).output;
    await build.close();
    const text = chunk.code.trimEnd();
    const originOf = originsOf(chunk, file);
    const pieces = (options.forNode ? splitAtTokens : tokenise)(text).map(({ bytes, at }) => ({
      bytes,
      ...originOf(at),
    }));
    const bytesByFile: Record<string, number> = {};
    for (const { bytes, path } of pieces) bytesByFile[path] = (bytesByFile[path] ?? 0) + bytes.length;
    const code = pieces.map((piece) => piece.bytes).join('');
    const files = build.watchFiles.filter((path) => isAbsolute(path) && !isFirmwareFile(path));
    return { value: { text, code, bytesByFile, warnings, sources: sourcePlaces(pieces, files) }, files };
  } catch (error) {
    throw asInputError(error as Error);
  }
}
