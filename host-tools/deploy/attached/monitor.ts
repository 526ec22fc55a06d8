import { existsSync } from 'node:fs';
import { InputError } from '../../errors';
import { readTestbedFile } from '../../formats/testbed-file/read';
import type { TraceEvent } from '../../formats/trace/events';
import { openTraceWriter, traceHeader, traceLine, type TraceWriter } from '../../formats/trace/writer';
import { eventLine } from './event-line';
import { LiveTestbed } from './live-testbed';

export interface MonitorOptions {
  trace?: string;
  json?: boolean;
  /** Leaves frames and decisions off the screen, and decisions off the consoles. */
  brief?: boolean;
  seconds?: number;
  signal: AbortSignal;
  print(line: string): void;
  warn(line: string): void;
}

/** Streams the attached motes' events until the signal fires or the time is up. */
export async function monitor(path: string, options: MonitorOptions): Promise<void> {
  const { trace, json, brief, seconds, signal, print, warn } = options;
  const file = readTestbedFile(path);
  if (trace !== undefined && existsSync(trace)) throw new InputError(`${trace} exists; name a new file`);
  const live = await LiveTestbed.open(file);
  let writer: TraceWriter | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    const header = traceHeader(live.layout);
    if (trace !== undefined) writer = openTraceWriter(trace, header);
    if (json) print(traceLine(header).trimEnd());
    await new Promise<void>((resolve, reject) => {
      function onTrace(event: TraceEvent): void {
        try {
          writer?.write(event);
        } catch (error) {
          reject(error);
        }
        if (!brief || event.type !== 'frame') print(json ? traceLine(event).trimEnd() : eventLine(event));
      }
      live.watch({ onTrace, onWarning: warn, decisions: !brief }).then(() => {
        const count = [...live.boards.values()].filter((board) => board.isConnected).length;
        warn(`watching ${count} of ${file.motes.length} motes; Ctrl-C ends it`);
        if (signal.aborted) resolve();
        signal.addEventListener('abort', () => resolve());
        if (seconds !== undefined) timer = setTimeout(resolve, seconds * 1000);
      }, reject);
    });
  } finally {
    clearTimeout(timer);
    await live.close();
    writer?.close();
  }
  if (trace !== undefined) warn(`recorded ${trace}; "geocast view ${trace}" replays it`);
}
