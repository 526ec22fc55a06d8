import type { Trace } from '../formats/trace/events';
import { pageDocument } from './document';
import { foldPast } from './event-log';
import { isOutput } from './replay/recording';

/** The viewer's replay of a trace, as one HTML file that needs no server and no network. */
export function reportHtml({ header, events }: Trace, title = 'Report'): string {
  const start = Math.max(
    0,
    events.findIndex((event) => 'geocast' in event),
  );
  return pageDocument({ title, header, events: foldPast(events, start, isOutput) });
}
