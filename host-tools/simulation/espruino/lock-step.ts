import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Handler } from '../guest/host-link';
import { applicationError } from '../../image/application-error';
import { moteProgram } from '../../image/mote-program';
import { moteJson, newToken, printedText } from '../../formats/console/wire';
import type { Clock, Timer } from '../clock';
import { BlockingPipes } from './blocking-pipes';
import { Workspace } from './workspace';

type FromMote = ['tell' | 'call', [name: string, ...args: unknown[]]] | ['return' | 'throw', unknown];

export interface LockStepOptions {
  name: string;
  clock: Clock;
  clockRate: number;
  /** From `lockStepDriver`. */
  driver: string;
  /** Run in order at power-on. They see the link to the host as `host`. */
  programs: string[];
  /** What its flash memory holds at power-on. Default: nothing. */
  flash?: Buffer;
  handlers: Record<string, Handler>;
  onPrint(text: string): void;
  /** An event of the mote threw. The text is the error, and its stack on further lines. */
  onThrow(text: string): void;
  onFailure(error: Error): void;
}

const LENGTH_DIGITS = 7;
const FLASH_FILE = 'espruino.flash';

export const lockStepDriver = (): Promise<string> => moteProgram('host-tools/simulation/guest/lock-step', 'lockStep');

/**
 * One interpreter that runs only when the testbed gives it an event, while the testbed's clock stands still. So a run
 * takes only the processor time that it needs, and a loaded machine makes it slower but never different.
 */
export class LockStep {
  private readonly token = newToken();
  private readonly workspace = new Workspace();
  private readonly pipes: BlockingPipes;
  private readonly startMs: number;
  private readonly timers = new Map<number, Timer>();
  private readonly handlers: Record<string, Handler>;
  private readonly events: [name: string, args: unknown[]][] = [];
  /** An event is running on the mote, and its outcome has not been read. Power-on is the first. */
  private isRunning = true;
  /** How many of the mote's messages the host is handling. */
  private depth = 0;
  private isPastBanner = false;
  private isOver = false;
  private lastPrint = '';

  constructor(private readonly options: LockStepOptions) {
    const { clock, driver, programs } = options;
    this.startMs = clock.now();
    this.handlers = { ...options.handlers, startTimer: this.startTimer, stopTimer: this.stopTimer };
    const write = (name: string, text: string): void =>
      writeFileSync(join(this.workspace.folder, name), text, 'latin1');
    try {
      const all = [driver, `global.host=lockStep.start("${this.token}")`, ...programs];
      all.forEach((code, index) => write(`${index}.js`, code));
      if (options.flash) writeFileSync(join(this.workspace.folder, FLASH_FILE), options.flash);
      const loads = all.map((_, index) => `eval(require("fs").readFileSync("${index}.js"));`);
      write('main.js', `print("${this.token}[]");${loads.join('')}`);
      this.pipes = new BlockingPipes(this.workspace, ['main.js']);
    } catch (error) {
      this.workspace.clear();
      throw error;
    }
    clock.after(0, this.carryOn);
  }

  /** Runs one of the mote's handlers and gives its result. */
  call(name: string, ...args: unknown[]): unknown {
    this.settle();
    this.write(name, args);
    return this.outcome((text) => {
      throw new Error(applicationError(text).message.replace(/^\w*Error: /, ''));
    });
  }

  /** Starts an event and returns, so that the motes that hear one frame work on it side by side. */
  tell(name: string, ...args: unknown[]): void {
    this.events.push([name, args]);
    if (this.depth === 0) this.startNextEvent();
    else this.options.clock.after(0, this.carryOn);
  }

  /** Waits for the event that is running, and does what it asks. */
  settle(): void {
    if (!this.isRunning || this.isOver) return;
    this.isRunning = false;
    this.outcome(this.options.onThrow);
  }

  /** Lets the event that is running finish first, so that a run repeats. */
  readFlash(): Buffer | undefined {
    this.carryOut(() => this.settle());
    const path = join(this.workspace.folder, FLASH_FILE);
    return existsSync(path) ? readFileSync(path) : undefined;
  }

  async stop(): Promise<void> {
    this.end();
    await this.workspace.close();
  }

  private startNextEvent(): void {
    const event = this.isRunning ? undefined : this.events.shift();
    if (!event || this.isOver) return;
    this.write(...event);
    this.isRunning = true;
    this.options.clock.after(0, this.carryOn);
  }

  private readonly carryOn = (): void =>
    this.carryOut(() => {
      this.settle();
      this.startNextEvent();
    });

  private carryOut(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.options.onFailure(error as Error);
    }
  }

  private outcome(onThrow: (text: string) => void): unknown {
    for (;;) {
      for (const [type, value] of this.read()) {
        if (type === 'return') return value ?? undefined;
        if (type === 'throw') return onThrow(String(value));
        const result = this.handle(value as [string]);
        if (type === 'call') this.write(null, result);
      }
    }
  }

  private handle([name, ...args]: [string, ...unknown[]]): unknown {
    if (this.isOver) return undefined;
    this.depth++;
    try {
      return this.handlers[name](...args);
    } finally {
      this.depth--;
    }
  }

  private write(name: string | null, value: unknown): void {
    if (this.isOver) return;
    const { clock, clockRate } = this.options;
    const text = moteJson([(clock.now() - this.startMs) * clockRate, name, value]);
    this.pipes.write(String(text.length).padStart(LENGTH_DIGITS) + text);
  }

  private read(): FromMote[] {
    for (let line; !this.isOver && (line = this.pipes.readLine()) !== undefined;) {
      const [printed, ...marked] = line.split(this.token);
      const text = this.isPastBanner ? printedText(printed) : undefined;
      this.isPastBanner ||= marked.length > 0;
      if (text !== undefined) {
        this.lastPrint = `${this.lastPrint} ${text}`.slice(-300);
        this.options.onPrint(text);
      }
      if (marked.length > 0) return JSON.parse(marked.join(this.token)) as FromMote[];
    }
    if (this.isOver) return [['return', undefined]];
    this.end();
    throw new Error(`the interpreter of mote ${this.options.name} ended${this.lastPrint && `:${this.lastPrint}`}`);
  }

  private end(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.timers.forEach((timer) => timer.cancel());
    this.workspace.clear();
    this.pipes.close();
  }

  private readonly startTimer = (id: number, delayMs: number): void => {
    const { clock, clockRate } = this.options;
    this.stopTimer(id);
    const fire = (): void => {
      this.timers.delete(id);
      this.tell('timer', id);
    };
    this.timers.set(id, clock.after(delayMs / clockRate, fire));
  };

  private readonly stopTimer = (id: number): void => {
    this.timers.get(id)?.cancel();
    this.timers.delete(id);
  };
}
