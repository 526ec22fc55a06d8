import type { Key } from '../drawing/legend';
import { byId, setText } from './dom';
import type { MapView } from './map';
import type { SendForm } from './send-form';
import type { Store, Tool } from './state';

export const ZOOM_STEP = 1.6;

const HINTS: Record<Tool, string> = {
  inspect: 'Click a mote. Drag to pan, scroll or pinch to zoom.',
  move: 'Drag a mote.',
  source: 'Click the mote that sends.',
  circle: 'Drag from the centre outward.',
  rectangle: 'Drag from corner to corner.',
  polygon: 'Click each corner in turn.',
};

export function attachToolbar(store: Store, map: MapView, form: SendForm): void {
  const { state, info } = store;
  const tools = byId('tools').querySelectorAll('input');
  const optional = document.querySelectorAll<HTMLElement>('[data-needs]');
  byId('tools').hidden = info.kind === 'trace';
  for (const input of tools) {
    input.addEventListener('input', () => {
      store.set({ tool: input.value as Tool });
      if (input.value === 'polygon') form.beginPolygon();
    });
  }
  for (const group of ['layers', 'panes'] as const) {
    for (const [name, isOn] of Object.entries(state[group])) {
      const box = byId<HTMLInputElement>(`${group === 'layers' ? 'layer' : 'pane'}-${name}`);
      box.checked = isOn;
      box.addEventListener('input', () => store.set({ [group]: { ...state[group], [name]: box.checked } }));
    }
  }
  byId('zoom-in').addEventListener('click', () => map.zoom(ZOOM_STEP));
  byId('zoom-out').addEventListener('click', () => map.zoom(1 / ZOOM_STEP));
  byId('fit').addEventListener('click', () => map.fit());

  const { features = {} } = info;
  const hasTree = features.tree || state.recording.hasTree;
  // Settled once, since a legend that grew would shift the map under the pointer.
  const has: Record<NonNullable<Key['needs']> | 'move' | 'polygons', boolean | undefined> = {
    ...{ tree: hasTree, boxes: hasTree, move: features.move, polygons: features.polygons },
    moves: features.move || info.kind === 'live' || state.recording.events.some(({ type }) => type === 'move'),
    trouble: info.kind !== 'trace' || state.recording.events.some(({ type }) => type === 'faults' || type === 'error'),
  };
  for (const item of optional) {
    if (has[item.dataset.needs as keyof typeof has]) item.hidden = false;
    else if (item instanceof HTMLOptionElement) item.remove();
  }
  store.onRender(() => {
    for (const input of tools) input.checked = input.value === state.tool;
    setText(byId('hint'), HINTS[state.tool]);
    byId('timeline').hidden = !state.panes.timeline;
    byId('output').hidden = !state.panes.output;
  });
}
