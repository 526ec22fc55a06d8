import { z } from 'zod';
import { MAX_ID } from '../../../firmware/limits';
import { ALGORITHMS } from '../network';
import { flag, metres, number, object, oneOf, text, whole } from '../testbed-file/fields';
import { SCENARIO_VERSION } from './types';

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

const place = object({
  id,
  x: metres.optional(),
  y: metres.optional(),
  lat: number(-90, 90).optional(),
  lon: number(-180, 180).optional(),
  z: metres.optional(),
});

const step = object({
  name: text.optional(),
  send: object({
    from: id,
    circle: numbers(3),
    rect: numbers(4),
    region: text.optional(),
    text: z.string({ error: 'must be text in double quotes' }),
    algorithm: oneOf(ALGORITHMS).optional(),
    flood: oneOf(['all', 'planar']).optional(),
    returnAddress: flag.optional(),
    receipt: flag.optional(),
    kill: whole(0, MAX_ID).optional(),
    reboot: whole(0, MAX_ID).optional(),
  }).optional(),
  expect: object({
    delivered: list(id).optional(),
    share,
    maxFrames: whole(0, 1e9).optional(),
    complete: flag.optional(),
  }).optional(),
  kill: list(id).optional(),
  reboot: list(id).optional(),
  replace: list(id).optional(),
  move: z.preprocess((value) => (Array.isArray(value) ? value : [value]), list(place)).optional(),
  partition: list(id).optional(),
  faults: faults.optional(),
  waitFrames: whole(0, 1e6).optional(),
  discover: z.literal(true, { error: 'must be true' }).optional(),
});
export const ACTIONS = [
  'send',
  'kill',
  'reboot',
  'replace',
  'move',
  'partition',
  'faults',
  'waitFrames',
  'discover',
] as const;

export const document = object({
  version: whole(1, SCENARIO_VERSION),
  name: text.optional(),
  layout: text.optional(),
  sites: list(object({ id, x: metres, y: metres, z: metres.optional() })).optional(),
  range: number(0.001, 1e7).optional(),
  links: text.optional(),
  minPdr: share,
  channel: whole(0, 1e6).optional(),
  sensitivity: number(-200, 0).optional(),
  shadowingDb: number(0, 20).optional(),
  oneWay: share,
  driftPpm: number(0, 100_000).optional(),
  faults: faults.optional(),
  seed: whole(0, 2 ** 32 - 1).optional(),
  root: id.optional(),
  boards: list(id).min(1, { error: 'is empty' }).optional(),
  steps: list(step),
});

export type Document = z.infer<typeof document>;
export type StepEntry = z.infer<typeof step>;
