import type { GpsStatus } from '../../firmware/espruino/handle';
import type { Testbed } from '../../host-tools/simulation/testbed';
import { HOP_PAYLOAD } from './hop';
import { FAR_EAST, Scene, type SceneOptions, WEST } from './scene';

/** Where neo-m8n.log was recorded, so that the board finds itself in the middle of its neighbours. */
const ORIGIN = { lat: 44.06901, lon: -121.314246 };
const GEOCAST_EVERY_MS = 3000;
const LIMIT_MS = 30_000;

/** The board is switched on among neighbours that route a geocast every 3 s. The time counts from the log's start. */
export async function timeToFix(options: SceneOptions, nmea: string): Promise<{ fixMs?: number; scene: Scene }> {
  const keepSending = (testbed: Testbed): void => {
    void testbed.send(WEST, { ...FAR_EAST, radius: 1 }, HOP_PAYLOAD);
    testbed.clock.after(GEOCAST_EVERY_MS, () => keepSending(testbed));
  };
  const settings = { ...options.settings, origin: ORIGIN };
  const scene = await Scene.start({ ...options, nmea, settings, beforeBoot: keepSending });
  scene.phase = 'gps';
  const startMs = scene.board.chip.nowMs;
  const status = scene.reader<GpsStatus>('geocast.gps');
  const hasFix = await scene.until(() => status().fix, LIMIT_MS);
  return { fixMs: hasFix ? scene.testbed.clock.now() - startMs : undefined, scene };
}
