import { spawn } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../errors';

export const NO_SOCAT = 'socat, which makes the pseudo-terminals, is not installed';
/** What a device prints while no program reads its port is lost past this, as on a UART. */
const MAX_UNREAD_BYTES = 1 << 20;
const CHECK_MS = 10;

/** The device's end of a serial port. */
export interface PseudoTerminal {
  path: string;
  write(bytes: Buffer | string): void;
  /** Pulls the cable. */
  close(): Promise<void>;
}

/** Makes a port at `path`, whose last part must be a plain word. `onData` gets what is written to it. */
export async function pseudoTerminal(path: string, onData?: (bytes: Buffer) => void): Promise<PseudoTerminal> {
  rmSync(path, { force: true });
  // Ctrl-C must not reach it before the host has closed up. It ends with its input, however the host dies.
  const socat = spawn('socat', [`PTY,link=${basename(path)},rawer,mode=600`, 'STDIO'], {
    cwd: dirname(path),
    detached: true,
  });
  let failure: Error | undefined;
  let complaint = '';
  const ended = new Promise<void>((resolve) => {
    socat.on('error', () => resolve(void (failure = new InputError(NO_SOCAT))));
    socat.on('close', () => resolve(void (failure ??= new Error(`${path} could not be made: ${complaint.trim()}`))));
  });
  socat.stdin.on('error', () => undefined);
  socat.stderr.on('data', (bytes: Buffer) => (complaint += bytes));
  socat.stdout.on('data', (bytes: Buffer) => socat.killed || onData?.(bytes));
  while (!existsSync(path)) {
    await sleep(CHECK_MS);
    if (failure) throw failure;
  }
  return {
    path,
    write(bytes) {
      if (socat.stdin.writableLength < MAX_UNREAD_BYTES) socat.stdin.write(bytes, 'latin1');
    },
    async close() {
      rmSync(path, { force: true });
      socat.kill('SIGKILL');
      await ended;
    },
  };
}
