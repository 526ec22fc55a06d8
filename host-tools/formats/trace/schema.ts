import { z } from 'zod';
import type { Outcome, SendRefusal } from '../../../firmware/api';
import { MAX_CORNERS } from '../../../firmware/limits';
import { ALGORITHMS } from '../network';
import { MIN_CORNERS } from '../region-file';
import { FARTHEST_METRES, TRACE_VERSION, type TraceEvent, type TraceHeader } from './events';

const id = z.string().min(1);
const metres = z.number().min(-FARTHEST_METRES).max(FARTHEST_METRES);
const message = z.object({ peer: id, kind: z.enum(['flood', 'L', 'R', 'greedy', 'up', 'down', 'receipt']) });
const messages = z.array(message);
export const point = z.object({ x: metres, y: metres });
const position = { ...point.shape, z: metres.optional() };
const box = z.object({ x1: metres, y1: metres, x2: metres, y2: metres });
const count = z.int().min(0);
const flag = z.boolean().optional();

/** What a geocast is, apart from its source. */
export const geocastFields = {
  region: z.union([point.extend({ radius: metres.min(0) }), box]),
  text: z.string(),
  algorithm: z.enum(ALGORITHMS),
  flood: z.enum(['all', 'planar']),
  returnAddress: flag,
  receipt: flag,
};

export const anyRegion = z.union([
  geocastFields.region,
  z.object({ corners: z.array(point).min(MIN_CORNERS).max(MAX_CORNERS) }),
]);

// As a record, so that the compiler insists on every outcome.
const outcome = z.enum({
  started: 'started',
  stepped: 'stepped',
  mated: 'mated',
  acked: 'acked',
  parked: 'parked',
  failedOver: 'failedOver',
  bypassed: 'bypassed',
  expired: 'expired',
  refusedFull: 'refusedFull',
  refusedOld: 'refusedOld',
  refusedChanged: 'refusedChanged',
  refusedStray: 'refusedStray',
} satisfies { [Name in Outcome]: Name });

const refusal = z.enum({
  'queue-full': 'queue-full',
  'rate-limit': 'rate-limit',
  'no-position': 'no-position',
  'no-neighbours': 'no-neighbours',
  'not-ready': 'not-ready',
} satisfies { [Name in SendRefusal]: Name });

export const headerSchema: z.ZodType<TraceHeader> = z.object({
  format: z.literal('geocast-trace'),
  version: z.literal([1, TRACE_VERSION]),
  sites: z.array(z.object({ id, ...position })),
  origin: z.object({ lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) }).optional(),
});

const stamp = z.object({ atMs: z.number(), mote: id });

export const eventSchema: z.ZodType<TraceEvent> = z.discriminatedUnion('type', [
  stamp.extend({ type: z.literal('neighbours'), linked: z.array(id), planar: z.array(id) }),
  stamp.extend({
    type: z.literal('send'),
    geocast: id,
    ...geocastFields,
    region: anyRegion,
    inRegion: z.array(id).optional(),
    recipient: id.optional(),
    byApplication: flag,
  }),
  stamp.extend({ type: z.literal('refusal'), reason: refusal }),
  stamp.extend({
    type: z.literal('frame'),
    bytes: z.number().min(0),
    geocast: id.optional(),
    messages,
    acks: z.array(id),
    anchor: id.optional(),
  }),
  stamp.extend({
    type: z.literal('decision'),
    geocast: id,
    outcome,
    messages,
    queue: z.array(message.extend({ geocast: id, parked: z.boolean() })).optional(),
  }),
  stamp.extend({ type: z.literal('delivery'), geocast: id, text: z.string(), maybeRepeat: z.boolean() }),
  stamp.extend({ type: z.literal('receipt'), geocast: id, delivered: count, complete: z.boolean() }),
  stamp.extend({
    type: z.literal('tree'),
    parent: id.optional(),
    depth: count.optional(),
    box,
    children: z.array(z.object({ id, box })),
    hole: box.optional(),
  }),
  stamp.extend({
    type: z.literal('packet'),
    airtimeMs: z.number().min(0),
    beacon: flag,
    heard: z.array(id),
    collided: z.array(id),
  }),
  stamp.extend({ type: z.literal('power'), on: z.boolean(), replaced: flag }),
  stamp.extend({ type: z.literal('move'), ...position }),
  stamp.extend({ type: z.literal('conflict'), id }),
  stamp.extend({ type: z.literal('faults'), faults: z.array(z.string()), offline: flag }),
  stamp.extend({ type: z.literal('print'), text: z.string() }),
  stamp.extend({ type: z.literal('error'), message: z.string(), file: z.string().optional(), line: count.optional() }),
]);

/** The first fault, with the field that it is in. */
export function describeFault({ issues: [{ path, message }] }: z.ZodError): string {
  return path.length > 0 ? `${path.join('.')}: ${message}` : message;
}
