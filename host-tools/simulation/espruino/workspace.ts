import { type ChildProcess, spawn, type StdioOptions } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { requireEspruino } from './binary';

// Espruino outlives its parent and ignores SIGTERM. This shell reads process ids until its input ends, which happens
// however the host dies, and then clears up. So a library user needs no signal handlers, and SIGKILL is covered too.
const JANITOR = 'while read next; do pid=$next; done; [ -z "$pid" ] || kill -9 "$pid"; [ -z "$1" ] || rm -rf "$1"';

const open = new Set<Workspace>();
const clearAll = (): void => open.forEach((workspace) => workspace.clear());

/** A folder for one interpreter's flash file, and the promise that neither outlasts the host. */
export class Workspace {
  readonly folder: string;
  private readonly binary = requireEspruino();
  private readonly isTemporary: boolean;
  private readonly janitor: ChildProcess;
  private interpreter?: ChildProcess;
  private readonly exits: Promise<unknown>[] = [];

  /** A folder that is passed in is kept. */
  constructor(folder?: string) {
    this.isTemporary = folder === undefined;
    this.folder = folder ?? mkdtempSync(join(tmpdir(), 'geocast-mote-'));
    this.janitor = this.track(
      spawn('/bin/sh', ['-c', JANITOR, 'geocast-janitor', this.isTemporary ? this.folder : ''], {
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
      }),
    );
    this.janitor.stdin?.on('error', () => undefined);
    if (open.size === 0) process.on('exit', clearAll);
    open.add(this);
  }

  /** Starts the workspace's one interpreter. It has its own process group, so Ctrl-C reaches only the host. */
  run(args: string[], stdio: StdioOptions): ChildProcess {
    const interpreter = this.track(spawn(this.binary, args, { cwd: this.folder, stdio, detached: true }));
    this.interpreter = interpreter;
    this.janitor.stdin?.write(`${interpreter.pid ?? ''}\n`);
    interpreter.on('exit', () => this.janitor.stdin?.write('\n'));
    return interpreter;
  }

  /** Kills at once, and resolves when the processes are gone. */
  async close(): Promise<void> {
    this.clear();
    await Promise.all(this.exits);
    this.removeFolder();
  }

  clear(): void {
    if (!open.delete(this)) return;
    if (open.size === 0) process.off('exit', clearAll);
    this.interpreter?.kill('SIGKILL');
    this.removeFolder();
    this.janitor.kill('SIGKILL');
  }

  private removeFolder(): void {
    if (this.isTemporary) rmSync(this.folder, { recursive: true, force: true, maxRetries: 2 });
  }

  private track(child: ChildProcess): ChildProcess {
    this.exits.push(new Promise((resolve) => child.on('exit', resolve).on('error', resolve)));
    return child;
  }
}
