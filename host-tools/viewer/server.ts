import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { z } from 'zod';
import { InputError, messageOf } from '../errors';
import { describeFault, geocastFields } from '../formats/trace/schema';
import { pageDocument } from './document';
import { streamEvents } from './event-stream';
import { hasToken, isForLoopback, isFromOwnPage } from './guard';
import type { SendRequest } from './protocol';
import type { Subject } from './subject';

export interface Viewer {
  /** Holds the token, after the `#`. */
  url: string;
  close(): Promise<void>;
}

const ADDRESS = '127.0.0.1';
const MAX_BODY_BYTES = 16_384;
const HEADERS = new Map([
  ['Cache-Control', 'no-store'],
  ['Content-Security-Policy', "frame-ancestors 'none'"],
  ['Cross-Origin-Opener-Policy', 'same-origin'],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
]);

const sendSchema: z.ZodType<SendRequest> = z.object({ from: z.string(), ...geocastFields });

function answer(response: ServerResponse, status: number, body: string, type = 'text/plain'): void {
  response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
}

async function readSendRequest(request: IncomingMessage): Promise<SendRequest> {
  if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES)) {
    throw new InputError(`a request must state its length, which is at most ${MAX_BODY_BYTES} bytes`);
  }
  const body = await text(request);
  try {
    return sendSchema.parse(JSON.parse(body));
  } catch (error) {
    throw new InputError(error instanceof z.ZodError ? describeFault(error) : 'the request is not JSON');
  }
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, ADDRESS), 'listening');
  } catch (error) {
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new InputError(
      `cannot serve on port ${port}: ${inUse ? 'it is in use' : messageOf(error)}; try another --port`,
    );
  }
  return (server.address() as AddressInfo).port;
}

/** Port 0 takes any free one. The page itself holds no data: that, and sending, need the token. */
export async function startViewer(subject: Subject, port = 0): Promise<Viewer> {
  const page = pageDocument();
  const token = randomBytes(24).toString('base64url');
  let lastSend: Promise<unknown> = Promise.resolve();

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const route = `${request.method} ${request.url}`;
    if (!isForLoopback(request)) return answer(response, 403, `The viewer answers only as ${ADDRESS} or localhost.`);
    if (route === 'GET /') return answer(response, 200, page, 'text/html');
    if (!isFromOwnPage(request)) return answer(response, 403, 'Only the viewer’s own page may ask this.');
    if (!hasToken(request, token)) return answer(response, 401, 'Open the whole address that geocast view printed.');
    if (route === 'GET /events') return streamEvents(response, subject.info, subject.log);
    if (route !== 'POST /send') return answer(response, 404, 'There is no such page.');
    if (!subject.send) return answer(response, 409, 'A recorded trace cannot send.');
    const geocast = await readSendRequest(request);
    // One at a time, since each runs the simulation's clock.
    const sending = lastSend.then(() => subject.send?.(geocast));
    lastSend = sending.catch(() => undefined);
    await sending;
    answer(response, 200, 'Sent.');
  }

  const server = createServer((request, response) => {
    response.setHeaders(HEADERS);
    serve(request, response).catch((error) =>
      answer(response, error instanceof InputError ? 400 : 500, messageOf(error)),
    );
  });
  return {
    url: `http://${ADDRESS}:${await listen(server, port)}/#${token}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
