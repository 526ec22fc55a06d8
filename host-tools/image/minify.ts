import type { Program } from 'acorn';
import type { MinifyOptions } from 'terser' with { 'resolution-mode': 'import' };

// Its types say that it is an ES module alone, but it has a CommonJS build, which also loads under a user's Jest.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const terser = require('terser') as typeof import('terser', { with: { 'resolution-mode': 'import' } });

const COMPRESS = {
  passes: 2,
  // Espruino hoists nothing, so these two keep functions above their calls.
  hoist_funs: true,
  if_return: false,
  // A function that is moved into its caller is parsed and created again at every call.
  reduce_funcs: false,
  inline: 1,
} as const;

/** Espruino reserves this word, though the standard does not. */
const RESERVED = ['of'];

export interface Minified {
  code: string;
  map: string;
}

async function run(code: string | Program, options: Pick<MinifyOptions, 'compress' | 'mangle'>): Promise<Minified> {
  const result = await terser.minify(code as string, {
    ...options,
    parse: { spidermonkey: typeof code !== 'string' } as object,
    // Later editions would let terser write syntax that Espruino lacks.
    ecma: 2015,
    format: { ascii_only: true, comments: false, wrap_func_args: false },
    sourceMap: true,
  });
  return { code: result.code!, map: result.map as string };
}

export function minify(code: string | Program, privateNames: readonly string[]): Promise<Minified> {
  const anyPrivateName = new RegExp(`^(${privateNames.join('|').replaceAll('$', '\\$')})$`);
  return run(code, {
    compress: { ...COMPRESS },
    mangle: { reserved: RESERVED, properties: { builtins: true, regex: anyPrivateName, reserved: RESERVED } },
  });
}

/** Names the variables afresh. The first to be declared get the shortest names. */
export function rename(code: string): Promise<Minified> {
  return run(code, { compress: false, mangle: { reserved: RESERVED } });
}
