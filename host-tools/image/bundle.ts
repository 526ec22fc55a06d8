import { cached } from './cache';
import type { Bundle, BundleOptions } from './bundle-types';

export type { Bundle, BundleOptions };

/** Turns an entry file and what it imports into one checked, minified script for Espruino. */
export function bundle(options: BundleOptions): Promise<Bundle> {
  const request = JSON.stringify([options, String(options.rewrite)]);
  return cached(request, async () => (await import('./compile.js')).compile(options));
}
