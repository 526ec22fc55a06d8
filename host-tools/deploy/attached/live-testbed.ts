import { setTimeout as sleep } from 'node:timers/promises';
import type { AnyRegion, NetworkSettings, Point, SendOptions, SendResult, TreeStatus } from '../../../firmware/api';
import { FRAME_VERSION } from '../../../firmware/link/frame';
import { Board } from '../console/board';
import { moteProgram } from '../../image/mote-program';
import type { BoardStatus } from '../../formats/console/status';
import { InputError } from '../../errors';
import type { Layout } from '../../formats/layout/types';
import { findMote } from '../ports/locate';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { isBeacon, readLinkFrame } from '../../simulation/frames';
import { checkedSend } from '../../formats/network';
import { applicationError } from '../../image/application-error';
import type { Image } from '../../image/build';
import { imageMaker } from '../flash/job';
import { Roster } from '../../formats/layout/roster';
import { payloadToText } from '../../formats/text';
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

/** By name, of the motes that answered. */
export type Statuses = Map<string, BoardStatus>;

const NEIGHBOUR_POLL_MS = 3000;
const SURROUNDINGS =
  '[geocast.faults].concat((m=>m?[m.neighbours().filter(n=>n.linked).map(n=>[n.id,n.planar]),m.position(),' +
  'm.tree&&m.tree()]:[])(geocast.mote))';
type Surroundings = [
  faults: BoardStatus['faults'],
  links?: [id: number, planar: boolean][],
  position?: Point | null,
  tree?: TreeStatus | null,
];

/** An application's own object may hold more than the region. */
function plainRegion(given: AnyRegion): AnyRegion {
  if ('corners' in given) return { corners: given.corners.map(({ x, y }) => ({ x, y })) };
  if ('radius' in given) return { x: given.x, y: given.y, radius: given.radius };
  return { x1: given.x1, y1: given.y1, x2: given.x2, y2: given.y2 };
}

/** For the lines of the application's errors. One that no longer builds leaves them without. */
async function applicationImages(file: TestbedFile): Promise<Image[]> {
  const built = await Promise.allSettled(file.app ? attachedMotes(file).map(imageMaker(file)) : []);
  return built.flatMap((each) => (each.status === 'fulfilled' ? each.value : []));
}

/** The attached motes of a deployed testbed, on their own radios. Motes go by the file's names. */
export class LiveTestbed {
  /** Each mote where it says it is, or else where the file puts it. One with neither is left out. */
  readonly layout: Layout;
  readonly roster: Roster;
  /** How many times faster than the host's the motes' time runs: 1, but for a rehearsal. */
  readonly speed: number;
  private readonly startMs = performance.now();
  private readonly timers: NodeJS.Timeout[] = [];

  /** Connects to every attached mote, and fails only if none answers. The others are tried until `close`. */
  static async open(file: TestbedFile): Promise<LiveTestbed> {
    const boards = new Map(attachedMotes(file).map((mote) => [mote, new Board(boardOptions(mote))]));
    const images = await applicationImages(file);
    await moteProgram('firmware/espruino/agent');
    await Promise.allSettled([...boards.values()].map((board) => board.attach()));
    try {
      if ([...boards.values()].some((board) => board.isConnected)) return new LiveTestbed(file, boards, images);
      throw new Error([...boards].map(([mote, board]) => about(mote, board.problem)).join('\n'));
    } catch (error) {
      await Promise.all([...boards.values()].map((board) => board.close()));
      throw error;
    }
  }

  private constructor(
    readonly file: TestbedFile,
    readonly boards: ReadonlyMap<TestbedMote, Board>,
    private readonly images: Image[],
  ) {
    this.speed = [...boards.values()].find(({ found }) => found)?.found?.speed ?? 1;
    const placed = file.motes.flatMap((mote) => {
      const position = boards.get(mote)?.found?.position ?? mote.position;
      const height = mote.z === undefined ? {} : { z: mote.z };
      return position ? [{ site: { id: mote.name, x: position.x, y: position.y, ...height }, number: mote.id }] : [];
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

  /** Starts the events, with the links and the place in the tree of each mote that is connected. Call it once. */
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
        await this.followSurroundings(mote, board, tracer);
      }),
    );
  }

  /** Resolves as soon as the source has taken or refused the geocast. `text` travels as UTF-8. */
  async send(from: string, region: AnyRegion, text: string, options: SendOptions = {}): Promise<SendResult> {
    this.roster.idsIn(region);
    const checked = checkedSend(region, text, options, this.settings);
    return this.boardOf(from).call('send', region, checked.payload, checked.options);
  }

  status(id: string): Promise<BoardStatus> {
    return this.boardOf(id).status();
  }

  /** The mote's own time. */
  async clockMs(id: string): Promise<number> {
    return 1000 * (await this.boardOf(id).evaluate<number>('getTime()'));
  }

  async statuses(): Promise<Statuses> {
    const statuses: Statuses = new Map();
    await Promise.allSettled(
      [...this.boards].map(async ([{ name }, board]) => statuses.set(name, await board.status())),
    );
    return statuses;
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
    board.on('mote', ([eventName, event], queue) => {
      const { sources } = this.images.find(({ version }) => version === board.found?.image.version) ?? {};
      tracer.event(name, eventName, eventName === 'error' ? applicationError(event, sources) : event, queue);
    });
    board.on('print', (text) => tracer.record(name, { type: 'print', text: payloadToText(text) }));
    board.on('frame', (frame) => {
      // A frame of another version has another layout.
      if (isBeacon(frame) || board.found?.frameVersion !== FRAME_VERSION) return;
      tracer.frame(name, frame.length, readLinkFrame(frame));
    });
    board.on('send', ({ serial }, given, payload, options) => {
      const { algorithm = board.found?.tree ? 'tree' : 'sf+spg+g', flood = 'all', returnAddress, receipt } = options;
      const region = plainRegion(given);
      tracer.record(name, {
        type: 'send',
        geocast: `${name}#${serial}`,
        region,
        text: payloadToText(payload),
        algorithm,
        flood,
        ...(returnAddress && { returnAddress: true }),
        ...(receipt && { receipt: true }),
        inRegion: this.idsIn(region),
      });
    });
  }

  /** A mote that was flashed with other settings may take a region that the file's settings refuse. */
  private idsIn(region: AnyRegion): string[] {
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

  private async followSurroundings({ name }: TestbedMote, board: Board, tracer: Tracer): Promise<void> {
    let place: Point | undefined = this.layout.sites.find(({ id }) => id === name);
    let isAsking = false;
    const ask = async (): Promise<void> => {
      if (isAsking) return;
      isAsking = true;
      const answer = await board.evaluate<Surroundings>(SURROUNDINGS).catch(() => undefined);
      isAsking = false;
      if (!board.isConnected) tracer.faults(name, [`its console does not answer: ${board.problem?.message}`], true);
      if (!answer) return;
      const [faults, links, position, tree] = answer;
      tracer.faults(name, faultsOf({ ...(board.found as BoardStatus), faults }));
      if (!links) return;
      // A mote that had no position at the start is not on the trace's map.
      if (place && position && (position.x !== place.x || position.y !== place.y)) {
        tracer.record(name, { type: 'move', ...(place = position) });
      }
      const neighbours = links.map(([id, planar]) => ({ id, planar, linked: true, x: 0, y: 0 }));
      tracer.status(name, { neighbours, tree: tree ?? undefined });
    };
    this.timers.push(setInterval(ask, NEIGHBOUR_POLL_MS));
    await ask();
  }
}
