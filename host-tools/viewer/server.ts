import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from '../errors';
import { commandNamedBy, readCommand } from './commands';
import { pageDocument } from './document';
import { streamEvents } from './event-stream';
import { hasToken, isForLoopback, isFromOwnPage } from './guard';
import type { Commands } from './protocol';
import type { Handlers, Subject } from './subject';

export interface Viewer {
  /** Holds the token, after the `#`. */
  url: string;
  close(): Promise<void>;
}

const ADDRESS = '127.0.0.1';
const HEADERS = new Map([
  ['Cache-Control', 'no-store'],
  ['Content-Security-Policy', "frame-ancestors 'none'"],
  ['Cross-Origin-Opener-Policy', 'same-origin'],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
]);

function answer(response: ServerResponse, status: number, body: string, type = 'text/plain'): void {
  response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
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

/** Port 0 takes any free one. The page itself holds no data: that, and commands, need the token. */
export async function startViewer(subject: Subject, port = 0): Promise<Viewer> {
  const page = pageDocument();
  const token = randomBytes(24).toString('base64url');
  let lastCommand: Promise<unknown> = Promise.resolve();

  /** One at a time, in the order in which they came. */
  async function obey<Name extends keyof Commands>(name: Name, request: IncomingMessage): Promise<void> {
    const handlers: Handlers = subject;
    const command = await readCommand(name, request);
    const done = lastCommand.then(() => handlers[name]?.(command));
    lastCommand = done.catch(() => undefined);
    await done;
  }

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const route = `${request.method} ${request.url}`;
    if (!isForLoopback(request)) return answer(response, 403, `The viewer answers only as ${ADDRESS} or localhost.`);
    if (route === 'GET /') return answer(response, 200, page, 'text/html');
    if (!isFromOwnPage(request)) return answer(response, 403, 'Only the viewer’s own page may ask this.');
    if (!hasToken(request, token)) return answer(response, 401, 'Open the whole address that geocast view printed.');
    if (route === 'GET /events') return streamEvents(response, subject.info, subject.log);
    const name = commandNamedBy(request);
    if (!name) return answer(response, 404, 'There is no such page.');
    if (!subject[name]) {
      return answer(response, 409, name === 'send' ? 'A recorded trace cannot send.' : 'That needs a simulation.');
    }
    await obey(name, request);
    answer(response, 200, name === 'send' ? 'Sent.' : 'Done.');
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
