import { fork } from 'node:child_process';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../package-root';
import type { Connection } from '../ports/connect';
import { FlashError } from './flash-error';
import type { FromUploader, ToUploader } from './uploader';

const UPLOADER = join(PACKAGE_ROOT, 'dist', 'host-tools', 'deploy', 'flash', 'uploader.js');
/** The package is known to hang. */
const STALL_MS = 30_000;
const BASE64_GROWTH = 4 / 3;
const CTRL_C = '\x03';

/**
 * Sends one Storage file with the `espruino` package. It reports no failures, so after each line the mote must answer
 * before the next is sent, which also keeps its input queue from overflowing. The caller reads the file back.
 */
export async function uploadFile(
  { port, console }: Connection,
  file: string,
  content: string,
  onProgress: (share: number) => void,
): Promise<void> {
  const child = fork(UPLOADER, { stdio: ['ignore', 'ignore', 'pipe', 'ipc'], execArgv: [] });
  const tell = (message: ToUploader): void => void child.send(message, () => {});
  const forward = (bytes: Buffer): void => tell({ type: 'received', bytes: bytes.toString('latin1') });
  let complaints = '';
  let sent = 0;
  let stall: NodeJS.Timeout | undefined;

  async function relay(bytes: string): Promise<void> {
    // The package sends Ctrl-C when a prompt is late. The mote is idle, and two in a row end the Linux build.
    const text = bytes.replaceAll(CTRL_C, '');
    for (const line of text.split(/(?<=\n)/)) {
      port.write(line, 'latin1');
      sent += line.length;
      if (!line.includes(file) || !line.endsWith('\n')) continue;
      await console.evaluate('0', { timeoutMs: 15_000 + (line.length * 10_000) / port.baudRate });
      onProgress(Math.min(1, sent / (content.length * BASE64_GROWTH)));
    }
  }

  port.on('data', forward);
  try {
    await new Promise<void>((resolve, reject) => {
      const fail = (cause: string): void => reject(new FlashError('uploader', `the espruino package ${cause}`));
      const watch = (): void => void (stall = setTimeout(fail, STALL_MS, 'stalled. Run this again'));
      child.stderr?.on('data', (bytes: Buffer) => (complaints = (complaints + bytes).slice(-2000)));
      child.on('error', (error) => fail(`could not be started: ${error.message}`));
      child.on('close', () => fail(`stopped early: ${/^\w*Error.*/m.exec(complaints)?.[0] ?? 'run this again'}`));
      child.on('message', (message: FromUploader) => {
        clearTimeout(stall);
        if (message.type === 'done') return resolve();
        relay(message.bytes).then(() => {
          watch();
          tell({ type: 'written' });
        }, reject);
      });
      watch();
      tell({ type: 'upload', file, content });
    });
  } finally {
    clearTimeout(stall);
    port.off('data', forward);
    child.kill('SIGKILL');
  }
}
