import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const parent = dirname(__dirname);

/** The folder with `package.json`, whether this code runs from its source or from `dist/`. */
export const PACKAGE_ROOT: string = basename(parent) === 'dist' ? dirname(parent) : parent;

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')).version;
}
