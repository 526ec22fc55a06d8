import { resolve } from 'node:path';
import type { AnyRegion, NetworkSettings } from '../../../firmware/api';
import { project } from '../../../firmware/position/projection';
import { InputError } from '../../errors';
import { checkedSend } from '../network';
import type { Roster } from '../layout/roster';
import type { Layout, Site } from '../layout/types';
import { anyRegionFrom } from '../region';
import type { Fail } from '../testbed-file/fields';
import type { JsonPath } from '../testbed-file/json-source';
import { ACTIONS, type StepEntry } from './schema';
import type { SendStep, Step } from './types';

/** What the steps of a scenario are checked against. */
export interface Reading {
  layout: Layout;
  isMeasured: boolean;
  roster: Roster;
  /** Those that limit what can be sent. */
  settings: NetworkSettings;
  /** The scenario's. */
  folder: string;
  fail: Fail;
}

/** Gives the line of the scenario to an error that some other part found. */
export function at<Result>(path: JsonPath, fail: Fail, compute: () => Result): Result {
  try {
    return compute();
  } catch (error) {
    throw error instanceof InputError ? fail(path, error.message) : error;
  }
}

export function knownMotes(ids: string[], where: JsonPath, { roster, fail }: Reading): string[] {
  ids.forEach((each, index) => {
    at([...where, index], fail, () => roster.indexOf(each));
    if (ids.indexOf(each) !== index) throw fail([...where, index], `mote ${JSON.stringify(each)} is named twice`);
  });
  return ids;
}

function movesOf(places: NonNullable<StepEntry['move']>, where: JsonPath, reading: Reading): Site[] {
  const { layout, roster, fail } = reading;
  const { origin } = layout;
  if (reading.isMeasured) {
    throw fail(where, 'a mote cannot move: measured links say nothing of who would hear it there; use a "range"');
  }
  const ids = places.map(({ id }) => id);
  knownMotes(ids, where, reading);
  return places.map(({ id, x, y, lat, lon, z }, index) => {
    const [first, second, ...others] = origin ? [lat, lon, x, y] : [x, y, lat, lon];
    if (first === undefined || second === undefined || others.some((other) => other !== undefined)) {
      const wanted = origin ? 'degrees, so give "lat" and "lon"' : 'metres, so give "x" and "y"';
      throw fail([...where, index], `the layout is in ${wanted}`);
    }
    const point = origin ? project(origin, { lat: first, lon: second }) : { x: first, y: second };
    at([...where, index], fail, () => roster.place(roster.indexOf(id), point));
    return { id, ...point, ...(z !== undefined && { z }) };
  });
}

function sendOf(
  { circle, rect, region: regionPath, ...send }: NonNullable<StepEntry['send']>,
  where: JsonPath,
  reading: Reading,
): SendStep {
  const { layout, roster, fail } = reading;
  const [shape, another] = Object.entries({ circle, rect, region: regionPath }).filter(([, given]) => given);
  if (!shape || another) throw fail(where, 'give one region: either "circle" or "rect", or a "region" file');
  knownMotes([send.from], [...where, 'from'], reading);
  if ((send.kill ?? 0) + (send.reboot ?? 0) >= layout.sites.length) {
    throw fail(where, `"kill" and "reboot" ask for more than the ${layout.sites.length - 1} other motes`);
  }
  const inPlace: Fail = (place, cause) => fail(place, cause.replace(/^--(\w+) "[^"]*"/, '"$1"'));
  const region = at([...where, shape[0]], inPlace, (): AnyRegion => {
    const flags = {
      circle: circle?.join(),
      rect: rect?.join(),
      region: regionPath && resolve(reading.folder, regionPath),
    };
    const inMetres = anyRegionFrom(flags, layout.origin);
    roster.idsIn(inMetres);
    return inMetres;
  });
  at(where, fail, () => checkedSend(region, '', send, reading.settings));
  at([...where, 'text'], fail, () => checkedSend(region, send.text, send, reading.settings));
  return { type: 'send', ...send, region };
}

export function stepOf(entry: StepEntry, where: JsonPath, reading: Reading): Step {
  const { fail } = reading;
  const [action, second] = ACTIONS.filter((name) => entry[name] !== undefined);
  if (!action || second) throw fail(where, `a step has exactly one of ${ACTIONS.join(', ')}`);
  const { name, expect } = entry;
  if (expect && !entry.send) throw fail([...where, 'expect'], '"expect" goes with "send"');
  if (entry.faults) return { type: 'faults', faults: entry.faults };
  if (entry.waitFrames !== undefined) return { type: 'wait', frames: entry.waitFrames };
  if (entry.move) return { type: 'move', to: movesOf(entry.move, [...where, 'move'], reading) };
  if (action === 'kill' || action === 'reboot' || action === 'replace' || action === 'partition') {
    return { type: action, motes: knownMotes(entry[action] ?? [], [...where, action], reading) };
  }
  if (!entry.send) return { type: 'discover' };
  knownMotes(expect?.delivered ?? [], [...where, 'expect', 'delivered'], reading);
  if (expect?.complete !== undefined && !entry.send.receipt) {
    throw fail([...where, 'expect', 'complete'], '"complete" goes with "receipt": true');
  }
  return { ...sendOf(entry.send, [...where, 'send'], reading), name, expect };
}
