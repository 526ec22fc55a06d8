import { randomBytes } from 'node:crypto';
import { Board } from '../console/board';
import { moteProgram } from '../../image/mote-program';
import { about, attachedMotes, boardOptions, wrongFrameVersion } from '../attached/boards';
import { imageMaker } from '../flash/job';
import type { Image } from '../../image/build';
import { InputError } from '../../errors';
import { readTestbedFile } from '../../formats/testbed-file/read';
import type { TestbedFile } from '../../formats/testbed-file/types';
import type { MoteContext, MoteKind } from '../../simulation/motes';
import type { TestbedOptions } from '../../simulation/options';
import { Testbed } from '../../simulation/testbed';
import { virtualMotes } from '../../simulation/virtual-mote';
import { boardMote, frameMsAt } from './board-mote';

export interface BenchOptions {
  /** The mock radio's frame time. Default: what the slowest console can carry. */
  frameMs?: number;
  /** How long the boards wait for a host that has died before they go back to their own radio. Default 20 s. */
  leaseMs?: number;
  /** Hears of boards that go away and come back. */
  onWarning?(text: string): void;
}

export interface BenchNetwork extends TestbedOptions {
  /** The motes of the layout that the boards play, in the order of `HilBench.boards`. `kind` is for the others. */
  boards: readonly string[];
}

const TEST_KEY_BYTES = 32;

/** The attached boards of a testbed file, ready to play motes on the mock radio. `close` gives them back. */
export class HilBench {
  /** The testbed file's names for the attached boards. */
  readonly boards: string[];
  /** Every network on the bench has this frame time. */
  readonly frameMs: number;
  private readonly kinds: MoteKind[];
  private running?: { testbed: Promise<Testbed>; contexts: MoteContext[] };
  private closed?: Promise<void>;

  /** Fails, and names each cause, unless every attached board answers. */
  static async open(testbed: string | TestbedFile, options: BenchOptions = {}): Promise<HilBench> {
    const file = typeof testbed === 'string' ? readTestbedFile(testbed) : testbed;
    const motes = attachedMotes(file);
    const boards = motes.map(
      (mote) => new Board({ ...boardOptions(mote, wrongFrameVersion), leaseMs: options.leaseMs }),
    );
    await moteProgram('firmware/espruino/agent');
    // Only for the source lines of errors, so an application that no longer builds does not stop the test.
    const imageOf = imageMaker(file);
    const images = file.app ? await Promise.all(motes.map((mote) => imageOf(mote).catch(() => undefined))) : [];
    const tries = await Promise.allSettled(boards.map((board) => board.attach()));
    const problems = tries.flatMap((each, index) =>
      each.status === 'rejected' ? about(motes[index], each.reason) : [],
    );
    if (problems.length === 0) return new HilBench(file, boards, images, options);
    await Promise.all(boards.map((board) => board.close()));
    throw new Error(problems.join('\n'));
  }

  private constructor(
    readonly file: TestbedFile,
    private readonly attached: Board[],
    images: (Image | undefined)[],
    { frameMs, onWarning = () => undefined }: BenchOptions,
  ) {
    this.boards = attachedMotes(file).map(({ name }) => name);
    this.frameMs = frameMs ?? Math.max(...attached.map((board) => frameMsAt(board.baudRate)));
    this.kinds = attached.map((board, index) => boardMote(board, this.frameMs, images[index]));
    for (const board of attached) {
      board.on('warning', onWarning).on('lost', (error) => onWarning(error.message));
      board.on('back', () => onWarning(`${board.name} is back, and rejoins as after a reboot`));
    }
  }

  /**
   * Starts a network in real time, in place of the one before. It has the testbed file's limits, backbone,
   * tree and polygons and, if that has a key, a key of its own.
   */
  async start({ boards, kind = virtualMotes(), ...options }: BenchNetwork): Promise<Testbed> {
    this.checkCast(boards, options);
    await this.stop();
    if (this.closed) throw new Error('the bench is closed');
    const { lifetimeFrames, slowBeaconFrames, maxNeighbours, maxQueue, origin, polygons, tree } = this.file.settings;
    const limits = {
      lifetimeFrames,
      slowBeaconFrames,
      maxNeighbours,
      maxQueue,
      polygons,
      origin: options.layout.origin ?? origin,
    };
    const { motes } = this.file;
    const { sites } = options.layout;
    const isOwnLayout = sites.length === motes.length && sites.every(({ id }, index) => id === motes[index].name);
    const root = motes.find(({ id }) => id === tree?.root);
    const contexts: MoteContext[] = [];
    const kept = this.kinds.map((board): MoteKind => {
      return { ...board, start: (context) => board.start(contexts[contexts.push(context) - 1]) };
    });
    const testbed = Testbed.start({
      backbone: this.file.backbone,
      tree: tree && (root && isOwnLayout ? { root: root.name } : true),
      key: this.file.keyFile && randomBytes(TEST_KEY_BYTES).toString('latin1'),
      ...options,
      settings: {
        ...Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined)),
        ...options.settings,
      },
      kind: (site) => kept[boards.indexOf(site.id)] ?? (typeof kind === 'function' ? kind(site) : kind),
    });
    this.running = { testbed, contexts };
    return testbed;
  }

  /** Puts every board back on its own radio, and frees the ports. Throws if a board did not confirm it. */
  close(): Promise<void> {
    return (this.closed ??= this.release());
  }

  private checkCast(boards: readonly string[], { layout }: TestbedOptions): void {
    if (boards.length === 0 || boards.length > this.boards.length) {
      throw new InputError(`"boards" must name 1 to ${this.boards.length} motes, not ${boards.length}`);
    }
    boards.forEach((id, index) => {
      if (!layout.sites.some((site) => site.id === id))
        throw new InputError(`"boards": the layout has no mote "${id}"`);
      if (boards.indexOf(id) !== index) throw new InputError(`"boards" names mote "${id}" twice`);
    });
  }

  private async stop(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    // Ends whatever still waits on that network.
    running?.contexts[0]?.onFailure(new Error('the network was stopped'));
    await running?.testbed.then((testbed) => testbed.close()).catch(() => undefined);
  }

  private async release(): Promise<void> {
    const stopped = this.stop();
    const confirmed = await Promise.all(this.attached.map((board) => board.close()));
    await stopped;
    const silent = this.attached.filter((_, index) => !confirmed[index]).map((board) => board.name);
    if (silent.length === 0) return;
    throw new Error(
      `${silent.join(', ')} did not confirm the end of the test; a board goes back to its radio by itself`,
    );
  }
}
