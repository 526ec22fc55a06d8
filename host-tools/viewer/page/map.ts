import type { Point } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import { Camera, fieldOf } from '../drawing/camera';
import { allIds, someIds } from '../drawing/ids';
import * as scene from '../drawing/scene';
import { type Shape, TEXT } from '../drawing/shapes';
import { INKS, markShapes } from '../drawing/symbols';
import type { Link, Tracks } from '../replay/network';
import { boxAround, cornersNear } from '../replay/regions';
import { Layer } from './canvas';
import { byId } from './dom';
import type { Shown, Store } from './state';

/** With more figures than this in view, panning and zooming move the last picture, and it is drawn again at rest. */
const QUICK_FIGURES = 4000;
const REST_MS = 120;
const VIEW_MARGIN_PIXELS = 20;

const sameItems = (a: readonly unknown[], b: readonly unknown[]): boolean => a.every((item, at) => item === b[at]);

function areAtSamePlaces(a: Tracks, b: Tracks = new Map()): boolean {
  return a.size === b.size && [...a].every(([site, track]) => track.at(-1) === b.get(site)?.at(-1));
}

function figuresIn(shapes: readonly Shape[]): number {
  const count = (shape: Shape): number =>
    shape.type === 'lines' ? shape.lines.length : shape.type === 'circles' ? shape.centres.length / 2 : 0;
  return shapes.reduce((sum, shape) => sum + count(shape), 0);
}

/** The map, in layers: the network and its ids, which seldom change; the messages, which only grow; and the rest. */
export class MapView {
  readonly element = byId('map');
  camera: Camera;
  private readonly sheet = byId('sheet');
  private readonly layers = [...this.sheet.querySelectorAll('canvas')].map((canvas) => new Layer(canvas));
  private painted?: Camera;
  private networkPainted = { from: [undefined] as unknown[], figures: 0 };
  private trailPainted = { from: [undefined] as unknown[], hops: 0, mates: 0 };
  private restTimer?: number;
  private isFitted = true;

  constructor(private readonly store: Store) {
    this.camera = new Camera(fieldOf(store.state.recording.header.sites), 1, 1, { x: 0, y: 0 }, 1);
    this.fit();
    new ResizeObserver(() => {
      if (this.isFitted) this.fit();
      else this.moveTo(this.camera.resized(this.element.clientWidth, this.element.clientHeight));
    }).observe(this.element);
    store.onRender((shown) => this.render(shown));
  }

