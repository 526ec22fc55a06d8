import type { GpsStatus } from '../../firmware/espruino/handle';
import { HOP_PAYLOAD } from './hop';
import { BOARD, FAR_EAST, Scene, type SceneOptions, WEST } from './scene';

/** Where neo-m8n.log was recorded, so that the board finds itself in the middle of its neighbours. */
const ORIGIN = { lat: 44.06901, lon: -121.314246 };
const GEOCAST_EVERY_MS = 3000;
const LIMIT_MS = 30_000;

/** The board is switched on among neighbours that route a geocast every 3 s. The time counts from the log's start. */
export async function timeToFix(options: SceneOptions, nmea: string): Promise<{ fixMs?: number; scene: Scene }> {
  const scene = await Scene.start({ ...options, nmea, settings: { ...options.settings, origin: ORIGIN } });
  const { testbed } = scene;
  await testbed.kill(BOARD);
  await testbed.discover();
  const sendAgain = (): void => {
    void testbed.send(WEST, { ...FAR_EAST, radius: 1 }, HOP_PAYLOAD);
    testbed.clock.after(GEOCAST_EVERY_MS, sendAgain);
  };
  sendAgain();
  scene.phase = 'gps';
  await testbed.reboot(BOARD);
  const startMs = scene.board.chip.nowMs;
  const status = scene.reader<GpsStatus>('geocast.gps');
  const hasFix = await scene.until(() => status().fix, LIMIT_MS);
  const fixMs = hasFix ? testbed.clock.now() - startMs : undefined;
  await testbed.advance(startMs + LIMIT_MS - testbed.clock.now());
  return { fixMs, scene };
}
