import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { z } from 'zod';
import { InputError } from '../errors';
import { anyRegion, describeFault, geocastFields, point } from '../formats/trace/schema';
import type { Commands } from './protocol';

const MAX_BODY_BYTES = 16_384;
const MAX_SPEED = 1000;

const mote = z.string();
const SCHEMAS: { [Name in keyof Commands]: z.ZodType<Commands[Name]> } = {
  send: z.object({ from: mote, ...geocastFields, region: anyRegion }),
  power: z.object({ mote, on: z.boolean() }),
  move: point.extend({ mote }),
  pin: z.object({ mote, pin: z.string(), level: z.number() }),
  clock: z.object({ speed: z.number().min(0).max(MAX_SPEED) }),
};

export function commandNamedBy({ method, url }: IncomingMessage): keyof Commands | undefined {
  return (Object.keys(SCHEMAS) as (keyof Commands)[]).find((name) => method === 'POST' && url === `/${name}`);
}

export async function readCommand<Name extends keyof Commands>(
  name: Name,
  request: IncomingMessage,
): Promise<Commands[Name]> {
  if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES)) {
    throw new InputError(`a request must state its length, which is at most ${MAX_BODY_BYTES} bytes`);
  }
  const body = await text(request);
  try {
    return SCHEMAS[name].parse(JSON.parse(body));
  } catch (error) {
    throw new InputError(error instanceof z.ZodError ? describeFault(error) : 'the request is not JSON');
  }
}
