import { statSync } from 'node:fs';
import { createScanner } from 'jsonc-parser';
import { InputError } from '../../errors';
import { decodeFile, MIB, readTextFile } from '../layout/text-file';
import { parseJsonSource } from './json-source';
import { resolveTestbed } from './resolve';
import type { TestbedFile } from './types';

const MAX_BYTES = 4 * MIB;

/** Throws an `InputError` with the file, the line and the cause. */
export function readTestbedFile(path: string): TestbedFile {
  const text = readTextFile(path, MAX_BYTES);
  if (/^\s*[^\s{[/]/.test(text)) {
    throw new InputError(`${path}, line 1: this is not a testbed file; "geocast init" makes one from a layout`);
  }
  const { value, errorAt } = parseJsonSource(path, text);
  return resolveTestbed(value, path, errorAt);
}

/** Tells a testbed file, even a faulty one, from a layout: it is a JSON object, and is not GeoJSON. */
export function isTestbedFile(path: string): boolean {
  try {
    // A pipe can be read only once, and that read belongs to the caller.
    if (!statSync(path).isFile()) return false;
    const { text } = decodeFile(path, MAX_BYTES);
    const scanner = createScanner(text, true);
    scanner.scan();
    return text[scanner.getTokenOffset()] === '{' && /\bmotes["'”]?\s*:/i.test(text) && !/"coordinates"\s*:/.test(text);
  } catch {
    return false;
  }
}
