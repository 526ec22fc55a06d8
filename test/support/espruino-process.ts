import type { ChildProcess } from 'node:child_process';
import { Duplex } from 'node:stream';
import { Workspace } from '../../host-tools/simulation/espruino/workspace';
import { favourInputThread } from './input-thread';

/** Espruino's Linux build, as the byte stream of its console. Like a port, it emits `close` when it ends. */
export class EspruinoProcess extends Duplex {
  private readonly workspace: Workspace;
  private readonly interpreter: ChildProcess;

  /** Starting again in the same `folder` is a power cycle. Without one, the flash is empty and temporary. */
  constructor(options: { folder?: string } = {}) {
    super();
    this.workspace = new Workspace(options.folder);
    this.interpreter = this.workspace.run([], ['pipe', 'pipe', 'ignore']);
    this.interpreter.stdout?.on('data', (bytes: Buffer) => this.push(bytes));
    this.interpreter.stdout?.once('data', () => favourInputThread(this.interpreter.pid));
    this.interpreter.stdin?.on('error', () => this.destroy());
    this.interpreter.on('error', () => this.destroy()).on('close', () => this.destroy());
  }

  get folder(): string {
    return this.workspace.folder;
  }

  /** Pulls the plug, and resolves when the process and its temporary folder are gone. */
  async stop(): Promise<void> {
    this.destroy();
    await this.workspace.close();
  }

  override _read(): void {}

  override _write(bytes: Buffer, _encoding: BufferEncoding, done: () => void): void {
    this.interpreter.stdin?.write(bytes);
    done();
  }

  override _destroy(_error: Error | null, done: () => void): void {
    this.workspace.close().then(done, () => done());
  }
}
