import type { Commands, EventBatch, ViewInfo } from '../protocol';

const RETRY_MS = 1000;
const NO_SERVER = 'geocast view is not running any more.';

export interface Listener {
  /** Comes again after each new connection, and the events then start again from the oldest. */
  onStart(info: ViewInfo): void;
  onBatch(batch: EventBatch): void;
  onTrouble(message: string): void;
}

async function ask(path: string, init?: RequestInit): Promise<Response> {
  const headers = { Authorization: `Bearer ${location.hash.slice(1)}`, 'Content-Type': 'application/json' };
  const response = await fetch(path, { ...init, headers }).catch(() => Promise.reject(new Error(NO_SERVER)));
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function post<Name extends keyof Commands>(name: Name, command: Commands[Name]): Promise<void> {
  await ask(`/${name}`, { method: 'POST', body: JSON.stringify(command) });
}

async function* linesOf({ body }: Response): AsyncGenerator<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let start = '';
  while (reader) {
    const { value, done } = await reader.read().catch(() => Promise.reject(new Error(NO_SERVER)));
    if (done) return;
    const lines = value.split('\n');
    lines[0] = start + lines[0];
    start = lines.pop() ?? '';
    yield* lines;
  }
}

/** Follows the server's events for as long as the page is open. */
export async function follow(listener: Listener): Promise<never> {
  for (;;) {
    try {
      for await (const line of linesOf(await ask('/events'))) {
        const record = JSON.parse(line) as ViewInfo | EventBatch;
        if ('header' in record) listener.onStart(record);
        else listener.onBatch(record);
      }
    } catch (error) {
      listener.onTrouble((error as Error).message);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
