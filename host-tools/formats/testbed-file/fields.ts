// The parts of the versioned JSON files that people edit.
import { z } from 'zod';
import { numberWith, plainText } from '../layout/numbers';
import { MAX_METRES } from '../layout/places';
import type { JsonPath } from './json-source';

export type Fail = (path: JsonPath, cause: string) => Error;

/** A number in quotes means the same, unless it has a comma, which might group thousands. */
const unquoted = (value: unknown): unknown =>
  typeof value === 'string' && !value.includes(',') ? (numberWith(plainText(value), '.') ?? value) : value;

export function number(min: number, max: number): z.ZodType<number> {
  const error = `must be a number from ${min} to ${max}`;
  return z.preprocess(unquoted, z.number({ error }).min(min, { error }).max(max, { error }));
}

export function whole(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.preprocess(unquoted, z.int({ error }).min(min, { error }).max(max, { error }));
}

export function oneOf<Name extends string>(names: readonly Name[]): z.ZodType<Name> {
  const spelt = (value: unknown): unknown =>
    names.find((name) => typeof value === 'string' && name.toLowerCase() === value.trim().toLowerCase()) ?? value;
  return z.preprocess(spelt, z.enum(names, { error: `must be one of ${names.join(', ')}` }));
}

/** Strict, since a misspelt name would otherwise be a setting that silently does nothing. */
export function object<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const names = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? `is unknown: use ${names}` : `must be { } with ${names}`),
  });
}

export const text = z
  .string({ error: 'must be text in double quotes' })
  .trim()
  .min(1, { error: 'is empty' })
  .regex(/^\P{Cc}*$/u, { error: 'has a control character; in a path, double each backslash' });
export const flag = z.boolean({ error: 'must be true or false' });
export const metres = number(-MAX_METRES, MAX_METRES);

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** `null` stands for a value that is left out. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, inner]) => (inner === null ? [] : [[name, withoutNulls(inner)]])),
  );
}

export interface Format {
  /** What messages call the file, such as `scenario`. */
  kind: string;
  /** The newest that this release reads. */
  version: number;
  /** Added to the message for a file of another kind. */
  hint?: string;
}

export function parseVersioned<Document>(
  schema: z.ZodType<Document>,
  raw: unknown,
  format: Format,
  fail: Fail,
): Document {
  const value = withoutNulls(raw);
  if (!isRecord(value) || value.version === undefined) {
    const hint = format.hint ? `: ${format.hint}` : '';
    throw fail([], `this is not a ${format.kind} file, which starts with { "version": ${format.version}${hint}`);
  }
  const version = unquoted(value.version);
  if (typeof version === 'number' && version > format.version) {
    throw fail(
      ['version'],
      `version ${version} is newer than this geocast, which reads version ${format.version}: update it`,
    );
  }
  const { data, error } = schema.safeParse(value, { reportInput: true });
  if (!error) return data;

  // A misspelt name is also a missing one, and the spelling is the cause.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const path = [...(issue.path as JsonPath), ...(issue.code === 'unrecognized_keys' ? [issue.keys[0]] : [])];
  const name = JSON.stringify(path.findLast((part) => typeof part === 'string')?.slice(0, 24));
  const subject = typeof path.at(-1) === 'number' ? `an entry of ${name}` : name;
  throw fail(path, `${subject} ${issue.input === undefined ? 'is missing' : issue.message}`);
}
