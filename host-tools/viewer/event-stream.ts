import type { ServerResponse } from 'node:http';
import type { EventLog } from './event-log';
import type { EventBatch, ViewInfo } from './protocol';

const BATCH_EVENTS = 5000;

/** Sends the log, and then each new event, no faster than the page takes them. */
export function streamEvents(response: ServerResponse, info: ViewInfo, log: EventLog): void {
  const { events } = log;
  let sent = 0;
  let waiting = false;
  const write = (line: ViewInfo | EventBatch): boolean => response.write(`${JSON.stringify(line)}\n`);
  const flush = (): void => {
    waiting = false;
    if (response.destroyed || response.writableEnded) return;
    // The log has let go of old events. The page connects again, and so lets go of them too.
    if (log.events !== events) return void response.end();
    const batch = events.slice(sent, sent + BATCH_EVENTS);
    sent += batch.length;
    const more = sent < events.length;
    if (!write({ events: batch, more, clock: log.clock })) {
      waiting = true;
      response.once('drain', flush);
    } else if (more) flushSoon();
  };
  const flushSoon = (): void => {
    if (!waiting) setImmediate(flush);
    waiting = true;
  };
  response.writeHead(200, { 'Content-Type': 'application/x-ndjson; charset=utf-8' });
  write(info);
  flush();
  response.on('close', log.onGrowth(flushSoon));
}
