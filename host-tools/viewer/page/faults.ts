import { byId, element, refill } from './dom';
import type { MapView } from './map';
import { moteChip } from './mote-chip';
import type { Store } from './state';

/** What is wrong with the boards, in the words of `geocast status`. */
export function attachFaults(store: Store, map: MapView): void {
  store.onRender(({ faults }) => {
    const items = [...faults.values()].flatMap(({ mote, faults: lines }) =>
      lines.map((line, at) => element('li', '', moteChip(store, map, mote, at), ` ${line}`)),
    );
    byId('faults').hidden = items.length === 0;
    refill(byId('fault-list'), items);
  });
}
