import type { TraceEvent } from '../../formats/trace/events';
import { errorText, explain } from '../replay/explain';
import type { EventIndex } from '../replay/recording';
import { counted } from '../replay/words';
import { byId, changeDetector, element, refill, setText } from './dom';
import type { MapView } from './map';
import { moteChip } from './mote-chip';
import type { Store } from './state';

const LISTED_LINES = 300;
const END_SLACK_PIXELS = 8;

/** What the applications have printed and thrown, with the latest at the bottom. */
export function attachOutput(store: Store, map: MapView): void {
  const { state } = store;
  const list = byId('output-lines');
  const filter = byId<HTMLInputElement>('output-filter');
  const onlyErrors = byId<HTMLInputElement>('output-errors');
  const changed = { count: changeDetector(), list: changeDetector() };

  function textAt(index: EventIndex): string {
    const event = state.recording.events[index];
    if (event.type === 'print') return event.text;
    return event.type === 'error' ? `Threw: ${errorText(event)}` : explain(state.recording, undefined, index).what;
  }

  function isWanted(index: EventIndex): boolean {
    const { mote, type } = state.recording.events[index];
    const wanted = filter.value.trim().toLowerCase();
    if (onlyErrors.checked && type !== 'error') return false;
    // A mote's id picks that mote alone, or "1" would match nearly every line.
    if (state.recording.sites.has(filter.value.trim())) return mote === filter.value.trim();
    return textAt(index).toLowerCase().includes(wanted);
  }

  function lineAt(index: EventIndex): HTMLElement {
    const { atMs, mote, type }: TraceEvent = state.recording.events[index];
    const time = element('time', 'quiet', `${(atMs / 1000).toFixed(3)} s`);
    return element(
      'li',
      type === 'error' ? 'thrown' : '',
      time,
      moteChip(store, map, mote, index),
      element('samp', '', textAt(index)),
    );
  }

  function lines(): HTMLElement[] {
    const { output } = state.recording;
    const wanted: EventIndex[] = [];
    let at = output.length;
    while (at > 0 && wanted.length < LISTED_LINES) if (isWanted(output[--at])) wanted.unshift(output[at]);
    const note = (text: string): HTMLElement => element('li', 'quiet', text);
    if (output.length === 0) return [note('No application has printed or thrown anything.')];
    if (wanted.length === 0) return [note('No line matches.')];
    return [...(at > 0 ? [note('Filter to see earlier lines.')] : []), ...wanted.map(lineAt)];
  }

  for (const control of [filter, onlyErrors]) control.addEventListener('input', () => store.set());
  store.onRender(() => {
    const { recording, panes } = state;
    const { output, events } = recording;
    if (changed.count(recording, output.length)) {
      const errors = output.filter((index) => events[index].type === 'error').length;
      const count = errors > 0 ? counted(errors, 'error') : output.length.toLocaleString('en');
      setText(byId('output-count'), output.length > 0 ? ` (${count})` : '');
    }
    if (!panes.output || !changed.list(recording, output.length, filter.value, onlyErrors.checked)) return;
    const wasAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - END_SLACK_PIXELS;
    refill(list, lines());
    if (wasAtEnd) list.scrollTop = list.scrollHeight;
  });
}
