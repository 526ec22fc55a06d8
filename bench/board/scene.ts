// One emulated board among virtual motes. It is seen only from outside: frames, the public API and the meter.
import type { Counters, NetworkSettings, Point } from '../../firmware/api';
import { motesWithRadio } from '../../host-tools/simulation/chips/kinds';
import type { MoteKind, MoteResources } from '../../host-tools/simulation/motes';
import { advertIn, frameSniffer } from '../../host-tools/simulation/nrf52/air';
import type { EmulatedBoard } from '../../host-tools/simulation/nrf52/board';
import type { Job } from '../../host-tools/simulation/nrf52/meter';
import { type Nrf52MoteOptions, nrf52Motes } from '../../host-tools/simulation/nrf52/motes';
import { Testbed } from '../../host-tools/simulation/testbed';

export const KEY = 'a key of sixteen';
const RANGE = 30;
/** The ids of the board, of its neighbours due west and due east, and of one that is neither. */
export const [BOARD, WEST, EAST, SIDE] = ['1', '2', '3', '4'];
/** Two hops east of the board. */
export const FAR_EAST: Point = { x: 57, y: 0 };
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export interface SceneOptions extends Nrf52MoteOptions {
  neighbours: number;
  settings?: NetworkSettings;
  isUnkeyed?: boolean;
  backbone?: boolean;
  seed?: number;
  beforeBoot?(testbed: Testbed): void;
  /** Told of every job as it ends. */
  onJob?(job: SceneJob): void;
}

export interface SceneJob extends Job {
  phase: string;
  /** The mote's counters that went up in it. */
  counted: string[];
}

/** The board is at 0,0, and its neighbours are spread evenly over its range. */
function places(neighbours: number): Point[] {
  const spread = Array.from({ length: neighbours - 2 }, (_, index) => {
    const [radius, angle] = [(RANGE - 2) * Math.sqrt((index + 1) / (neighbours - 2)), 1 + index * GOLDEN_ANGLE];
    return { x: Math.round(radius * Math.cos(angle)), y: Math.round(radius * Math.sin(angle)) };
  });
  return [{ x: 0, y: 0 }, { x: 1 - RANGE, y: 0 }, { x: RANGE - 1, y: 0 }, ...spread, FAR_EAST];
}

export class Scene {
  testbed!: Testbed;
  board!: EmulatedBoard;
  /** Names what is being done to the board, in the list of jobs. */
  phase = 'discovery';
  readonly jobs: SceneJob[] = [];
  /** Sees each packet on its way to the board, and says whether it arrives. */
  admits: (packet: string, from: string) => boolean = () => true;
  /** Sees each whole frame just before the board does. */
  onFrameHeard?: (frame: string) => void;
  /** While it is set, nobody hears the board. */
  isUnheard = false;

  /** The neighbours find each other first, which halves what has to be emulated. Then the board is switched on. */
  static async start(options: SceneOptions): Promise<Scene> {
    const scene = new Scene();
    const sites = places(options.neighbours).map((place, index) => ({ id: String(index + 1), ...place }));
    const virtual = motesWithRadio('virtual', 'ble', { family: 'nrf52', copies: options.radio?.copies });
    const emulated = scene.emulatedKind(options, virtual);
    scene.testbed = await Testbed.start({
      layout: { sites },
      range: RANGE,
      key: options.isUnkeyed ? undefined : KEY,
      backbone: options.backbone,
      seed: options.seed,
      settings: options.settings,
      kind: ({ id }) => (id === BOARD ? emulated : virtual),
    });
    const sniff = frameSniffer((frame) => scene.onFrameHeard?.(frame));
    scene.testbed.medium.intercept = (packet, from, to) => {
      if (from === 0 && scene.isUnheard) return Infinity;
      if (to !== 0) return 0;
      if (!scene.admits(packet, sites[from].id)) return Infinity;
      sniff(advertIn(packet)!);
      return 0;
    };
    await scene.testbed.kill(BOARD);
    await scene.testbed.discover();
    options.beforeBoot?.(scene.testbed);
    await scene.testbed.reboot(BOARD);
    return scene;
  }

  get resources(): MoteResources {
    return this.board.resources;
  }

  /** Reads an object on the board as it is now, at no cost to the board. */
  reader<Value>(expression: string): () => Value {
    const { board } = this;
    const variable = board.pool.referenceAt(board.inspect(`E.getAddressOf(${expression},0)`) as number);
    return () => board.pool.value(variable) as Value;
  }

  /** Lets time pass until `isDone`, which is asked every few milliseconds. Returns false if `limitMs` passes first. */
  async until(isDone: () => boolean, limitMs: number): Promise<boolean> {
    const { testbed } = this;
    for (const endMs = testbed.clock.now() + limitMs; !isDone() && testbed.clock.now() < endMs;)
      await testbed.advance(2);
    return isDone();
  }

  private emulatedKind(options: SceneOptions, virtual: MoteKind): MoteKind {
    const kind = nrf52Motes({ ...options, onBoard: (board) => (this.board = board) });
    return {
      ...kind,
      start: async (context) => {
        if (context.settings.boot === 1) return virtual.start(context);
        const running = await kind.start(context);
        this.listJobs(options);
        return running;
      },
    };
  }

  private listJobs({ onJob }: SceneOptions): void {
    const readCounters = this.reader<Counters>('geocast.mote.counters');
    let before: Record<string, number> = {};
    this.board.meter.onJob = (measured) => {
      const counters = Object.entries(readCounters());
      const counted = counters.filter(([name, count]) => count !== before[name]).map(([name]) => name);
      before = Object.fromEntries(counters);
      const job = { ...measured, phase: this.phase, counted };
      this.jobs.push(job);
      onJob?.(job);
    };
  }
}
