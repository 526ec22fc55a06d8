import { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import {
  installLine,
  type Line,
  LineReader,
  MAX_REQUEST_BYTES,
  newToken,
  requestLine,
  UNINSTALL_LINE,
} from '../../formats/console/wire';

export class ConsoleError extends Error {
  override readonly name = 'ConsoleError';

  /** `garbled` means that bytes came, but no answer: the mark of a wrong baud rate, or of other firmware. */
  constructor(
    readonly kind: 'silent' | 'garbled' | 'closed' | 'restarted' | 'threw',
    message: string,
  ) {
    super(message);
  }
}

export interface ConsoleOptions {
  /** What messages call the other end. */
  name: string;
  /** Sets how long an answer may take before the request is repeated. */
  baudRate?: number;
}

export interface Request {
  /** Bytes, one a character, that the code sees as `data`. They are never run. */
  data?: string;
  /** For each line of the request, with its repeats. */
  timeoutMs?: number;
}

interface ConsoleEvents {
  /** A line from anything but the protocol, without terminal codes. One byte a character. */
  print: [text: string];
  /** What code on the mote passed to `$gc.say`. */
  event: [text: string];
  close: [];
}

const DEFAULT_TIMEOUT_MS = 10_000;
const FIRST_REPEAT_MS = 700;
const BITS_PER_BYTE = 10;

/**
 * Request and reply with any Espruino console, with or without an image. One request is under way at a time, so the
 * mote's input queue cannot overflow. A request is repeated until it is answered, and runs at most once.
 */
export class MoteConsole extends EventEmitter<ConsoleEvents> {
  private readonly token = newToken();
  private readonly reader = new LineReader(this.token);
  private turn: Promise<unknown> = Promise.resolve();
  private waiting?: (line: Line | ConsoleError) => void;
  private lastId = 0;
  private lastHeardMs = -Infinity;
  private isInstalled = false;
  private isClosed = false;

  constructor(
    private readonly stream: Duplex,
    private readonly options: ConsoleOptions,
  ) {
    super();
    stream.on('data', this.onBytes).on('close', this.onClose).on('error', this.onClose);
    this.isClosed = stream.destroyed;
  }

  /**
   * Runs `code`, which must be the host's own, and gives its value through JSON. Throws a `ConsoleError`. After
   * `restarted`, the next request starts afresh.
   */
  evaluate<Value = unknown>(code: string, request: Request = {}): Promise<Value> {
    const result = this.turn.then(() => this.evaluateInParts(code, request));
    this.turn = result.catch(() => undefined);
    return result as Promise<Value>;
  }

  /** Frees the mote's memory and lets go of the stream, which stays open. */
  async detach(): Promise<void> {
    const wasInUse = this.isInstalled && !this.isClosed;
    this.stream.off('data', this.onBytes).off('close', this.onClose);
    this.onClose();
    if (!wasInUse) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, FIRST_REPEAT_MS);
      this.stream.write(UNINSTALL_LINE, () => resolve(clearTimeout(timer)));
    });
  }

  private async evaluateInParts(
    code: string,
    { data = '', timeoutMs = DEFAULT_TIMEOUT_MS }: Request,
  ): Promise<unknown> {
    if (!this.isInstalled) {
      await this.exchange(installLine(this.token), timeoutMs, (line) => line.type === 'installed');
      this.isInstalled = true;
    }
    if (code.length + data.length <= MAX_REQUEST_BYTES) return this.request(code, data, timeoutMs);
    const whole = `${code}\0${data}`;
    const partBytes = MAX_REQUEST_BYTES - 20;
    for (let at = 0; at < whole.length; at += partBytes) {
      await this.request(`$gc.more${at ? '+' : ''}=data;0`, whole.slice(at, at + partBytes), timeoutMs);
    }
    return this.resultOf((await this.request('data=$gc.more;$gc.more=0;$gc.run(data)', '', timeoutMs)) as string);
  }

  private async request(code: string, data: string, timeoutMs: number): Promise<unknown> {
    const id = ++this.lastId;
    const text = requestLine(this.token, id, code, data);
    const answer = await this.exchange(text, timeoutMs, (line) => 'id' in line && line.id === id);
    if (answer.type === 'reply') return this.resultOf(answer.json);
    this.isInstalled = false;
    throw new ConsoleError('restarted', `${this.options.name} restarted`);
  }

  private resultOf(json: string): unknown {
    const outcome = JSON.parse(json) as [unknown] | string;
    if (typeof outcome === 'string') throw new ConsoleError('threw', `${this.options.name} answered: ${outcome}`);
    return outcome[0] ?? undefined;
  }

  private exchange(text: string, timeoutMs: number, isAnswer: (line: Line) => boolean): Promise<Line> {
    if (this.isClosed) return Promise.reject(this.closedError());
    const sendingMs = (text.length * BITS_PER_BYTE * 1000) / (this.options.baudRate ?? Infinity);
    const startMs = performance.now();
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout;
      // Only the planned waits count, so a host that stalls does not blame the mote.
      let leftMs = timeoutMs;
      const attempt = (patienceMs: number): void => {
        if (leftMs <= 0) return this.waiting?.(this.timeoutError(startMs, timeoutMs));
        this.stream.write(text, 'latin1');
        const waitMs = Math.min(leftMs, 2 * sendingMs + patienceMs);
        leftMs -= waitMs;
        // Through `setImmediate`, so that a host that was busy reads what has come before it gives up.
        timer = setTimeout(() => setImmediate(again, patienceMs), waitMs);
      };
      const again = (patienceMs: number): void => {
        if (this.waiting === settle) attempt(patienceMs * 1.3);
      };
      const settle = (line: Line | ConsoleError): void => {
        if (!(line instanceof ConsoleError) && !isAnswer(line)) return;
        clearTimeout(timer);
        this.waiting = undefined;
        if (line instanceof ConsoleError) reject(line);
        else resolve(line);
      };
      this.waiting = settle;
      attempt(FIRST_REPEAT_MS);
    });
  }

  private timeoutError(startMs: number, timeoutMs: number): ConsoleError {
    const { name } = this.options;
    const seconds = Math.round(timeoutMs / 100) / 10;
    // Another program may have taken over `$gc` meanwhile.
    this.isInstalled = false;
    return this.lastHeardMs >= startMs
      ? new ConsoleError('garbled', `${name} sent bytes but no answer in ${seconds} s: check the baud rate`)
      : new ConsoleError('silent', `${name} did not answer in ${seconds} s: check its power and its cable`);
  }

  private closedError(): ConsoleError {
    return new ConsoleError('closed', `${this.options.name} was disconnected`);
  }

  private readonly onBytes = (bytes: Buffer): void => {
    this.lastHeardMs = performance.now();
    for (const line of this.reader.read(bytes.toString('latin1'))) {
      if (line.type === 'print' || line.type === 'event') this.emit(line.type, line.text);
      else this.waiting?.(line);
    }
  };

  private readonly onClose = (): void => {
    if (this.isClosed) return;
    this.isClosed = true;
    this.waiting?.(this.closedError());
    this.emit('close');
  };
}
