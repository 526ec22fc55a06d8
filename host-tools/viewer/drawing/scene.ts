import type { AnyRegion, Point, Rectangle } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { Moment } from '../replay/moment';
import type { Link, Network } from '../replay/network';
import type { EventOf, Hop } from '../replay/recording';
import { centreOf, cornersOf, routedArea } from '../replay/regions';
import type { Camera } from './camera';
import { type Ink, PAPER, type Shape, TEXT } from './shapes';
import {
  type Arrow,
  INKS,
  type Mark,
  markShapes,
  meetingPoint,
  MESSAGE_KINDS,
  messageShapes,
  SPECK_RADIUS,
} from './symbols';

export interface Layers {
  radioLinks: boolean;
  planarLinks: boolean;
  treeLinks: boolean;
  ids: boolean;
}

/** Below this mote radius, lines are drawn under a pixel wide, which is far quicker. */
const CROWDED_RADIUS = 4;

function inView(camera: Camera, sites: Iterable<Site>): Point[] {
  return Array.from(sites, (site) => camera.place(site)).filter((at) => camera.mayShow(at));
}

export function inPixels(camera: Camera, points: readonly Point[]): number[] {
  return points.map((point) => camera.toPixels(point)).flatMap(({ x, y }) => [x, y]);
}

/** Cut off just outside the view, since a hole may cover the whole grid and every dash of it would be worked out. */
function boxShape(camera: Camera, name: string, boxes: readonly Rectangle[], ink: Ink, padPixels = 0): Shape {
  const within = (pixels: number, size: number): number => Math.min(size + 10, Math.max(-10, pixels));
  const polygons = boxes.map((box) => {
    const [ax, ay, bx, by] = inPixels(camera, cornersOf(box));
    const [left, right] = [Math.min(ax, bx) - padPixels, Math.max(ax, bx) + padPixels].map((x) =>
      within(x, camera.width),
    );
    const [top, bottom] = [Math.min(ay, by) - padPixels, Math.max(ay, by) + padPixels].map((y) =>
      within(y, camera.height),
    );
    return [left, top, right, top, right, bottom, left, bottom];
  });
  return { name, type: 'polygons', polygons, ink };
}

/** A mote's box, its children's and its hole. Unpadded, a leaf's would be a point, and their sides would meet. */
export function treeBoxShapes(camera: Camera, { box, children, hole }: EventOf<'tree'>): Shape[] {
  const pad = camera.moteRadius + 2;
  return [
    boxShape(
      camera,
      'child-box',
      children.map((child) => child.box),
      INKS.childBox,
      pad,
    ),
    boxShape(camera, 'hole', hole ? [hole] : [], INKS.hole, pad + 2),
    boxShape(camera, 'box', [box], INKS.box, pad + 5),
  ];
}

export function marksAt(camera: Camera, mark: Mark, sites: Iterable<Site>): Shape[] {
  return markShapes(mark, inView(camera, sites), camera.moteRadius);
}

export function linkShape(camera: Camera, name: string, links: readonly Link[], ink: Ink): Shape {
  const lines: number[][] = [];
  for (const link of links) {
    const [a, b] = [camera.place(link[0]), camera.place(link[1])];
    if (camera.mayShow(a, b)) lines.push([a.x, a.y, b.x, b.y]);
  }
  return {
    name,
    type: 'lines',
    lines,
    ink: camera.moteRadius < CROWDED_RADIUS ? { ...ink, width: ink === INKS.treeLink ? 1.4 : 0.7 } : ink,
  };
}

/** What stays the same while a geocast plays. */
export function networkShapes(camera: Camera, network: Network, layers: Omit<Layers, 'ids'>): Shape[] {
  const { sites } = camera.field;
  const { radioLinks, planarLinks, treeLinks, tree, off, tracks } = network;
  const isRoot = ({ id }: Site): boolean => tree.get(id)?.depth === 0;
  const lines = [...tracks.values()].map((track) => inPixels(camera, track));
  const faint = layers.planarLinks ? radioLinks : [...radioLinks, ...planarLinks];
  return [
    linkShape(camera, 'radio-link', layers.radioLinks ? faint : [], INKS.radioLink),
    linkShape(camera, 'planar-link', layers.planarLinks ? planarLinks : [], INKS.planarLink),
    linkShape(camera, 'tree-link', layers.treeLinks ? treeLinks : [], INKS.treeLink),
    { name: 'track', type: 'lines', lines, ink: INKS.track },
    ...marksAt(camera, 'root', layers.treeLinks && tree.size > 0 ? sites.filter(isRoot) : []),
    ...marksAt(camera, 'mote', sites),
    ...marksAt(camera, 'off', off.size > 0 ? sites.filter(({ id }) => off.has(id)) : []),
  ];
}

