// What one hop costs the processor. While it is timed, the board hears nothing else.
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { isBeacon, readLinkFrame } from '../../host-tools/simulation/frames';
import { BOARD, FAR_EAST, Scene, type SceneJob, type SceneOptions, WEST } from './scene';

export const HOP_PAYLOAD = 'sixteen bytes...';
const TARGET = { ...FAR_EAST, radius: 1 };
const SAMPLES = 3;
const MAX_ATTEMPTS = 25;
const HOP_LIMIT_MS = 10_000;

/** The adverts of one frame, each with the time since the first. */
export type Recording = { afterMs: number; packet: string }[];

export function median(values: number[]): number {
  if (values.length === 0) throw new Error('no sample could be taken');
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

const counts = (jobs: SceneJob[], name: string): boolean => jobs.some(({ counted }) => counted.includes(name));

/** From now until the board has sent a frame to its last copy, and is asleep again. */
async function busyUntilForwarded(scene: Scene): Promise<number | undefined> {
  const { chip } = scene.board;
  const startMs = chip.busyMs;
  const isAdvertising = (): boolean => chip.softDevice.state.isAdvertising;
  const hasSent =
    (await scene.until(isAdvertising, HOP_LIMIT_MS)) &&
    (await scene.until(() => chip.isAsleep && !isAdvertising(), HOP_LIMIT_MS));
  return hasSent ? chip.busyMs - startMs : undefined;
}

async function drain(scene: Scene): Promise<void> {
  scene.admits = () => true;
  scene.onFrameHeard = undefined;
  await scene.testbed.settle({ waitForParked: false });
}

/** From the first advert in to the last advert out. A hop during which a beacon came or went is not counted. */
export async function greedyHop(scene: Scene, payload: string): Promise<{ ms: number; recordings: Recording[] }> {
  const { testbed } = scene;
  const samples: number[] = [];
  const recordings: Recording[] = [];
  const algorithm = testbed.settings.tree ? 'tree' : 'sf+spg+g';
  for (let attempt = 0; samples.length < SAMPLES && attempt < MAX_ATTEMPTS; attempt++) {
    const heard: { atMs: number; packet: string }[] = [];
    const frames: string[] = [];
    scene.phase = 'greedy';
    scene.admits = (packet, from) => from === WEST && heard.push({ atMs: testbed.clock.now(), packet }) > 0;
    scene.onFrameHeard = (frame) => frames.push(frame);
    const firstJob = scene.jobs.length;
    await testbed.send(WEST, TARGET, payload, { algorithm });
    const ms = await busyUntilForwarded(scene);
    const jobs = scene.jobs.slice(firstJob);
    if (ms && frames.length === 1 && counts(jobs, 'stepped') && counts(jobs, 'frames') && !counts(jobs, 'beacons')) {
      samples.push(ms);
      recordings.push(heard.map(({ atMs, packet }) => ({ afterMs: atMs - heard[0].atMs, packet })));
    }
    scene.phase = 'after';
    await drain(scene);
  }
  return { ms: median(samples), recordings };
}

/** From the advert that completes a frame with an L or an R for the board, until it sleeps or builds its own frame. */
export async function faceStep(scene: Scene): Promise<number> {
  const { testbed, board } = scene;
  const samples: number[] = [];
  for (let attempt = 0; samples.length < SAMPLES && attempt < MAX_ATTEMPTS; attempt++) {
    let firstJob: number | undefined;
    scene.admits = () => firstJob === undefined;
    scene.onFrameHeard = (frame) => {
      const messages = isBeacon(frame) ? [] : readLinkFrame(frame).messages;
      if (!board.chip.isAsleep || !messages.some(({ peer, kind }) => peer === +BOARD && /^[LR]$/.test(kind))) return;
      firstJob = scene.jobs.length;
      scene.phase = 'face';
    };
    await testbed.send(WEST, TARGET, HOP_PAYLOAD, { algorithm: 'spg' });
    if (await scene.until(() => firstJob !== undefined, HOP_LIMIT_MS)) {
      await testbed.advance(2);
      await scene.until(() => board.chip.isAsleep, HOP_LIMIT_MS);
      const jobs = scene.jobs.slice(firstJob);
      const sending = jobs.findIndex((job) => counts([job], 'frames') || counts([job], 'beacons'));
      const step = sending < 0 ? jobs : jobs.slice(0, sending);
      if (counts(step, 'stepped')) samples.push(step.reduce((sum, job) => sum + job.durationMs, 0));
    }
    scene.phase = 'after';
    await drain(scene);
  }
  return median(samples);
}

/** The flooding relay, on the very adverts of the greedy hops: a time for each set of recordings. */
export async function floodingHops(options: SceneOptions, sets: Recording[][]): Promise<number[]> {
  const scene = await Scene.start({ ...options, app: join(PACKAGE_ROOT, 'bench', 'board', 'flooding-relay.ts') });
  const { testbed } = scene;
  try {
    scene.phase = 'flooding';
    scene.isUnheard = true;
    scene.admits = () => false;
    const medians: number[] = [];
    for (const recordings of sets) {
      const samples: number[] = [];
      for (const recording of recordings) {
        await testbed.advance(HOP_LIMIT_MS);
        for (const { afterMs, packet } of recording)
          testbed.clock.after(afterMs, () => testbed.medium.inject(0, packet));
        const ms = await busyUntilForwarded(scene);
        if (ms) samples.push(ms);
      }
      medians.push(median(samples));
    }
    return medians;
  } finally {
    await testbed.close();
  }
}
