import type { Point } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import { positionOf, type Tracks } from '../replay/network';
import { append } from '../replay/recording';
import { type Box, boxAround } from '../replay/regions';

const MARGIN_PIXELS = 36;
const GAPS_SAMPLED = 100;
const MOTE_RADIUS_PIXELS = { least: 1.3, most: 6, perSpacing: 0.15 };
/** The room that each mote of a stack gets, in mote radii. */
const STACK_PITCH = 3.2;

/** What drawing needs to know of a layout, worked out again only when a mote moves. */
export interface Field {
  sites: readonly Site[];
  tracks?: Tracks;
  box: Box;
  /** About how many metres lie between a mote and the next. */
  spacing: number;
  /** For each mote that shares its position: all the motes there, and its own place in their fan, in mote radii. */
  stacks: ReadonlyMap<Site, { sites: Site[]; offset: Point }>;
}

/** From a point to its nearest, over a sample. It is 0 if there are not two. */
function medianGap(points: readonly Point[]): number {
  if (points.length < 2) return 0;
  const stride = Math.ceil(points.length / GAPS_SAMPLED);
  const gapAt = (point: Point): number =>
    points.reduce(
      (least, other) => (other === point ? least : Math.min(least, Math.hypot(other.x - point.x, other.y - point.y))),
      Infinity,
    );
  const gaps = points.filter((_, at) => at % stride === 0).map(gapAt);
  return gaps.sort((a, b) => a - b)[gaps.length >> 1];
}

export function fieldOf(sites: readonly Site[], tracks?: Tracks): Field {
  const positions = new Map<string, Site[]>();
  const points = sites.map((site) => positionOf(site, tracks));
  points.forEach(({ x, y }, at) => append(positions, `${x.toFixed(2)} ${y.toFixed(2)}`, sites[at]));
  const stacks = new Map<Site, { sites: Site[]; offset: Point }>();
  for (const stack of positions.values()) {
    if (stack.length === 1) continue;
    const reach = STACK_PITCH / 2 / Math.sin(Math.PI / stack.length);
    stack.forEach((site, place) => {
      const angle = (2 * Math.PI * place) / stack.length;
      stacks.set(site, { sites: stack, offset: { x: reach * Math.sin(angle), y: -reach * Math.cos(angle) } });
    });
  }
  const distinct = [...positions.values()].map(([first]) => positionOf(first, tracks));
  const spacing = 1.4 * medianGap(distinct) * Math.sqrt(distinct.length / sites.length) || 1;
  return { sites, tracks, box: boxAround(points), spacing, stacks };
}

/** A window on the field. Metres have y to the north, and pixels have it downward. */
export class Camera {
  readonly moteRadius: number;

  constructor(
    readonly field: Field,
    readonly width: number,
    readonly height: number,
    readonly centre: Point,
    readonly pixelsPerMetre: number,
  ) {
    const { least, most, perSpacing } = MOTE_RADIUS_PIXELS;
    this.moteRadius = Math.min(most, Math.max(least, field.spacing * pixelsPerMetre * perSpacing));
  }

  static fitting(field: Field, width: number, height: number, { left, right, bottom, top }: Box): Camera {
    const fit = (pixels: number, metres: number): number =>
      Math.max(pixels - 2 * MARGIN_PIXELS, 1) / Math.max(metres, field.spacing);
    const centre = { x: (left + right) / 2, y: (bottom + top) / 2 };
    return new Camera(field, width, height, centre, Math.min(fit(width, right - left), fit(height, top - bottom)));
  }

  toPixels({ x, y }: Point): Point {
    return {
      x: this.width / 2 + (x - this.centre.x) * this.pixelsPerMetre,
      y: this.height / 2 - (y - this.centre.y) * this.pixelsPerMetre,
    };
  }

  toMetres({ x, y }: Point): Point {
    return {
      x: this.centre.x + (x - this.width / 2) / this.pixelsPerMetre,
      y: this.centre.y - (y - this.height / 2) / this.pixelsPerMetre,
    };
  }

  /** In metres. */
  positionOf(site: Site): Point {
    return positionOf(site, this.field.tracks);
  }

  /** Where a mote is drawn: motes at one position are fanned out round it. */
  place(site: Site): Point {
    const at = this.toPixels(this.positionOf(site));
    const offset = this.field.stacks.get(site)?.offset;
    return offset ? { x: at.x + offset.x * this.moteRadius, y: at.y + offset.y * this.moteRadius } : at;
  }

  /** Whether any of the line between two pixels may be in view. */
  mayShow(a: Point, b = a, margin = 4 * this.moteRadius): boolean {
    return (
      Math.max(a.x, b.x) >= -margin &&
      Math.min(a.x, b.x) <= this.width + margin &&
      Math.max(a.y, b.y) >= -margin &&
      Math.min(a.y, b.y) <= this.height + margin
    );
  }

  /** The motes keep their size. */
  following(tracks: Tracks): Camera {
    const field = { ...fieldOf(this.field.sites, tracks), spacing: this.field.spacing };
    return new Camera(field, this.width, this.height, this.centre, this.pixelsPerMetre);
  }

  centredOn(centre: Point): Camera {
    return new Camera(this.field, this.width, this.height, centre, this.pixelsPerMetre);
  }

  resized(width: number, height: number): Camera {
    return new Camera(this.field, width, height, this.centre, this.pixelsPerMetre);
  }

  panned(rightPixels: number, downPixels: number): Camera {
    return this.centredOn(this.toMetres({ x: this.width / 2 - rightPixels, y: this.height / 2 - downPixels }));
  }

  /** The pixel `about` keeps showing the same spot. */
  zoomed(factor: number, about: Point = { x: this.width / 2, y: this.height / 2 }): Camera {
    const scale = Math.min(1e4, Math.max(1e-6, this.pixelsPerMetre * factor));
    const zoomed = new Camera(this.field, this.width, this.height, this.centre, scale);
    const moved = zoomed.toPixels(this.toMetres(about));
    return zoomed.panned(about.x - moved.x, about.y - moved.y);
  }
}
