import type { Point, Region } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { Controls } from './controls';
import type { MapView } from './map';
import { moteNear, nextInStack } from './picking';
import type { SendForm } from './send-form';
import type { Store } from './state';

const CLICK_SLACK_PIXELS = 4;
const WHEEL_PIXELS_PER_DOUBLING = 300;
const PIXELS_PER_WHEEL_LINE = 33;
/** A pinch on a touchpad comes as small turns of the wheel with Ctrl. A real wheel's notch is larger than this. */
const PINCH_WHEEL = { mostPixels: 40, pixelsPerDoubling: 70 };

interface Drag {
  start: Point;
  moved: boolean;
  draws: boolean;
  carries?: Site;
}

const apart = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);
const between = (a: Point, b: Point): Point => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

/** Clicks pick motes; drags pan, draw a region or carry a mote; the wheel and a pinch zoom. */
export function attachPointer(store: Store, map: MapView, form: SendForm, controls: Controls): void {
  const { element } = map;
  const { state } = store;
  /** Where each pointer that is down last was. */
  const pointers = new Map<number, Point>();
  let drag: Drag | undefined;
  let lastClick: Point | undefined;
  const isDrawingTool = (): boolean => state.tool === 'circle' || state.tool === 'rectangle';

  function pixelOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  function dragged(start: Point, end: Point): Region {
    const [a, b] = [map.camera.toMetres(start), map.camera.toMetres(end)];
    return state.tool === 'circle' ? { ...a, radius: apart(a, b) } : { x1: a.x, y1: a.y, x2: b.x, y2: b.y };
  }

  /** Without the Move tool only the selected mote gives way, so that a crowded map can still be panned. */
  function movableAt(at: Point): Site | undefined {
    const site = store.info.features?.move ? moteNear(map.camera, at) : undefined;
    return state.tool === 'move' || (state.tool === 'inspect' && site === state.selected) ? site : undefined;
  }

  function click(at: Point): void {
    const { camera } = map;
    if (state.tool === 'polygon') return form.addCorner(camera.toMetres(at));
    let site = moteNear(camera, at);
    // Seen from afar, a stack is one speck: clicking it again goes through its motes.
    const isAgain = lastClick !== undefined && apart(at, lastClick) < 2;
    if (isAgain && site && state.selected && camera.field.stacks.get(site)?.sites.includes(state.selected)) {
      site = nextInStack(camera, state.selected);
    }
    lastClick = at;
    store.set({ selected: site });
    if (site && state.tool === 'source') form.setSource(site);
  }

  function hover(at: Point): void {
    const under = moteNear(map.camera, at);
    const marksRegion = isDrawingTool() || state.tool === 'polygon';
    element.title = under ? `Mote ${under.id}` : '';
    element.style.cursor = marksRegion ? 'crosshair' : !under ? '' : movableAt(at) ? 'move' : 'pointer';
  }

  /** The spots under the two fingers stay under them. */
  function pinch(from: Point, to: Point, other: Point): void {
    const [before, after] = [between(from, other), between(to, other)];
    const factor = Math.max(1, apart(to, other)) / Math.max(1, apart(from, other));
    map.moveTo(map.camera.zoomed(factor, before).panned(after.x - before.x, after.y - before.y));
  }

  function abandonDrag(): void {
    drag = undefined;
    store.set({ carried: undefined });
  }

  element.addEventListener('pointerdown', (event) => {
    if (event.button === 2) return;
    const start = pixelOf(event);
    pointers.set(event.pointerId, start);
    element.setPointerCapture(event.pointerId);
    if (pointers.size > 1) return abandonDrag();
    const isPlain = event.button === 0 && !event.shiftKey;
    drag = { start, moved: false, draws: isPlain && isDrawingTool(), carries: isPlain ? movableAt(start) : undefined };
  });

  element.addEventListener('pointermove', (event) => {
    const at = pixelOf(event);
    const last = pointers.get(event.pointerId);
    if (!last) return hover(at);
    if (drag && !(drag.moved ||= apart(at, drag.start) > CLICK_SLACK_PIXELS)) return;
    pointers.set(event.pointerId, at);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) pinch(last, at, other);
    else if (drag?.draws) form.setRegion(dragged(drag.start, at));
    else if (drag?.carries) store.showPresent({ selected: drag.carries, carried: map.camera.toMetres(at) });
    else map.moveTo(map.camera.panned(at.x - last.x, at.y - last.y));
  });

  element.addEventListener('pointerup', (event) => {
    pointers.delete(event.pointerId);
    if (drag && !drag.moved) click(drag.start);
    if (drag?.carries && state.carried) void controls.move(drag.carries, state.carried);
    abandonDrag();
  });
  element.addEventListener('pointercancel', (event) => {
    pointers.delete(event.pointerId);
    abandonDrag();
  });

  element.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE);
      const isPinch = event.ctrlKey && Math.abs(pixels) <= PINCH_WHEEL.mostPixels;
      const perDoubling = isPinch ? PINCH_WHEEL.pixelsPerDoubling : WHEEL_PIXELS_PER_DOUBLING;
      map.moveTo(map.camera.zoomed(2 ** (-pixels / perDoubling), pixelOf(event)));
    },
    { passive: false },
  );
}
