import { statSync } from 'node:fs';
import { createScanner } from 'jsonc-parser';
import { InputError } from '../../errors';
import { decodeFile, MIB, readTextFile } from '../layout/text-file';
import { type JsonSource, parseJsonSource } from './json-source';
import { resolveTestbed } from './resolve';
import { parseDocument, type TestbedDocument } from './schema';
import type { TestbedFile } from './types';

const MAX_BYTES = 4 * MIB;

export const readTestbedText = (path: string): string => readTextFile(path, MAX_BYTES);

function sourceOf(path: string, text: string): JsonSource {
  if (/^\s*[^\s{[/]/.test(text)) {
    throw new InputError(`${path}, line 1: this is not a testbed file; "geocast init" makes one from a layout`);
  }
  return parseJsonSource(path, text);
}

/** Throws an `InputError` with the file, the line and the cause. */
export function readTestbedFile(path: string, text = readTestbedText(path)): TestbedFile {
  const { value, errorAt } = sourceOf(path, text);
  return resolveTestbed(value, path, errorAt);
}

/** The file as it is written, with each value checked by itself. */
export function readTestbedDocument(path: string): TestbedDocument {
  const { value, errorAt } = sourceOf(path, readTestbedText(path));
  return parseDocument(value, errorAt);
}

/** Tells a testbed file, even a faulty one, from a layout: it is a JSON object, with more than a list of motes. */
export function isTestbedFile(path: string): boolean {
  try {
    // A pipe can be read only once, and that read belongs to the caller.
    if (!statSync(path).isFile()) return false;
    const { text } = decodeFile(path, MAX_BYTES);
    const scanner = createScanner(text, true);
    scanner.scan();
    const has = (names: string): boolean => new RegExp(`\\b(${names})["'”]?\\s*:`, 'i').test(text);
    return (
      text[scanner.getTokenOffset()] === '{' && has('motes') && has('version|network|board|port') && !has('coordinates')
    );
  } catch {
    return false;
  }
}
