import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { AnyRegion, GeocastId, MoteEvents, QueueEntry, SendOptions } from '../../../firmware/api';
import type { Agent, AgentEvent, KeptEvent } from '../../../firmware/espruino/agent-api';
import { type Connection, disconnect, END_AGENT, greet, runProgram } from './connection';
import { ConsoleError } from './mote-console';
import { moteProgram } from '../../image/mote-program';
import {
  type BoardStatus,
  type PackedStatus,
  STATUS_EXPRESSION,
  unpackQueue,
  unpackStatus,
} from '../../formats/console/status';
import { moteJson } from '../../formats/console/wire';

export interface BoardOptions {
  /** What messages call it, such as `mote 7`. */
  name: string;
  /** Called again whenever the stream has closed or fallen silent. */
  connect(): Promise<Connection>;
  /** Throws to refuse the board that answered, at every connection. */
  check?(status: BoardStatus): void;
  /** How long the board waits for a host that has fallen silent, before it goes back to its own radio. */
  leaseMs?: number;
  /** The entry file of what is loaded as `$ga`, if not the agent. It has `watch`, `trace`, `poll`, `tap` and `end`. */
  program?: string;
}

export type MoteEvent = { [Name in keyof MoteEvents]: [name: Name, event: MoteEvents[Name]] }[keyof MoteEvents];

interface BoardEvents {
  /** `queue` comes with a decision: the send queue just after it. */
  mote: [event: MoteEvent, queue?: QueueEntry[]];
  /** The mote handed this to its radio. */
  frame: [frame: string];
  /** The mote took a geocast, from its application or from the host. */
  send: [id: GeocastId, region: AnyRegion, payload: string, options: SendOptions];
  print: [text: string];
  lost: [error: Error];
  /** Connected again, and on its own radio. */
  back: [];
  warning: [text: string];
  closing: [];
}

const POLL_MS = 1000;
const RECONNECT_PAUSE_MS = 500;
const DEFAULT_LEASE_MS = 20_000;

/** A flashed board with the agent on it. When the board restarts or is replugged, this connects to it again. */
export class Board extends EventEmitter<BoardEvents> {
  /** As read at the latest connection. */
  found?: BoardStatus;
  isConnected = false;
  /** Why it is not connected. */
  problem?: Error;
  private connection?: Connection;
  private lastKept = 0;
  private isTraced = false;
  private wake = new AbortController();
  private isClosing = false;
  private keeper?: Promise<void>;

  constructor(private readonly options: BoardOptions) {
    super();
  }

  /** Fails if the first try does, and keeps trying all the same until `close`. */
  async attach(): Promise<void> {
    const first = this.join().catch(async (error) => {
      this.problem = error;
      await this.leave();
      throw error;
    });
    this.keeper = first.then(
      () => this.keepAttached(),
      () => this.pause(RECONNECT_PAUSE_MS).then(() => this.keepAttached()),
    );
    await first;
  }

  get name(): string {
    return this.options.name;
  }

  get baudRate(): number | undefined {
    return this.connection?.stream.baudRate;
  }

  /** The arguments travel as data. */
  call<Method extends keyof Agent>(
    method: Method,
    ...args: Parameters<Agent[Method]>
  ): Promise<ReturnType<Agent[Method]>> {
    return this.evaluate(`$ga.${method}.apply(0,JSON.parse(data))`, moteJson(args));
  }

  async evaluate<Value>(code: string, data?: string): Promise<Value> {
    const { connection, problem } = this;
    if (!connection || !this.isConnected) throw new ConsoleError('closed', `${this.name} is not connected`);
    try {
      return await connection.console.evaluate<Value>(code, { data });
    } catch (error) {
      // The board was lost while this waited its turn, so that is the cause.
      if (this.problem !== problem) throw this.problem;
      if ((error as ConsoleError).kind !== 'threw') this.lose(error as Error);
      throw error;
    }
  }

