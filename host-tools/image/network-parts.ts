import type { TestbedFile } from '../formats/testbed-file/types';
import type { ImageOptions } from './build';

/** What every image of a testbed has, whatever its board. */
export function networkParts({ radio, backbone, keyFile, settings }: TestbedFile): Omit<ImageOptions, 'board'> {
  return { radio, backbone, key: keyFile !== undefined, polygons: settings.polygons, tree: Boolean(settings.tree) };
}
