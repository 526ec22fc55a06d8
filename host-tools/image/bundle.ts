import { cached } from './cache';
import type { Bundle, BundleOptions } from './bundle-types';

export type { Bundle, BundleOptions };

/** Turns an entry file and what it imports into one checked, minified script for Espruino. */
export function bundle(options: BundleOptions): Promise<Bundle> {
  const request = JSON.stringify([options, String(options.rewrite)]);
  // The compilers are slow to load. `import()` would fail under a user's Jest.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return cached(request, () => (require('./compile') as typeof import('./compile')).compile(options));
}