  /** Fails if the board stays away for this long, or is closed. */
  async untilConnected(timeoutMs: number): Promise<void> {
    if (this.isConnected) return;
    await new Promise<void>((resolve, reject) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.off('back', finish).off('closing', finish);
        const cause = this.isClosing
          ? 'was let go'
          : `went away and did not come back in ${timeoutMs / 1000} s: ${this.problem?.message}`;
        if (this.isConnected) resolve();
        else reject(new Error(`${this.name} ${cause}`));
      };
      const timer = setTimeout(finish, this.isClosing ? 0 : timeoutMs);
      this.on('back', finish).on('closing', finish);
    });
  }

  async trace(on: boolean): Promise<void> {
    this.isTraced = on;
    if (this.isConnected) await this.call('trace', on);
  }

  /** Every delivery so far has been reported when this resolves. */
  async status(): Promise<BoardStatus> {
    const packed = await this.evaluate<PackedStatus>(STATUS_EXPRESSION);
    await this.poll();
    return unpackStatus(packed);
  }

  /** Puts the board back on its own radio and frees the port. Gives whether the board confirmed that. */
  async close(): Promise<boolean> {
    this.isClosing = true;
    this.emit('closing');
    const ended = this.evaluate(END_AGENT).then(
      () => true,
      () => false,
    );
    this.wake.abort();
    if (!this.isConnected) this.connection?.stream.destroy();
    await this.keeper;
    const isConfirmed = await ended;
    this.isConnected = false;
    await this.leave();
    return isConfirmed;
  }

  private async join(): Promise<void> {
    const { name, check, leaseMs = DEFAULT_LEASE_MS, program = 'firmware/espruino/agent' } = this.options;
    const agent = await moteProgram(program);
    if (!this.connection) {
      this.connection = await this.options.connect();
      this.connection.console
        .on('print', (text) => this.emit('print', text))
        .on('event', (json) => this.onEvent(JSON.parse(json) as AgentEvent))
        .on('close', () => this.lose(new ConsoleError('closed', `${name} was disconnected`)));
    }
    if (this.isClosing) return;
    const found = await greet(this.connection, name);
    check?.(found);
    this.found = found;
    this.lastKept = 0;
    await runProgram(
      this.connection.console,
      agent,
      `$ga.watch(${leaseMs * (found.speed ?? 1)});$ga.trace(${this.isTraced})`,
    );
    this.isConnected = true;
  }

  private async leave(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    if (connection) await disconnect(connection);
  }

  private lose(error: Error): void {
    if (!this.isConnected) return;
    this.isConnected = false;
    this.problem = error;
    if (!this.isClosing) this.emit('lost', error);
    this.wake.abort();
  }

  private async keepAttached(): Promise<void> {
    while (!this.isClosing) {
      this.wake = new AbortController();
      if (this.isConnected) {
        await this.pause(POLL_MS);
        if (this.isConnected && !this.isClosing) await this.poll().catch((error: Error) => this.lose(error));
        continue;
      }
      try {
        if (this.connection?.stream.destroyed) await this.leave();
        await this.join();
        if (!this.isClosing) this.emit('back');
      } catch (error) {
        this.problem = error as Error;
        await this.leave();
        if (this.isClosing) return;
        await this.pause(RECONNECT_PAUSE_MS);
      }
    }
  }

  private async pause(durationMs: number): Promise<void> {
    await sleep(durationMs, undefined, { signal: this.wake.signal }).catch(() => undefined);
  }

  private async poll(): Promise<void> {
    for (const event of await this.evaluate<KeptEvent[]>(`$ga.poll(${this.lastKept})`)) {
      const [, number] = event;
      const lost = number - this.lastKept - 1;
      if (lost > 0) this.emit('warning', `${lost} deliveries at ${this.name} were lost on its console`);
      if (lost < 0) continue;
      this.lastKept = number - 1;
      this.onEvent(event);
    }
  }

  private onEvent(event: AgentEvent): void {
    if (event[0] === 'frame') {
      this.emit('frame', atob(event[1]));
    } else if (event[0] === 'send') {
      const [name, source, serial, ...geocast] = event;
      this.emit(name, { source, serial }, ...geocast);
    } else if (event[0] === 'decision') {
      const [name, source, serial, outcome, packed, queue] = event;
      const messages = packed.map(([peer, kind]) => ({ peer, kind }));
      this.emit('mote', [name, { source, serial, outcome, messages }], unpackQueue(queue));
    } else if (event[0] !== 'delivery' && event[0] !== 'receipt') {
      this.emit('mote', event);
    } else if (event[1] === this.lastKept + 1) {
      // One that comes after a gap is left for the next poll, which has them in order.
      this.lastKept++;
      if (event[0] === 'receipt') this.emit('mote', ['receipt', { ...event[2], complete: Boolean(event[2].complete) }]);
      else this.emit('mote', ['delivery', { ...event[2], maybeRepeat: Boolean(event[2].maybeRepeat) }]);
    }
  }
}
