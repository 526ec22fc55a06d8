import { createInterface, type Interface } from 'node:readline';

/** Reads a stream a line at a time. It is not touched before the first line is wanted, and `close` lets it go. */
export class LineInput {
  private reader?: Interface;
  private lines?: AsyncIterator<string>;

  constructor(private readonly open: () => NodeJS.ReadableStream) {}

  async readLine(signal?: AbortSignal): Promise<string | undefined> {
    if (signal?.aborted) return undefined;
    this.reader ??= createInterface({ input: this.open(), terminal: false });
    this.lines ??= this.reader[Symbol.asyncIterator]();
    const close = (): void => this.close();
    signal?.addEventListener('abort', close);
    try {
      return (await this.lines.next()).value;
    } finally {
      signal?.removeEventListener('abort', close);
    }
  }

  close(): void {
    this.reader?.close();
  }
}
