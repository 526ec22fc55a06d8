import { setTimeout as sleep } from 'node:timers/promises';
import type { NetworkSettings, Region, SendOptions, SendResult } from '../../../firmware/api';
import { Board } from '../console/board';
import { moteProgram } from '../../image/mote-program';
import type { BoardStatus } from '../../formats/console/status';
import { InputError } from '../../errors';
import type { Layout } from '../../formats/layout/types';
import { findMote } from '../ports/locate';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { isBeacon, readLinkFrame } from '../../simulation/frames';
import type { Traffic } from '../../simulation/report';
import { Roster } from '../../formats/layout/roster';
import { checkedPayload, payloadToText } from '../../formats/text';
import { Tracer } from '../../simulation/tracer';
import type { TraceEvent } from '../../formats/trace/events';
import { about, attachedMotes, boardOptions, namesOf } from './boards';
import { faultsOf } from './status';

export interface LiveOptions {
  /** Called from `watch` on. */
  onTrace(event: TraceEvent): void;
  /** Hears of motes that go away and come back, and of faults on them. */
  onWarning?(text: string): void;
  /** Whether `decision` events are wanted; default true. On a slow console they hold a mote up. */
  decisions?: boolean;
}

const NEIGHBOUR_POLL_MS = 3000;
const LINKS = '(m=>m?m.neighbours().filter(n=>n.linked).map(n=>[n.id,n.planar]):[])(geocast.mote)';

/** The attached motes of a deployed testbed, on their own radios. Motes go by the file's names. */
export class LiveTestbed {
  /** Each mote where it says it is, or else where the file puts it. One with neither is left out. */
  readonly layout: Layout;
  /** What the attached motes have sent since `watch`. */
  readonly beacons: Traffic = { frames: 0, bytes: 0 };
  readonly roster: Roster;
  /** How many times faster than the host's the motes' time runs: 1, but for a rehearsal. */
  readonly speed: number;
  private readonly startMs = performance.now();
  private readonly timers: NodeJS.Timeout[] = [];

  /** Connects to every attached mote, and fails only if none answers. The others are tried until `close`. */
  static async open(file: TestbedFile): Promise<LiveTestbed> {
    const boards = new Map(attachedMotes(file).map((mote) => [mote, new Board(boardOptions(mote))]));
    await moteProgram('firmware/espruino/agent');
    await Promise.allSettled([...boards.values()].map((board) => board.attach()));
    try {
      if ([...boards.values()].some((board) => board.isConnected)) return new LiveTestbed(file, boards);
      throw new Error([...boards].map(([mote, board]) => about(mote, board.problem)).join('\n'));
    } catch (error) {
      await Promise.all([...boards.values()].map((board) => board.close()));
      throw error;
    }
  }

  private constructor(
    readonly file: TestbedFile,
    readonly boards: ReadonlyMap<TestbedMote, Board>,
  ) {
    this.speed = [...boards.values()].find(({ found }) => found)?.found?.speed ?? 1;
    const placed = file.motes.flatMap((mote) => {
      const position = boards.get(mote)?.found?.position ?? mote.position;
      return position ? [{ site: { id: mote.name, x: position.x, y: position.y }, number: mote.id }] : [];
    });
    const { origin } = file.settings;
    this.layout = { sites: placed.map(({ site }) => site), ...(origin && { origin }) };
    const numbers = placed.map(({ number }) => number);
    this.roster = new Roster(this.layout.sites, file.settings, numbers);
  }

  get settings(): NetworkSettings {
    return this.file.settings;
  }

  /** Milliseconds of the motes' time since it was opened: the time of its events. */
  now(): number {
    return (performance.now() - this.startMs) * this.speed;
  }

  /** Waits for this much of the motes' time, or until the signal fires. */
  async sleep(durationMs: number, signal?: AbortSignal): Promise<void> {
    await sleep(durationMs / this.speed, undefined, { signal }).catch(() => undefined);
  }

