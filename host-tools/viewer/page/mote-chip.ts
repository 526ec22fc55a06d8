import { chip } from './dom';
import type { MapView } from './map';
import type { Store } from './state';

/** A button that shows a mote on the map. `group` tells it from the same mote's other chips in the panel. */
export function moteChip({ state }: Store, map: MapView, id: string, group: string | number): HTMLButtonElement {
  const site = state.recording.sites.get(id);
  const button = chip(id, `${group} ${id}`, () => site && map.show(site));
  button.disabled = !site;
  return button;
}
