import { basename, dirname, extname, resolve } from 'node:path';
import { z } from 'zod';
import { MAX_ID } from '../../../firmware/limits';
import { regionFrom } from '../region';
import { InputError } from '../../errors';
import { checkLinksFit } from '../layout/match-links';
import { readLayout } from '../layout/read-layout';
import { readLinks } from '../layout/read-links';
import type { Warn } from '../layout/source';
import { MIB, readTextFile } from '../layout/text-file';
import type { Layout } from '../layout/types';
import { type Fail, flag, metres, number, object, oneOf, parseVersioned, text, whole } from '../testbed-file/fields';
import { type JsonPath, parseJsonSource } from '../testbed-file/json-source';
import { isAttached, type TestbedFile } from '../testbed-file/types';
import { fitSettings } from '../layout/fit-settings';
import { checkNetwork, type NetworkDescription } from '../network';
import { Roster } from '../layout/roster';
import { checkedPayload } from '../text';
import { type Scenario, SCENARIO_VERSION, type Step } from './types';
import { layoutOf } from '../testbed-file/layout';

const list = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item, { error: 'must be a list in [ ]' });
const id = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), text.normalize());
const share = number(0, 1).optional();
const numbers = (count: number): z.ZodType<number[] | undefined> =>
  list(metres)
    .length(count, { error: `must hold ${count} numbers` })
    .optional();

const faults = object({
  loss: share,
  collisions: flag.optional(),
  duplicate: share,
  corrupt: share,
  late: share,
  lateMs: number(0, 3_600_000).optional(),
});

const step = object({
  name: text.optional(),
  send: object({
    from: id,
    circle: numbers(3),
    rect: numbers(4),
    text: z.string({ error: 'must be text in double quotes' }),
    algorithm: oneOf(['sf', 'spg', 'sf+spg', 'sf+spg+g']).optional(),
    flood: oneOf(['all', 'planar']).optional(),
    kill: whole(0, MAX_ID).optional(),
    reboot: whole(0, MAX_ID).optional(),
  }).optional(),
  expect: object({ delivered: list(id).optional(), share, maxFrames: whole(0, 1e9).optional() }).optional(),
  kill: list(id).optional(),
  reboot: list(id).optional(),
  partition: list(id).optional(),
  faults: faults.optional(),
  waitFrames: whole(0, 1e6).optional(),
  discover: z.literal(true, { error: 'must be true' }).optional(),
});
const ACTIONS = ['send', 'kill', 'reboot', 'partition', 'faults', 'waitFrames', 'discover'] as const;

const document = object({
  version: whole(1, SCENARIO_VERSION),
  name: text.optional(),
  layout: text.optional(),
  sites: list(object({ id, x: metres, y: metres })).optional(),
  range: number(0.001, 1e7).optional(),
  links: text.optional(),
  minPdr: share,
  shadowingDb: number(0, 20).optional(),
  oneWay: share,
  driftPpm: number(0, 100_000).optional(),
  faults: faults.optional(),
  seed: whole(0, 2 ** 32 - 1).optional(),
  boards: list(id).min(1, { error: 'is empty' }).optional(),
  steps: list(step),
});

type Document = z.infer<typeof document>;

/** Gives the line of the scenario to an error that some other part found. */
function at<Result>(path: JsonPath, fail: Fail, compute: () => Result): Result {
  try {
    return compute();
  } catch (error) {
    throw error instanceof InputError ? fail(path, error.message) : error;
  }
}

function networkOf(given: Document, folder: string, file: TestbedFile, fail: Fail, warn?: Warn): NetworkDescription {
  const { layout: layoutPath, links: linksPath, sites, minPdr, shadowingDb, oneWay, driftPpm, faults, seed } = given;
  if (layoutPath && sites) throw fail(['sites'], 'give "layout" or "sites", not both');
  if (linksPath && given.range) throw fail(['links'], 'give "range" or "links", not both');
  const layout: Layout | undefined = layoutPath
    ? at(['layout'], fail, () => readLayout(resolve(folder, layoutPath), warn))
    : (sites && { sites }) || layoutOf(file);
  if (!layout) throw fail([], `"layout" or "sites" is missing, and not every mote of ${file.path} has a position`);
  const range = linksPath ? undefined : (given.range ?? file.range);
  if (!linksPath && !range) throw fail([], 'say who hears whom: give "range" in metres, or a "links" file');
  const links = at(['links'], fail, () => {
    if (!linksPath) return undefined;
    const measured = readLinks(resolve(folder, linksPath), warn);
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
  const maxNeighbours = file.settings.maxNeighbours ?? settings.maxNeighbours;
  const roster = at(['sites'], fail, () => new Roster(layout.sites, settings));
  const known = (ids: string[], where: JsonPath): string[] => {
    ids.forEach((each, index) => {
      at([...where, index], fail, () => roster.indexOf(each));
      if (ids.indexOf(each) !== index) throw fail([...where, index], `mote ${JSON.stringify(each)} is named twice`);
    });
    return ids;
  };

  function stepOf(entry: z.infer<typeof step>, index: number): Step {
    const where = ['steps', index];
    const [action, second] = ACTIONS.filter((name) => entry[name] !== undefined);
    if (!action || second) throw fail(where, `a step has exactly one of ${ACTIONS.join(', ')}`);
    const { name, expect } = entry;
    if (expect && !entry.send) throw fail([...where, 'expect'], '"expect" goes with "send"');
    if (entry.faults) return { type: 'faults', faults: entry.faults };
    if (entry.waitFrames !== undefined) return { type: 'wait', frames: entry.waitFrames };
    if (action === 'kill' || action === 'reboot' || action === 'partition') {
      return { type: action, motes: known(entry[action] ?? [], [...where, action]) };
    }
    if (!entry.send) return { type: 'discover' };

    const { circle, rect, ...send } = entry.send;
    const inSend = (...names: string[]): JsonPath => [...where, 'send', ...names];
    if (!circle === !rect) throw fail(inSend(), 'give one region: either "circle" or "rect"');
    known([send.from], inSend('from'));
    known(expect?.delivered ?? [], [...where, 'expect', 'delivered']);
    at(inSend('text'), fail, () => checkedPayload(send.text, { maxNeighbours }));
    if ((send.kill ?? 0) + (send.reboot ?? 0) >= layout.sites.length) {
      throw fail(inSend(), `"kill" and "reboot" ask for more than the ${layout.sites.length - 1} other motes`);
    }
    const inPlace: Fail = (place, cause) => fail(place, cause.replace(/^--(\w+) "[^"]*"/, '"$1"'));
    const region = at(inSend(circle ? 'circle' : 'rect'), inPlace, () => {
      const inMetres = regionFrom({ circle: circle?.join(), rect: rect?.join() }, layout.origin);
      roster.idsIn(inMetres);
      return inMetres;
    });
    return { type: 'send', name, ...send, region, expect };
  }

  const steps = given.steps.map(stepOf);
  if (steps.at(-1)?.type !== 'send')
    throw fail(['steps'], 'the last step must be a "send", since only those are checked');
  const attached = file.motes.filter(isAttached).map(({ name }) => name);
  const boards = given.boards ? known(given.boards, ['boards']) : given.layout || given.sites ? undefined : attached;
  if (boards && boards.length > attached.length) {
    throw fail(['boards'], `"boards" names ${boards.length} motes, and ${file.path} has ${attached.length} attached`);
  }
  return { name: given.name ?? basename(path, extname(path)), network, boards, steps };
}
