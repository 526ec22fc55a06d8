import type { Point, Rectangle } from '../../../firmware/api';
import type { Layout } from '../../formats/layout/types';
import type { TestbedOptions } from '../../simulation/options';
import { seededRandom } from '../../simulation/random';
import { type FieldShape, randomField, randomGeocast } from '../../simulation/random-field';
import { fieldRandom, motesIn } from '../fields';

export type Network = Pick<TestbedOptions, 'layout' | 'range' | 'links' | 'minPdr' | 'settings' | 'key'>;

/** Where a comparison takes place: random fields of one shape, or a layout with square regions around its motes. */
export type Scene = { name: string } & ({ shape: FieldShape } | { network: Network; regionMetres: number });

export interface Stage {
  network: Network;
  geocasts: { source: string; region: Rectangle }[];
}

/** As in the paper's default field. */
const REGION_SHARE_OF_SIDE = 0.3;

export function fieldScene(shape: FieldShape): Scene {
  return { name: `${shape.fieldSide}×${shape.fieldSide}, density ${shape.density}`, shape };
}

export function defaultRegionMetres({ sites }: Layout): number {
  const span = (values: number[]): number =>
    values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  return REGION_SHARE_OF_SIDE * Math.max(span(sites.map(({ x }) => x)), span(sites.map(({ y }) => y)));
}

export function squareRound({ x, y }: Point, side: number): Rectangle {
  return { x1: x - side / 2, y1: y - side / 2, x2: x + side / 2, y2: y + side / 2 };
}

export function motesOf(scene: Scene): number {
  return 'shape' in scene ? motesIn(scene.shape) : scene.network.layout.sites.length;
}

/** The scene's network number `index`, and the geocasts that every contender sends on it. */
export function stageOf(scene: Scene, seed: number, index: number, geocasts: number): Stage {
  const times = <Item>(make: () => Item): Item[] => Array.from({ length: geocasts }, make);
  if ('shape' in scene) {
    const random = fieldRandom(seed, scene.shape, index);
    const { layout, range } = randomField(scene.shape, random);
    return { network: { layout, range }, geocasts: times(() => randomGeocast(layout, scene.shape, random)) };
  }
  const { network, regionMetres } = scene;
  const { sites } = network.layout;
  const random = seededRandom(seed, index);
  return {
    network,
    geocasts: times(() => {
      const [source, centre] = [0, 1].map(() => sites[Math.floor(random() * sites.length)]);
      return { source: source.id, region: squareRound(centre, regionMetres) };
    }),
  };
}
