import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LABEL_BYTES } from '../../../firmware/instruments/instrument-api';
import { about, attachedMotes, boardOptions, wrongFrameVersion } from '../../deploy/attached/boards';
import { faultsOf } from '../../deploy/attached/status';
import { Board } from '../../deploy/console/board';
import type { BoardStatus } from '../../formats/console/status';
import { moteJson } from '../../formats/console/wire';
import type { Site } from '../../formats/layout/types';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { moteProgram } from '../../image/mote-program';

export interface RigOptions {
  /** Ctrl-C. Waits then throw its reason. */
  signal: AbortSignal;
  onWarning(text: string): void;
}

/** What the larger instrument needs of a Puck.js at its peak, which is while it is loaded. */
export const INSTRUMENT_VARIABLES = 700;

type Method = (...args: never[]) => unknown;
type Methods<Instrument> = { [Name in keyof Instrument]: Method };

function whyUnfit(status: BoardStatus): string | undefined {
  if (status.faults.start ?? status.faults.radio ?? wrongFrameVersion(status)) return faultsOf(status).join('; ');
  const free = status.memory.total - status.memory.usage;
  if (free >= INSTRUMENT_VARIABLES) return undefined;
  return `it has ${free} variables free, and a measurement needs ${INSTRUMENT_VARIABLES}`;
}

/** Sets one experiment's frames apart from any other's. */
export const newLabel = (): string => randomBytes(LABEL_BYTES).toString('base64url').slice(0, LABEL_BYTES);

/** The attached boards of a testbed, each with an instrument in its RAM. One that goes away gets it again. */
export class Rig<Instrument extends Methods<Instrument>> {
  readonly motes: TestbedMote[];
  private readonly boards: Map<TestbedMote, Board>;

  /** `program` is the instrument's entry file. Call `close` even if no board has answered. */
  static async open<Instrument extends Methods<Instrument>>(
    file: TestbedFile,
    program: string,
    options: RigOptions,
  ): Promise<Rig<Instrument>> {
    const rig = new Rig<Instrument>(file, program, options);
    await moteProgram(program);
    await Promise.allSettled([...rig.boards.values()].map((board) => board.attach()));
    return rig;
  }

  private constructor(
    readonly file: TestbedFile,
    program: string,
    readonly options: RigOptions,
  ) {
    this.motes = attachedMotes(file);
    this.boards = new Map(this.motes.map((mote) => [mote, this.boardFor(mote, program)]));
  }

  get connected(): TestbedMote[] {
    return this.motes.filter((mote) => this.board(mote).isConnected);
  }

  /** A line for each board that is not connected. */
  get problems(): string[] {
    return [...this.boards].flatMap(([mote, board]) => (board.isConnected ? [] : about(mote, board.problem)));
  }

  /** Each mote where it says it is, or else where the file puts it. One with neither is left out. */
  get sites(): Site[] {
    return this.motes.flatMap((mote) => {
      const position = this.board(mote).found?.position ?? mote.position;
      return position ? { id: mote.name, x: position.x, y: position.y } : [];
    });
  }

  get frameMs(): number {
    return this.firstFound()?.frameMs ?? 0;
  }

  /** How many times faster than the host's the boards' time runs: 1, except in a rehearsal. */
  get speed(): number {
    return this.firstFound()?.speed ?? 1;
  }

  board(mote: TestbedMote): Board {
    return this.boards.get(mote) as Board;
  }

  /** The host's clock, at the boards' rate. */
  nowMs(): number {
    return performance.now() * this.speed;
  }

  /** In the boards' time. */
  async sleep(durationMs: number): Promise<void> {
    await sleep(durationMs / this.speed, undefined, { signal: this.options.signal });
  }

  /** The arguments travel as data. */
  call<Name extends keyof Instrument & string>(
    mote: TestbedMote,
    method: Name,
    ...args: Parameters<Instrument[Name]>
  ): Promise<ReturnType<Instrument[Name]>> {
    return this.board(mote).evaluate(`$ga.${method}.apply(0,JSON.parse(data))`, moteJson(args));
  }

  /** Takes the instruments off. A board that is out of reach does that by itself. */
  async close(): Promise<void> {
    await Promise.all([...this.boards.values()].map((board) => board.close()));
  }

  private firstFound(): BoardStatus | undefined {
    return [...this.boards.values()].find((board) => board.found)?.found;
  }

  private boardFor(mote: TestbedMote, program: string): Board {
    return new Board({ ...boardOptions(mote, whyUnfit), program })
      .on('lost', (error) => this.options.onWarning(about(mote, error)))
      .on('back', () => this.options.onWarning(`mote ${mote.name} is connected`));
  }
}
