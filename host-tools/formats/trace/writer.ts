import { closeSync, openSync, writeFileSync } from 'node:fs';
import { InputError, messageOf } from '../../errors';
import type { Layout } from '../layout/types';
import { TRACE_VERSION, type Trace, type TraceEvent, type TraceHeader } from './events';

export const MAX_TRACE_BYTES = 256 * 2 ** 20;

export interface TraceWriter {
  /** The event is in the file when this returns. Throws if the disk or the trace is full; the file still opens. */
  write(event: TraceEvent): void;
  close(): void;
}

export interface TraceFileOptions {
  /** Without this, a file that exists is refused. */
  overwrite?: boolean;
  maxBytes?: number;
}

export function traceHeader({ sites, origin }: Layout): TraceHeader {
  return {
    format: 'geocast-trace',
    version: TRACE_VERSION,
    sites: sites.map(({ id, x, y, z }) => ({ id, x, y, ...(z !== undefined && { z }) })),
    origin,
  };
}

export function traceLine(record: TraceHeader | TraceEvent): string {
  return `${JSON.stringify(record)}\n`;
}

function create(path: string, overwrite: boolean): number {
  try {
    return openSync(path, overwrite ? 'w' : 'wx');
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new InputError(exists ? `${path} exists; name a new file` : `cannot write ${path}: ${messageOf(error)}`);
  }
}

/** Starts a recording. Nothing is buffered, so a recorder that is killed loses at most the line it was writing. */
export function openTraceWriter(path: string, header: TraceHeader, options: TraceFileOptions = {}): TraceWriter {
  const { overwrite = false, maxBytes = MAX_TRACE_BYTES } = options;
  let file: number | undefined = create(path, overwrite);
  let bytes = 0;
  const write = (record: TraceHeader | TraceEvent): void => {
    if (file === undefined) throw new Error(`the trace ${path} is closed`);
    const line = Buffer.from(traceLine(record));
    if ((bytes += line.length) > maxBytes) {
      throw new Error(
        `${path} has reached a trace's limit of ${maxBytes / 2 ** 20} MiB; record the rest to a new file`,
      );
    }
    writeFileSync(file, line);
  };
  write(header);
  return {
    write,
    close() {
      if (file !== undefined) closeSync(file);
      file = undefined;
    },
  };
}

export function writeTrace(path: string, { header, events }: Trace, options?: TraceFileOptions): void {
  const writer = openTraceWriter(path, header, options);
  try {
    for (const event of events) writer.write(event);
  } finally {
    writer.close();
  }
}