/** A region, and the line to its centre from each start. */
export function regionShapes(
  camera: Camera,
  region: AnyRegion,
  starts: readonly Site[],
  ink: Ink = INKS.region,
): Shape[] {
  const centre = camera.toPixels(centreOf(region));
  const [a, b] = cornersOf(region).map((corner) => camera.toPixels(corner));
  const lines = starts.map((site) => camera.place(site)).map(({ x, y }) => [x, y, centre.x, centre.y]);
  const corners = 'corners' in region ? inPixels(camera, region.corners) : [a.x, a.y, b.x, a.y, b.x, b.y, a.x, b.y];
  const outline: Shape =
    'radius' in region
      ? { name: 'region', type: 'circles', centres: [centre.x, centre.y], radius: Math.abs(b.x - centre.x), ink }
      : { name: 'region', type: 'polygons', polygons: [corners], ink };
  return [
    outline,
    boxShape(camera, 'polygon-box', 'corners' in region ? [routedArea(region) as Rectangle] : [], INKS.polygonBox),
    { name: 'line', type: 'lines', lines, ink: INKS.line },
    { name: 'centre', type: 'circles', centres: [centre.x, centre.y], radius: 2, ink: { fill: INKS.line.stroke } },
  ];
}

function arrowOf(camera: Camera, { from, to }: Hop): Arrow {
  return [camera.place(from), camera.place(to)];
}

export function hopShapes(camera: Camera, hops: readonly Hop[], bold = false): Shape[] {
  return MESSAGE_KINDS.flatMap((kind) => {
    const arrows = hops.filter((hop) => hop.kind === kind).map((hop) => arrowOf(camera, hop));
    const shown = arrows.filter(([from, to]) => camera.mayShow(from, to));
    return messageShapes(kind, shown, camera.moteRadius, bold);
  });
}

export function mateShapes(camera: Camera, mates: readonly Hop[]): Shape[] {
  // From this far, crosses would be single pixels that only darken the messages.
  if (camera.moteRadius < SPECK_RADIUS) return [];
  const points = mates.map((hop) => meetingPoint(hop.kind, arrowOf(camera, hop), camera.moteRadius));
  const shown = points.filter((at) => camera.mayShow(at));
  return markShapes('mates', shown, camera.moteRadius);
}

/** What lies over the messages: the region, the state of each mote in it, and the frame that is in the air. */
export function momentShapes(camera: Camera, moment: Moment, sites: ReadonlyMap<string, Site>): Shape[] {
  const { run, frame, anchors } = moment;
  const siteOf = (id: string | undefined): Site[] => (id !== undefined && sites.has(id) ? [sites.get(id) as Site] : []);
  const source = siteOf(run.send?.mote);
  const hasLine = run.send?.algorithm !== 'sf';
  // On the tree a geocast follows no line, until it fails over.
  const starts = hasLine && (anchors.length > 0 || run.send?.algorithm === 'tree') ? anchors : source;
  const movedAnchors = anchors.filter((anchor) => anchor !== source[0]);
  return [
    ...(run.send ? regionShapes(camera, run.send.region, starts) : []),
    ...hopShapes(camera, moment.currentHops, true),
    ...marksAt(camera, 'waiting', moment.waiting),
    ...marksAt(camera, 'reached', moment.reached),
    ...marksAt(camera, 'missed', moment.missed),
    ...marksAt(camera, 'source', source),
    ...marksAt(camera, 'anchor', hasLine ? movedAnchors : []),
    ...marksAt(camera, 'sender', siteOf(frame?.mote)),
  ];
}

export function scaleShapes({ height, pixelsPerMetre }: Camera): Shape[] {
  const roughMetres = 110 / pixelsPerMetre;
  const decade = 10 ** Math.floor(Math.log10(roughMetres));
  const metres = Number((decade * ([5, 2].find((step) => step * decade <= roughMetres) ?? 1)).toPrecision(1));
  const [left, right, y] = [14, 14 + metres * pixelsPerMetre, height - 12];
  const labels = [{ x: right + 6, y: y - 2, text: metres < 1000 ? `${metres} m` : `${metres / 1000} km` }];
  return [
    { name: 'scale', type: 'lines', lines: [[left, y - 5, left, y, right, y, right, y - 5]], ink: { stroke: TEXT } },
    { name: 'scale', type: 'labels', labels, size: 11, align: 'start', ink: { fill: TEXT, stroke: PAPER, width: 3 } },
  ];
}
