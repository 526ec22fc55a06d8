import type { Layout } from '../layout/types';
import type { TestbedFile } from './types';

export function layoutOf({ motes, settings }: TestbedFile): Layout | undefined {
  const sites = motes.flatMap(({ name, position }) => (position ? { id: name, ...position } : []));
  return sites.length === motes.length ? { sites, origin: settings.origin } : undefined;
}
