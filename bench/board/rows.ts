// The benchmarks on an emulated board, all with a network key.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bleCopies, findBoard } from '../../boards';
import { MIN_NEIGHBOURS } from '../../firmware/limits';
import { messageOf } from '../../host-tools/errors';
import { buildImage } from '../../host-tools/image/build';
import { BUSY_NETWORK, runTroubledNetwork } from './network';
import { timeToFix } from './fix';
import { faceStep, floodingHops, greedyHop, HOP_PAYLOAD } from './hop';
import { printJob, printJobKinds } from './job-list';
import { Scene, type SceneJob, type SceneOptions } from './scene';
import { burst, fillQueue, rebootAndMoveNeighbour, route } from './strain';

export interface BoardBenchOptions {
  board?: string;
  neighbours?: number;
  copies?: number;
  foreignAdverts?: number;
  seed?: number;
  tree?: boolean;
  polygons?: boolean;
  /** Lists every job, or each kind of job. */
  jobs?: boolean;
  kinds?: boolean;
}

const BURST_MS = 20_000;
const GPS_RUN_MS = 30_000;

const row = (name: string, value: string): void => console.log(`${name.padEnd(50)} ${value}`);
const milliseconds = (value: number): string => `${value.toFixed(0)} ms`;
const flags = ({ resources }: Scene): string => resources.errorFlags.join(', ') || 'no error flag';

function sceneOptions(given: BoardBenchOptions, usualNeighbours: number, usualBoard = 'puckjs'): SceneOptions {
  const { board = usualBoard, neighbours = usualNeighbours, copies, foreignAdverts, seed, tree, polygons } = given;
  return {
    board,
    neighbours,
    seed,
    radio: { copies: copies ?? bleCopies([findBoard(board)]) },
    foreignAdvertsPerSecond: foreignAdverts,
    settings: {
      ...(given.neighbours && { maxNeighbours: Math.max(MIN_NEIGHBOURS, neighbours) }),
      ...(tree && { tree: { root: 2 } }),
      ...(polygons && { polygons }),
    },
    onJob: given.jobs ? printJob : undefined,
  };
}

/** A board that fails is a result too. */
async function onScene(
  given: BoardBenchOptions,
  options: SceneOptions,
  body: (scene: Scene) => Promise<void>,
): Promise<void> {
  const scene = await Scene.start(options);
  try {
    await scene.testbed.discover();
    await body(scene);
  } catch (error) {
    row(`${options.board}, ${options.neighbours} neighbours, ${scene.phase}`, `FAILED: ${messageOf(error)}`);
    process.exitCode = 1;
  } finally {
    if (given.kinds) printJobKinds(scene.jobs);
    await scene.testbed.close();
  }
}

function printPeaks(scene: Scene, { board, neighbours }: SceneOptions): void {
  const { peakStackBytes, longestJobMs } = scene.resources;
  const where = (isIt: (job: SceneJob) => boolean): string => {
    const job = scene.jobs.find(isIt);
    return job ? [`${job.phase}:`, job.cause, ...job.counted].join(' ') : 'boot';
  };
  const stack = `${peakStackBytes} B of ${scene.board.meter.totalStackBytes}`;
  row(`Peak stack, ${board}`, `${stack} (${where((job) => job.stackBytes === peakStackBytes)})`);
  const longest = where((job) => job.durationMs === longestJobMs);
  row(`Longest job, ${neighbours} neighbours`, `${milliseconds(longestJobMs)} (${longest}), ${flags(scene)}`);
}

