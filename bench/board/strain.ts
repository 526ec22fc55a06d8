// What takes the most stack, time and memory.
import { DEFAULT_NEIGHBOURS, maxPayloadBytes } from '../../firmware/limits';
import { BOARD, FAR_EAST, type Scene, SIDE, WEST } from './scene';

export const EVERYWHERE = { x: 0, y: 0, radius: 1000 };
const POLL_MS = 5000;
const RELINK_LIMIT_MS = 300_000;
const SEND_EVERY_MS = 400;
const MAX_SENDS = 500;
const ROUTE_MS = 5000;

const longestPayload = ({ testbed }: Scene): string =>
  'x'.repeat(maxPayloadBytes(testbed.settings.maxNeighbours ?? DEFAULT_NEIGHBOURS));

/** A face walk and a flood from the board, and the same through it. */
export async function route(scene: Scene): Promise<void> {
  scene.phase = 'routing';
  for (const from of [BOARD, WEST]) {
    await scene.testbed.send(from, { ...FAR_EAST, radius: 1 }, longestPayload(scene), { algorithm: 'spg' });
    await scene.testbed.advance(ROUTE_MS);
  }
  await scene.testbed.send(WEST, { x: 0, y: 0, radius: 1 }, longestPayload(scene));
  await scene.testbed.advance(ROUTE_MS);
}

/** Lets time pass until the mote has a link to the neighbour, at the place where that is now. */
async function untilLinked({ testbed }: Scene, mote: string, neighbour: string): Promise<void> {
  const { x } = testbed.layout.sites[testbed.roster.indexOf(neighbour)];
  for (let waitedMs = 0; waitedMs < RELINK_LIMIT_MS; waitedMs += POLL_MS) {
    await testbed.advance(POLL_MS);
    const { neighbours } = await testbed.status(mote);
    if (neighbours.some((it) => it.id === +neighbour && it.linked && Math.abs(it.x - x) < 0.5)) return;
  }
  throw new Error(`mote ${mote} did not link with mote ${neighbour} again`);
}

export async function rebootAndMoveNeighbour(scene: Scene): Promise<void> {
  const { testbed } = scene;
  scene.phase = 'reboot';
  await testbed.reboot(SIDE);
  await untilLinked(scene, SIDE, BOARD);
  scene.phase = 'move';
  const { x, y } = testbed.layout.sites[testbed.roster.indexOf(SIDE)];
  await testbed.move(SIDE, { x: x + 2, y });
  await untilLinked(scene, BOARD, SIDE);
}

/**
 * Nobody hears the board, so nothing leaves its queue, while its application floods the longest payloads to every
 * neighbour. Returns how many it took before `queue-full`.
 */
export async function fillQueue(scene: Scene): Promise<number> {
  scene.phase = 'filling';
  scene.isUnheard = true;
  let taken = 0;
  for (let sends = 0; sends < MAX_SENDS; sends++) {
    const result = await scene.testbed.send(BOARD, EVERYWHERE, longestPayload(scene), { algorithm: 'sf' });
    if (result.ok) taken++;
    else if (result.reason === 'queue-full') return taken;
    await scene.testbed.advance(SEND_EVERY_MS);
  }
  throw new Error(`the queue was not full after ${MAX_SENDS} sends, of which it took ${taken}`);
}

/** Every neighbour sends the board the longest payload in the same instant, and goes on retrying. */
export async function burst(scene: Scene, durationMs: number): Promise<void> {
  scene.phase = 'burst';
  for (const id of scene.testbed.runningIds()) {
    if (id !== BOARD) await scene.testbed.send(id, { x: 0, y: 0, radius: 1 }, longestPayload(scene));
  }
  await scene.testbed.advance(durationMs);
}
