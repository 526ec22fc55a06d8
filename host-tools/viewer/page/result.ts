import { missReasons } from '../replay/explain';
import { endStop, momentOf } from '../replay/moment';
import type { Run } from '../replay/recording';
import { resultOf, runTitle } from '../replay/summary';
import { byId, changeDetector, chip, element, refill, setText } from './dom';
import type { MapView } from './map';
import type { Store } from './state';

const LISTED_MISSES = 100;
const LISTED_RUNS = 1000;

/** The list of geocasts, and how the chosen one ended. */
export function attachResult(store: Store, map: MapView): void {
  const { state } = store;
  const list = byId<HTMLSelectElement>('runs');
  const changed = { runs: changeDetector(), outcome: changeDetector() };

  function missedItems(run: Run): HTMLElement[] {
    const end = momentOf(state.recording, run, endStop(run), store.isUnderWay(run));
    setText(byId('outcome'), `${store.isUnderWay(run) ? 'Under way. ' : ''}${resultOf(end)}`);
    if (end.missed.length === 0) return [];
    const reasonFor = missReasons(state.recording, run);
    const items = end.missed.slice(0, LISTED_MISSES).map((site) => {
      const button = chip(site.id, site.id, () => map.show(site));
      return element('li', '', 'Missed ', button, ` ${reasonFor(site.id)}`);
    });
    const unlisted = end.missed.length - items.length;
    return unlisted > 0 ? [...items, element('li', '', `And ${unlisted} more, marked on the map.`)] : items;
  }

  list.addEventListener('input', () => {
    store.set({ run: state.recording.runs[Number(list.value)], stop: Infinity, playing: false });
  });

  store.onRender(() => {
    const { recording, run } = state;
    if (changed.runs(recording, recording.runs.length, recording.runs.at(-1)?.send, run)) {
      // Applications may send for ever. A trace has an end, so all of it is listed.
      const first = store.info.kind === 'trace' ? 0 : recording.runs.length - LISTED_RUNS;
      const options = recording.runs.flatMap((each, at) =>
        at >= first || each === run ? new Option(`${at + 1}. ${runTitle(each)}`, String(at)) : [],
      );
      byId('result').hidden = recording.runs.length === 0;
      refill(list, [new Option('No geocast: the network alone', '-1'), ...options]);
      list.value = String(run ? recording.runs.indexOf(run) : -1);
    }
    if (!changed.outcome(run, run?.last, run?.send, run && store.isUnderWay(run))) return;
    if (!run) setText(byId('outcome'), '');
    refill(byId('missed'), run ? missedItems(run) : []);
  });
}