export const BOARD_BENCHMARKS: Record<string, (given: BoardBenchOptions) => Promise<void>> = {
  async size({ tree, polygons }) {
    for (const key of [false, true]) {
      const { bytes } = await buildImage({ board: 'puckjs', gps: true, key, tree, polygons });
      row(`The Puck.js image with GPS${key ? ' and a key' : ''}`, `${bytes} bytes`);
    }
  },

  /** The figures of host-tools/image/fit.ts. */
  async parts({ board }) {
    const atBoot = async (options: Partial<SceneOptions>): Promise<number> => {
      const scene = await Scene.start({ board, neighbours: 3, isUnkeyed: true, ...options });
      const variables = scene.board.meter.liveVariables();
      await scene.testbed.close();
      return variables;
    };
    const core = await atBoot({});
    row('Variables at boot, with room for 16 neighbours', `${core}`);
    const parts: Record<string, Partial<SceneOptions>> = {
      'room for 16 more': { settings: { maxNeighbours: 32 } },
      'a key': { isUnkeyed: false },
      GPS: { nmea: '\n', settings: { origin: { lat: 0, lon: 0 } } },
      'the backbone': { backbone: true },
      polygons: { settings: { polygons: true } },
      'the tree': { settings: { tree: { root: 2 } } },
    };
    for (const [name, options] of Object.entries(parts))
      row(`... more with ${name}`, `${(await atBoot(options)) - core}`);
  },

  async memory(given) {
    const options = sceneOptions(given, 16);
    await onScene(given, options, async (scene) => {
      const { meter, pool } = scene.board;
      const left = (): string => `${pool.size - meter.peakVariables} of ${pool.size}, ${flags(scene)}`;
      row(`Variables in use at rest, ${options.neighbours} neighbours`, `${meter.liveVariables()}`);
      await route(scene);
      await rebootAndMoveNeighbour(scene);
      printPeaks(scene, options);
      row(`Variables left with a full queue, of ${await fillQueue(scene)}`, left());
      await burst(scene, BURST_MS);
      row('... and while all neighbours send at once', left());
      printPeaks(scene, options);
    });
  },

  async stack(given) {
    const options = sceneOptions(given, 8, 'mdbt42q');
    await onScene(given, options, async (scene) => {
      await route(scene);
      await rebootAndMoveNeighbour(scene);
      printPeaks(scene, options);
    });
  },

  async hop(given) {
    const options = sceneOptions(given, 8);
    await onScene(given, options, async (scene) => {
      const payloads = [HOP_PAYLOAD.slice(0, 8), HOP_PAYLOAD];
      const hops = [];
      for (const payload of payloads) hops.push(await greedyHop(scene, payload));
      const floodingMs = await floodingHops(
        options,
        hops.map(({ recordings }) => recordings),
      );
      hops.forEach(({ ms, recordings }, index) => {
        const name = `One ${given.tree ? 'tree' : 'greedy'} hop, ${options.neighbours} neighbours, ${payloads[index].length} bytes`;
        const flooding = `${(ms / floodingMs[index]).toFixed(2)} times a flooding relay's ${milliseconds(floodingMs[index])}`;
        row(name, `${milliseconds(ms)} (${recordings[0].length} adverts in), ${flooding}`);
      });
      row(`A face step, ${options.neighbours} neighbours`, milliseconds(await faceStep(scene)));
    });
  },

  async network(given) {
    const { board, radio, seed, settings } = sceneOptions(given, 0);
    const foreignAdvertsPerSecond = given.foreignAdverts ?? BUSY_NETWORK.foreignAdvertsPerSecond;
    const onProgress = given.jobs ? console.log : undefined;
    const result = await runTroubledNetwork({
      ...BUSY_NETWORK,
      board,
      radio,
      seed,
      settings,
      foreignAdvertsPerSecond,
      onProgress,
    });
    const { accepted, expected, missed, duplicates, durationMs, resources } = result;
    const most = (name: 'peakVariables' | 'peakStackBytes' | 'longestJobMs'): number =>
      Math.max(...resources.map((each) => each[name]));
    const raised = [...new Set(resources.flatMap(({ errorFlags }) => errorFlags))];
    row(
      `${resources.length} boards: a reboot, a full queue, foreign adverts`,
      `${accepted} accepted, ${expected - missed.length} of ${expected} delivered in ${(durationMs / 1000).toFixed(0)} s, ` +
        `${duplicates} duplicates, ${raised.join(', ') || 'no error flag'}`,
    );
    row(
      '... the most on any board',
      `${most('peakVariables')} variables, ${most('peakStackBytes')} B of stack, a job of ${milliseconds(most('longestJobMs'))}`,
    );
    if (missed.length > 0 || duplicates > 0 || raised.some((flag) => flag !== 'LOW_MEMORY')) process.exitCode = 1;
  },

  async gps(given) {
    const name = 'Time to a fix from neo-m8n.log, while routing';
    const log = join(process.env.GEOCAST_DATA ?? '', 'nmea', 'neo-m8n.log');
    if (!existsSync(log)) return row(name, 'skipped: set GEOCAST_DATA to the folder of the public data sets');
    const { fixMs, scene } = await timeToFix(sceneOptions(given, 8), readFileSync(log, 'latin1'));
    await scene.testbed.advance(GPS_RUN_MS);
    const load = `load ${(100 * scene.resources.load).toFixed(0)} %, ${scene.resources.peakStackBytes} B of stack`;
    row(name, `${fixMs === undefined ? 'none' : milliseconds(fixMs)} (${load}), ${flags(scene)}`);
    if (given.kinds) printJobKinds(scene.jobs);
    await scene.testbed.close();
  },
};
