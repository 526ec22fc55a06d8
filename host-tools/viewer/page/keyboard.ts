import type { Point } from '../../../firmware/api';
import { type RegionShape, shapeOf } from '../replay/coordinates';
import { centreOf, cornersOf } from '../replay/regions';
import type { Controls } from './controls';
import { byId } from './dom';
import type { MapView } from './map';
import { moteNear, moteToward, nextInStack } from './picking';
import type { Player } from './player';
import type { SendForm } from './send-form';
import type { Store } from './state';
import { ZOOM_STEP } from './toolbar';

const PAN_PIXELS = 80;
const FIRST_REGION_PIXELS = 70;
const GROWTH = 1.2;
const DIRECTIONS: Record<string, Point> = {
  arrowleft: { x: -1, y: 0 },
  arrowright: { x: 1, y: 0 },
  arrowup: { x: 0, y: 1 },
  arrowdown: { x: 0, y: -1 },
};

type Actions = Record<string, (() => void) | undefined>;

/** The keys that the page's Keyboard dialog lists. */
export function attachKeyboard(store: Store, map: MapView, player: Player, form: SendForm, controls: Controls): void {
  const { state } = store;
  const help = byId<HTMLDialogElement>('keys');

  function move(direction: Point, pans: boolean): void {
    const { camera } = map;
    if (pans) return map.moveTo(camera.panned(-direction.x * PAN_PIXELS, direction.y * PAN_PIXELS));
    const middle = { x: camera.width / 2, y: camera.height / 2 };
    const next = state.selected ? moteToward(camera, state.selected, direction) : moteNear(camera, middle, Infinity);
    if (next) map.show(next);
  }

  /** Keeps the size that the region has, times `factor`. */
  function placeRegion(shape: RegionShape, centre: Point | undefined, factor: number): void {
    if (!centre) return;
    const { x, y } = centre;
    const first = FIRST_REGION_PIXELS / map.camera.pixelsPerMetre;
    const [a, b] = cornersOf(state.region ?? { x, y, radius: first });
    const [dx, dy] = [b.x - a.x, b.y - a.y].map((side) => (Math.abs(side) / 2) * factor);
    form.setRegion(shape === 'circle' ? { x, y, radius: dx } : { x1: x - dx, y1: y - dy, x2: x + dx, y2: y + dy });
  }

  function resizeRegion(factor: number): void {
    const { region } = state;
    if (!region) return;
    const centre = centreOf(region);
    if (!('corners' in region)) return placeRegion(shapeOf(region), centre, factor);
    const scaled = ({ x, y }: Point): Point => ({
      x: centre.x + (x - centre.x) * factor,
      y: centre.y + (y - centre.y) * factor,
    });
    form.setRegion({ corners: region.corners.map(scaled) });
  }

  const anywhere: Actions = {
    '?': () => help.showModal(),
    '/': () => byId<HTMLInputElement>('find').focus(),
    m: () => map.element.focus(),
    n: () => state.selected && map.show(nextInStack(map.camera, state.selected)),
    '+': () => map.zoom(ZOOM_STEP),
    '=': () => map.zoom(ZOOM_STEP),
    '-': () => map.zoom(1 / ZOOM_STEP),
    '0': () => map.fit(),
    s: () => state.selected && form.setSource(state.selected),
    c: () => placeRegion('circle', state.selected && map.camera.positionOf(state.selected), 1),
    r: () => placeRegion('rectangle', state.selected && map.camera.positionOf(state.selected), 1),
    o: () => controls.togglePower(),
    '[': () => resizeRegion(1 / GROWTH),
    ']': () => resizeRegion(GROWTH),
    ',': () => player.step(-1),
    '.': () => player.step(1),
    ' ': () => player.toggle(),
    escape: () => store.set({ selected: undefined }),
  };
  const onMap: Actions = {
    enter: () => form.requestSend(),
    home: () => player.goTo(0),
    end: () => player.goTo(Infinity),
  };

  function actionFor({ key: typed, target, shiftKey }: KeyboardEvent): (() => void) | undefined {
    const key = typed.toLowerCase();
    const control = target as HTMLElement;
    if (control.matches('select, input:not([type=checkbox], [type=radio], [type=range])')) return undefined;
    if (key === ' ' && control.matches('button, input:not([type=range])')) return undefined;
    if (control !== map.element) return anywhere[key];
    return DIRECTIONS[key] ? () => move(DIRECTIONS[key], shiftKey) : (onMap[key] ?? anywhere[key]);
  }

  byId('show-keys').addEventListener('click', () => help.showModal());
  byId<HTMLInputElement>('find').addEventListener('focus', (event) => (event.target as HTMLInputElement).select());
  document.addEventListener('keydown', (event) => {
    // Many layouts type brackets with AltGr, which Windows reports as Ctrl and Alt.
    const isBrowsers = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph');
    const action = help.open || isBrowsers ? undefined : actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
