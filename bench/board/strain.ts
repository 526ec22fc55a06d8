// What takes the most stack, time and memory.
import { DEFAULT_NEIGHBOURS, maxPayloadBytes } from '../../firmware/limits';
import { BOARD, FAR_EAST, type Scene, SIDE, WEST } from './scene';

export const EVERYWHERE = { x: 0, y: 0, radius: 1000 };
const RELINK_MS = 20_000;
const SEND_EVERY_MS = 400;
const MAX_SENDS = 500;
const BURST_MS = 5000;

const longestPayload = ({ testbed }: Scene): string =>
  'x'.repeat(maxPayloadBytes(testbed.settings.maxNeighbours ?? DEFAULT_NEIGHBOURS));

/** A face walk and a flood from the board, and the same through it. */
export async function route(scene: Scene): Promise<void> {
  scene.phase = 'routing';
  for (const from of [BOARD, WEST]) {
    await scene.testbed.send(from, { ...FAR_EAST, radius: 1 }, longestPayload(scene), { algorithm: 'spg' });
    await scene.testbed.advance(BURST_MS);
  }
  await scene.testbed.send(WEST, { x: 0, y: 0, radius: 1 }, longestPayload(scene));
  await scene.testbed.advance(BURST_MS);
}

export async function rebootAndMoveNeighbour(scene: Scene): Promise<void> {
  const { testbed } = scene;
  scene.phase = 'reboot';
  await testbed.reboot(SIDE);
  await testbed.advance(RELINK_MS);
  scene.phase = 'move';
  const { x, y } = testbed.layout.sites[testbed.roster.indexOf(SIDE)];
  await testbed.move(SIDE, { x: x + 2, y });
  await testbed.advance(RELINK_MS);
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

/** Every neighbour sends the board the longest payload in the same instant. */
export async function burst(scene: Scene): Promise<void> {
  scene.phase = 'burst';
  for (const id of scene.testbed.runningIds()) {
    if (id !== BOARD) await scene.testbed.send(id, { x: 0, y: 0, radius: 1 }, longestPayload(scene));
  }
  await scene.testbed.advance(BURST_MS);
}