  moveTo(camera: Camera): void {
    this.camera = camera;
    this.isFitted = false;
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => this.rest(), REST_MS);
    this.store.set();
  }

  /** Shows every mote, and the region. */
  fit(): void {
    const { field } = this.camera;
    const region = this.store.state.run?.send?.region;
    const places = field.sites.map((site) => this.camera.positionOf(site));
    const box = boxAround([...places, ...(region ? cornersNear(region, field.box) : [])]);
    this.camera = Camera.fitting(field, this.element.clientWidth, this.element.clientHeight, box);
    this.isFitted = true;
    this.rest();
  }

  /** Zooms about the selected mote if it is in view. */
  zoom(factor: number): void {
    const { selected } = this.store.state;
    const about = selected && this.camera.place(selected);
    this.moveTo(this.camera.zoomed(factor, about && this.camera.mayShow(about) ? about : undefined));
  }

  /** Selects a mote, and brings it into view. */
  show(site: Site): void {
    const at = this.camera.place(site);
    if (!this.camera.mayShow(at, at, -VIEW_MARGIN_PIXELS))
      this.moveTo(this.camera.centredOn(this.camera.positionOf(site)));
    this.store.set({ selected: site });
  }

  private rest(): void {
    clearTimeout(this.restTimer);
    this.restTimer = undefined;
    this.store.set();
  }

  private render(shown: Shown): void {
    const { tracks } = shown.network;
    if (!areAtSamePlaces(tracks, this.camera.field.tracks)) {
      this.camera = this.camera.following(tracks);
      // A trace may open with motes that have left the layout's bounds.
      if (!this.painted) this.fit();
    }
    const { camera, painted } = this;
    const isMoving =
      this.restTimer !== undefined && painted?.width === camera.width && painted.height === camera.height;
    if (isMoving && this.networkPainted.figures > QUICK_FIGURES) {
      const { x, y } = camera.toPixels(painted.toMetres({ x: 0, y: 0 }));
      this.sheet.style.transform = `translate(${x}px, ${y}px) scale(${camera.pixelsPerMetre / painted.pixelsPerMetre})`;
      return;
    }
    this.sheet.style.transform = '';
    this.painted = camera;
    const [network, trail, ids, top] = this.layers;
    this.paintNetwork(network, ids, shown);
    this.paintTrail(trail, shown);
    top.clear(camera);
    top.paint(this.topShapes(shown));
  }

  private paintNetwork(layer: Layer, ids: Layer, { network }: Shown): void {
    const { layers } = this.store.state;
    const from = [this.camera, network, layers];
    if (sameItems(from, this.networkPainted.from)) return;
    const shapes = scene.networkShapes(this.camera, network, layers);
    this.networkPainted = { from, figures: figuresIn(shapes) };
    layer.clear(this.camera);
    layer.paint(shapes);
    ids.clear(this.camera);
    if (layers.ids) ids.paint([allIds(this.camera)]);
  }

  private paintTrail(layer: Layer, { moment }: Shown): void {
    const { hops = [], mates = [] } = moment ?? {};
    const from = [this.camera, moment?.run];
    let done = this.trailPainted;
    if (!sameItems(from, done.from) || hops.length < done.hops || mates.length < done.mates) {
      layer.clear(this.camera);
      done = { from, hops: 0, mates: 0 };
    }
    layer.paint(scene.hopShapes(this.camera, hops.slice(done.hops)));
    layer.paint(scene.mateShapes(this.camera, mates.slice(done.mates)));
    this.trailPainted = { from, hops: hops.length, mates: mates.length };
  }

  /** The motes whose board has a fault, or whose application has thrown. */
  private troubled({ moment, faults }: Shown): Site[] {
    const { firstErrors, sites } = this.store.state.recording;
    const thrown = [...firstErrors].filter(([, index]) => index <= (moment?.upTo ?? Infinity)).map(([id]) => id);
    return [...faults.keys(), ...thrown].flatMap((id) => sites.get(id) ?? []);
  }

  private carriedShapes(site: Site, to: Point): Shape[] {
    const { camera } = this;
    const lines = [scene.inPixels(camera, [camera.positionOf(site), to])];
    const marks = (['mote', 'selected'] as const).flatMap((mark) =>
      markShapes(mark, [camera.toPixels(to)], camera.moteRadius),
    );
    return [{ name: 'track', type: 'lines', lines, ink: INKS.track }, ...marks];
  }

  private draftShapes(): Shape[] {
    const { camera } = this;
    const { source, region, corners = [] } = this.store.state;
    const sources = source ? [source] : [];
    return [
      ...(region ? scene.regionShapes(camera, region, sources, INKS.draftRegion) : []),
      { name: 'corner', type: 'circles', centres: scene.inPixels(camera, corners), radius: 3, ink: INKS.region },
      ...scene.marksAt(camera, 'source', sources),
    ];
  }

  private topShapes(shown: Shown): Shape[] {
    const { camera } = this;
    const { moment, network } = shown;
    const { recording, selected, carried, layers } = this.store.state;
    const placeInTree = selected && layers.treeLinks && network.tree.get(selected.id);
    const peers = (selected && network.neighbours.get(selected.id)?.linked) ?? [];
    const links = peers.map((id) => [selected, recording.sites.get(id)]).filter((link): link is Link => !!link[1]);
    const named = [
      ...(selected ? [selected] : []),
      ...(moment?.currentHops.flatMap(({ from, to }) => [from, to]) ?? []),
    ];
    return [
      scene.linkShape(camera, 'selected-link', links, { stroke: `${TEXT}22`, width: 7 }),
      ...(placeInTree ? scene.treeBoxShapes(camera, placeInTree) : []),
      ...(moment ? scene.momentShapes(camera, moment, recording.sites) : this.draftShapes()),
      ...scene.marksAt(camera, 'trouble', this.troubled(shown)),
      ...(selected && carried
        ? this.carriedShapes(selected, carried)
        : scene.marksAt(camera, 'selected', selected ? [selected] : [])),
      someIds(camera, layers.ids ? named : []),
      ...scene.scaleShapes(camera),
    ];
  }
}
