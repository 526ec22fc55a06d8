// A testbed file in the place of a layout.
import { DEFAULT_UNIT_METRES } from '../../../firmware/limits';
import { InputError } from '../../errors';
import { readLayout } from '../layout/read-layout';
import { moteNumbers } from '../layout/roster';
import type { Warn } from '../layout/source';
import type { Layout } from '../layout/types';
import { middleSite, type NetworkDescription } from '../network';
import { readKey } from './key';
import type { LimitedLayout } from './max-range';
import { isTestbedFile, readTestbedFile } from './read';
import type { TestbedFile } from './types';

/** The motes that the file gives a position, by their names. A mote with GPS may have none. */
export function placedLayout({ path, motes, settings, ...file }: TestbedFile, warn?: Warn): Layout {
  const range =
    file.range && settings.maxRange ? Math.min(file.range, settings.maxRange) : (file.range ?? settings.maxRange);
  const sites = motes.flatMap(({ name, position, z }) =>
    position ? { id: name, ...position, ...(z !== undefined && { z }) } : [],
  );
  if (sites.length === 0) throw new InputError(`${path}: no mote has a position: add "lat" and "lon" beside "gps"`);
  const unplaced = motes.filter(({ position }) => !position).map(({ name }) => name);
  if (unplaced.length > 0) warn?.(`warning: ${path}: left out, since only a GPS places them: ${unplaced.join(', ')}`);
  return { sites, ...(settings.origin && { origin: settings.origin }), ...(range && { range }) };
}

/** Nothing unless every mote has a position. */
export function layoutOf(testbed: TestbedFile): Layout | undefined {
  return testbed.motes.every(({ position }) => position) ? placedLayout(testbed) : undefined;
}

/** For every command that takes a layout. `testbed` is present if the file is a testbed file. */
export function readLayoutOrTestbed(path: string, warn?: Warn): { layout: LimitedLayout; testbed?: TestbedFile } {
  if (!isTestbedFile(path)) return { layout: readLayout(path, warn) };
  const testbed = readTestbedFile(path);
  const { maxRange } = testbed.settings;
  return { layout: { ...placedLayout(testbed, warn), ...(maxRange && { maxRange }) }, testbed };
}

/** What a simulation needs, beside the layout and who hears whom, to behave as the testbed's motes do. */
export function protocolOf(testbed: TestbedFile): Pick<NetworkDescription, 'settings' | 'backbone' | 'key'> {
  const { backbone, motes } = testbed;
  const settings = { ...testbed.settings };
  if (settings.tree) {
    // A simulation numbers the motes by itself.
    const { sites } = placedLayout(testbed);
    const rootName = motes.find(({ id }) => id === settings.tree?.root)?.name;
    const root = sites.find(({ id }) => id === rootName) ?? middleSite(sites);
    settings.tree = { root: moteNumbers(sites)[sites.indexOf(root)] };
  }
  // The grid's defaults are spelt out, or a simulation would fit a grid of its own.
  return {
    settings: { unitMetres: DEFAULT_UNIT_METRES, centre: { x: 0, y: 0 }, ...settings },
    backbone,
    key: readKey(testbed),
  };
}
