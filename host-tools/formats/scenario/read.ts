import { basename, dirname, extname, resolve } from 'node:path';
import { fitSettings } from '../layout/fit-settings';
import { checkLinksFit } from '../layout/match-links';
import { readLinks } from '../layout/read-links';
import { Roster } from '../layout/roster';
import type { Warn } from '../layout/source';
import { MIB, readTextFile } from '../layout/text-file';
import type { Layout } from '../layout/types';
import { checkNetwork, type NetworkDescription } from '../network';
import { type Fail, parseVersioned } from '../testbed-file/fields';
import { type JsonPath, parseJsonSource } from '../testbed-file/json-source';
import { layoutOf, readLayoutOrTestbed } from '../testbed-file/layout';
import { isAttached, type TestbedFile } from '../testbed-file/types';
import { type Document, document } from './schema';
import { at, knownMotes, stepOf } from './steps';
import { type Scenario, SCENARIO_VERSION } from './types';

function networkOf(given: Document, folder: string, file: TestbedFile, fail: Fail, warn?: Warn): NetworkDescription {
  const { layout: layoutPath, links: linksPath, sites, minPdr, shadowingDb, oneWay, driftPpm, faults, seed } = given;
  if (layoutPath && sites) throw fail(['sites'], 'give "layout" or "sites", not both');
  if (linksPath && given.range) throw fail(['links'], 'give "range" or "links", not both');
  const stray = (['channel', 'sensitivity'] as const).find((name) => given[name] !== undefined);
  if (stray && !linksPath) throw fail([stray], `"${stray}" goes with "links"`);
  const layout: Layout | undefined = layoutPath
    ? at(['layout'], fail, () => readLayoutOrTestbed(resolve(folder, layoutPath), warn).layout)
    : (sites && { sites }) || layoutOf(file);
  if (!layout) throw fail([], `"layout" or "sites" is missing, and not every mote of ${file.path} has a position`);
  const range = linksPath ? undefined : (given.range ?? layout.range ?? file.range);
  if (!linksPath && !range) throw fail([], 'say who hears whom: give "range" in metres, or a "links" file');
  const links = at(['links'], fail, () => {
    if (!linksPath) return undefined;
    const measured = readLinks(resolve(folder, linksPath), warn, {
      channel: given.channel,
      sensitivity: given.sensitivity,
    });
    checkLinksFit(layout, measured, linksPath, warn);
    return measured;
  });
  const network = { layout, range, links, minPdr, shadowingDb, oneWay, driftPpm, faults, seed };
  at([], fail, () => checkNetwork(network));
  return network;
}

/**
 * Reads a scenario for this testbed, and checks all of it, so that no fault waits until a board has been taken over.
 * Throws an `InputError` with the file, the line and the cause.
 */
export function readScenario(path: string, file: TestbedFile, warn?: Warn): Scenario {
  const { value, errorAt: fail } = parseJsonSource(path, readTextFile(path, 4 * MIB));
  const given = parseVersioned(document, value, { kind: 'scenario', version: SCENARIO_VERSION }, fail);
  const network = networkOf(given, dirname(path), file, fail, warn);
  const { layout } = network;
  const settings = fitSettings(layout, file);
  const { maxNeighbours = settings.maxNeighbours, tree, polygons } = file.settings;
  const roster = at(['sites'], fail, () => new Roster(layout.sites, settings));
  const isMeasured = network.links !== undefined;
  const reading = {
    layout,
    isMeasured,
    roster,
    settings: { maxNeighbours, tree, polygons },
    folder: dirname(path),
    fail,
  };
  const known = (ids: string[], where: JsonPath): string[] => knownMotes(ids, where, reading);
  if (given.root !== undefined) {
    if (!file.settings.tree) throw fail(['root'], `"root" needs a tree: switch "tree" on in ${file.path}, and flash`);
    network.tree = { root: known([given.root], ['root'])[0] };
  }
  const steps = given.steps.map((entry, index) => stepOf(entry, ['steps', index], reading));
  if (steps.at(-1)?.type !== 'send')
    throw fail(['steps'], 'the last step must be a "send", since only those are checked');
  const attached = file.motes.filter(isAttached).map(({ name }) => name);
  const boards = given.boards ? known(given.boards, ['boards']) : given.layout || given.sites ? undefined : attached;
  if (boards && boards.length > attached.length) {
    throw fail(['boards'], `"boards" names ${boards.length} motes, and ${file.path} has ${attached.length} attached`);
  }
  return { name: given.name ?? basename(path, extname(path)), network, boards, steps };
}