  /** Starts the events, with a `neighbours` event for each mote that is connected. Call it once. */
  async watch({ onTrace, onWarning = () => undefined, decisions = true }: LiveOptions): Promise<void> {
    const idOf = namesOf(this.file);
    const tracer = new Tracer(
      {
        idOf,
        idAt: (point) => this.roster.idAt(point),
        geocastName: ({ source, serial }) => `${idOf(source)}#${serial}`,
      },
      () => this.now(),
      onTrace,
    );
    await Promise.all(
      [...this.boards].map(async ([mote, board]) => {
        this.relayEvents(mote, board, tracer);
        this.relayTrouble(mote, board, tracer, onWarning);
        await board.trace(decisions).catch(() => undefined);
        await this.followLinks(mote, board, tracer);
      }),
    );
  }

  /** Resolves as soon as the source has taken or refused the geocast. `text` travels as UTF-8. */
  async send(from: string, region: Region, text: string, options: SendOptions = {}): Promise<SendResult> {
    this.roster.idsIn(region);
    const payload = checkedPayload(text, this.settings);
    const { algorithm, flood } = options;
    return this.boardOf(from).call('send', region, payload, { algorithm, flood });
  }

  status(id: string): Promise<BoardStatus> {
    return this.boardOf(id).status();
  }

  async close(): Promise<void> {
    this.timers.forEach(clearInterval);
    await Promise.all([...this.boards.values()].map((board) => board.close()));
  }

  private boardOf(id: string): Board {
    const mote = findMote(this.file, id);
    const board = this.boards.get(mote);
    if (!board) throw new InputError(`mote ${mote.name} is not attached: it has no "port" in ${this.file.path}`);
    if (!board.isConnected) throw new Error(about(mote, board.problem));
    return board;
  }

  private relayEvents({ name }: TestbedMote, board: Board, tracer: Tracer): void {
    board.on('mote', ([eventName, event], queue) => tracer.event(name, eventName, event, queue));
    board.on('print', (text) => tracer.record(name, { type: 'print', text: payloadToText(text) }));
    board.on('frame', (frame) => {
      if (!isBeacon(frame)) return tracer.frame(name, frame.length, readLinkFrame(frame));
      this.beacons.frames++;
      this.beacons.bytes += frame.length;
    });
    board.on('send', ({ serial }, given, payload, options) => {
      const [algorithm, flood] = [options.algorithm ?? 'sf+spg+g', options.flood ?? 'all'] as const;
      if ('corners' in given) return;
      // An application's own object may hold more than the region.
      const region =
        'radius' in given
          ? { x: given.x, y: given.y, radius: given.radius }
          : { x1: given.x1, y1: given.y1, x2: given.x2, y2: given.y2 };
      const geocast = `${name}#${serial}`;
      const text = payloadToText(payload);
      tracer.record(name, { type: 'send', geocast, region, text, algorithm, flood, inRegion: this.idsIn(region) });
    });
  }

  /** A mote that was flashed with other settings may take a region that the file's settings refuse. */
  private idsIn(region: Region): string[] {
    try {
      return this.roster.idsIn(region);
    } catch {
      return [];
    }
  }

  private relayTrouble(mote: TestbedMote, board: Board, tracer: Tracer, warn: (text: string) => void): void {
    let boot = board.found?.settings?.boot;
    const warnOfFaults = (): void => faultsOf(board.found as BoardStatus).forEach((fault) => warn(about(mote, fault)));
    if (board.isConnected) warnOfFaults();
    else warn(about(mote, board.problem));
    board.on('warning', warn).on('lost', (error) => warn(about(mote, error)));
    board.on('back', () => {
      const bootBefore = boot;
      boot = board.found?.settings?.boot;
      warn(`mote ${mote.name} is connected`);
      warnOfFaults();
      if (boot === bootBefore || bootBefore === undefined) return;
      for (const on of [false, true]) tracer.record(mote.name, { type: 'power', on });
    });
  }

  private async followLinks({ name }: TestbedMote, board: Board, tracer: Tracer): Promise<void> {
    let last = '';
    let isAsking = false;
    const ask = async (): Promise<void> => {
      if (isAsking) return;
      isAsking = true;
      const links = await board.evaluate<[id: number, planar: boolean][]>(LINKS).catch(() => undefined);
      isAsking = false;
      if (!links || JSON.stringify(links) === last) return;
      last = JSON.stringify(links);
      tracer.neighbours(
        name,
        links.map(([id, planar]) => ({ id, planar, linked: true, x: 0, y: 0 })),
      );
    };
    this.timers.push(setInterval(ask, NEIGHBOUR_POLL_MS));
    await ask();
  }
}
