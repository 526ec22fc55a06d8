import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import type { ConsoleError, MoteConsole } from './mote-console';
import { type BoardStatus, type PackedStatus, STATUS_EXPRESSION, unpackStatus } from '../../formats/console/status';

export interface Connection {
  stream: Duplex & { baudRate?: number };
  console: MoteConsole;
}

export const END_AGENT = 'global.$ga&&$ga.end()';

export async function disconnect({ stream, console }: Connection): Promise<void> {
  await console.detach();
  if (!stream.closed) await once(stream.destroy(), 'close');
}

/** The status of the mote as it was deployed: an agent that a dead host left behind is ended first. */
export async function greet({ console }: Connection, name: string): Promise<BoardStatus> {
  const ask = (): Promise<PackedStatus | undefined> => console.evaluate(`${END_AGENT};${STATUS_EXPRESSION}`);
  // Opening its port resets many a board, so one restart is no fault.
  const packed = await ask().catch((error: ConsoleError) =>
    error.kind === 'restarted' ? ask() : Promise.reject(error),
  );
  if (!packed) throw new Error(`${name} runs no geocast image: flash it with "geocast flash"`);
  return unpackStatus(packed);
}

/**
 * Runs a bundle from `moteProgram`, and then `start`. Each function that encloses a program holds a copy of its text
 * and takes stack, so its wrapper is left off, and it runs in a request of its own.
 */
export async function runProgram(
  console: Pick<MoteConsole, 'evaluate'>,
  program: string,
  start: string,
): Promise<void> {
  const body = program.slice(program.indexOf('{') + 1, program.lastIndexOf('}'));
  await console.evaluate('$gc.program=new Function(data);0', { data: body });
  await console.evaluate(`$gc.program();delete $gc.program;${start}`);
}
