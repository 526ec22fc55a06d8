import { IMAGE_FILE, SETTINGS_FILE, SETTINGS_VERSION } from '../../firmware/espruino/settings';
import { buildImage } from '../../host-tools/image/build';
import { seededRandom } from '../../host-tools/simulation/random';
import { moteBlocks } from './mote-blocks';
import { play } from './play';
import { recordedNetwork, type Recording } from './recording';

const NEIGHBOURS = 16;
const GEOCASTS = 8;
const RANGE = 100;
const PAYLOAD = 'sixteen bytes...';
const CENSUS = '--- census ';

export interface VariableCount {
  linkedNeighbours: number;
  queuedGeocasts: number;
  queuedMessages: number;
  /** What `process.memory().usage` grew by. */
  onLinux: number;
  /** The same variables, cut to a Puck.js's blocks. */
  onMote: number;
  trace: string[];
}

/** A mote on BLE amid its neighbours. Half of its geocasts are for a region around it, and half for a far one. */
function busyMote(): Recording {
  const random = seededRandom(1);
  const around = Array.from({ length: NEIGHBOURS }, (_, index) => {
    const [angle, distance] = [(2 * Math.PI * index) / NEIGHBOURS, RANGE * Math.sqrt(0.05 + 0.9 * random())];
    return { x: Math.round(distance * Math.cos(angle)), y: Math.round(distance * Math.sin(angle)) };
  });
  const { clock, motes, recording, send } = recordedNetwork([{ x: 0, y: 0 }, ...around], RANGE, 'ble', random);
  const linked = (): number => motes[0].neighbours().filter((neighbour) => neighbour.linked).length;
  for (let minutes = 0; minutes < 60 && linked() < NEIGHBOURS; minutes++) clock.advance(60_000);
  clock.advance(60_000);
  for (let i = 0; i < GEOCASTS; i++) send(0, { x: i % 2 ? 1000 : 0, y: 0, radius: RANGE / 2 }, PAYLOAD);
  return recording;
}

/** Counts the variables that the Puck.js image with GPS takes when it runs from Storage, as on a board. */
export async function countVariables(): Promise<VariableCount> {
  const image = await buildImage({ board: 'puckjs', gps: true });
  const recording = busyMote();
  const { id, position } = recording.settings;
  const settings = JSON.stringify({ version: SETTINGS_VERSION, id, position, origin: { lat: 52, lon: 4 } });
  const store = (name: string): string => `require("Storage").write("${name}", require("fs").readFileSync("${name}"));`;
  const lines = await play(recording, {
    files: { [IMAGE_FILE]: image.code, [SETTINGS_FILE]: settings },
    ideal: false,
    load: `${store(IMAGE_FILE)}${store(SETTINGS_FILE)}eval(require("Storage").read("${IMAGE_FILE}"));`,
    inspect: `print("${CENSUS}" + process.memory().usage); E.dumpVariables();
      if (global.geocast) {
        trace(geocast.mote.depth);
        print(JSON.stringify([geocast.mote.neighbours(), geocast.mote.queue()]));
      }`,
  });
  const starts = [...lines.keys()].filter((index) => lines[index].startsWith(CENSUS));
  const [before, after] = starts.map((start, index) => {
    const trace = lines.slice(start + 1, starts[index + 1]);
    return { usage: Number(lines[start].slice(CENSUS.length)), blocks: moteBlocks(trace), trace };
  });
  const [neighbours, queue] = JSON.parse(lines.at(-1)!) as [{ linked: boolean }[], { serial: number }[]];
  return {
    linkedNeighbours: neighbours.filter((neighbour) => neighbour.linked).length,
    queuedGeocasts: new Set(queue.map((entry) => entry.serial)).size,
    queuedMessages: queue.length,
    onLinux: after.usage - before.usage,
    onMote: after.blocks - before.blocks,
    trace: after.trace,
  };
}
