import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { z } from 'zod';
import { InputError } from '../../errors';
import { readTextFile } from '../layout/text-file';
import { TRACE_VERSION, type Trace, type TraceEvent, type TraceHeader } from './events';
import { describeFault, eventSchema, headerSchema } from './schema';
import { MAX_TRACE_BYTES } from './writer';

const SNIFFED_BYTES = 4096;

type Warn = (message: string) => void;

function jsonOf(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function checked<Value>(schema: z.ZodType<Value>, json: unknown, place: string): Value {
  const result = schema.safeParse(json);
  if (!result.success) throw new InputError(`${place}: ${describeFault(result.error)}`);
  return result.data;
}

function isHeader(json: unknown): json is { version?: unknown } {
  return (json as { format?: unknown } | undefined)?.format === 'geocast-trace';
}

function headerOf(json: unknown, place: string): TraceHeader {
  if (!isHeader(json)) {
    throw new InputError(`${place}: a trace starts with a whole header on one line, {"format":"geocast-trace",…}`);
  }
  const { version } = json;
  if (typeof version === 'number' && version > TRACE_VERSION) {
    throw new InputError(
      `${place}: the trace is version ${version}, and this release reads up to ${TRACE_VERSION}; upgrade geocast`,
    );
  }
  const header = checked(headerSchema, json, place);
  const seen = new Set<string>();
  for (const { id } of header.sites) {
    if (seen.has(id)) throw new InputError(`${place}: two sites have the id ${JSON.stringify(id)}`);
    seen.add(id);
  }
  return header;
}

/** `name` is for messages. A last line that was cut off is left out, with a warning. */
export function parseTrace(text: string, name: string, warn?: Warn): Trace {
  const lines = text.split(/\r\n?|\n/);
  const last = lines.findLastIndex((line) => line.trim() !== '');
  const events: TraceEvent[] = [];
  let header: TraceHeader | undefined;
  for (let index = 0; index <= last; index++) {
    const line = lines[index].trim();
    if (line === '') continue;
    const place = `${name}, line ${index + 1}`;
    const json = jsonOf(line);
    if (!header) header = headerOf(json, place);
    else if (isHeader(json)) throw new InputError(`${place}: a second trace starts here; keep each in its own file`);
    else if (json !== undefined) events.push(checked(eventSchema, json, place));
    else if (index === last) warn?.(`${place} is cut off, and is left out`);
    else throw new InputError(`${place}: not JSON; a trace holds one JSON object a line`);
  }
  if (!header) throw new InputError(`${name} is empty`);
  return { header, events };
}

/** A power cut can leave zero bytes or half a character at the end, which would make all of the file look foreign. */
function withoutTornEnd(bytes: Buffer): Buffer {
  const lastLine = bytes.lastIndexOf('\n') + 1;
  const end = bytes.subarray(lastLine);
  const isPlainUtf8 = bytes.toString('latin1', 0, 2) === '{"' && isUtf8(bytes.subarray(0, lastLine));
  if (!isPlainUtf8) return bytes;
  return Buffer.concat([bytes.subarray(0, lastLine), Buffer.from(end.toString('utf8').replaceAll('\0', ''))]);
}

export function readTrace(path: string, warn?: Warn): Trace {
  return parseTrace(readTextFile(path, MAX_TRACE_BYTES, withoutTornEnd), path, warn);
}

/** Goes by the name or by the start of the file, so that a damaged trace gets a trace's error messages. */
export function isTraceFile(path: string): boolean {
  if (/\.(jsonl|ndjson)$/i.test(path)) return true;
  let file: number | undefined;
  try {
    // A pipe can be read only once, and that read belongs to the caller.
    if (!statSync(path).isFile()) return false;
    file = openSync(path, 'r');
    const start = Buffer.alloc(SNIFFED_BYTES);
    readSync(file, start);
    // Without its zero bytes, this much of UTF-16 reads as ASCII.
    return /"format"\s*:\s*"geocast-trace"/.test(start.toString('latin1').replaceAll('\0', ''));
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
