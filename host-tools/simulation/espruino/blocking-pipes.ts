import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from './workspace';

const chunk = Buffer.alloc(65_536);

function openBothEnds(path: string): { reader: number; writer: number } {
  // Opening one end of a named pipe waits for the other, unless something holds both.
  const holder = openSync(path, 'r+');
  const ends = { reader: openSync(path, 'r'), writer: openSync(path, 'w') };
  closeSync(holder);
  return ends;
}

/** An interpreter whose output and descriptor 3 are pipes that the host can wait on, which Node's own are not. */
export class BlockingPipes {
  private readonly toMote: number;
  private readonly fromMote: number;
  private partial = '';
  private lines: string[] = [];

  constructor(workspace: Workspace, args: string[]) {
    const paths = ['to-mote', 'from-mote'].map((name) => join(workspace.folder, name));
    execFileSync('mkfifo', paths);
    const [down, up] = paths.map(openBothEnds);
    // Its input stays open and empty: at the end of input, Espruino spins.
    workspace.run(args, ['pipe', up.writer, up.writer, down.reader]);
    closeSync(down.reader);
    closeSync(up.writer);
    this.toMote = down.writer;
    this.fromMote = up.reader;
  }

  /** If the interpreter has ended, the next `readLine` says so. */
  write(text: string): void {
    try {
      writeFileSync(this.toMote, text, 'latin1');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
    }
  }

  /** Waits for a line. Gives nothing once the interpreter has ended. */
  readLine(): string | undefined {
    while (this.lines.length === 0) {
      const length = readSync(this.fromMote, chunk);
      if (length === 0) return undefined;
      this.lines = (this.partial + chunk.toString('latin1', 0, length)).split('\n');
      this.partial = this.lines.pop() as string;
    }
    return this.lines.shift();
  }

  close(): void {
    closeSync(this.toMote);
    closeSync(this.fromMote);
  }
}
