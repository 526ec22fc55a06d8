import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Counters } from '../../firmware/api';
import { buildImage } from '../../host-tools/image/build';
import { bundle } from '../../host-tools/image/bundle';
import { seededRandom } from '../../host-tools/simulation/random';
import { play, scriptPath } from './play';
import { recordedNetwork, type Recording } from './recording';
import type { Input } from './scripts/inputs';

const RANGE = 100;
const FIELD = 6 * RANGE;
const DENSITY = 7;
const REGION = 2 * RANGE;
const GEOCASTS = 20;
const DISCOVERY_MS = 40_000;
const GEOCAST_MS = 10_000;
const PAYLOAD = 'sixteen bytes...';

/** The built-in that `replay.ts` wraps each input in. */
const MARKER = 'jswrap_array_every';

/** From RAM, which reads like an nRF52's flash. The Linux build's Storage is a file, and far slower than either. */
const LOAD = 'eval(require("fs").readFileSync("image"));';

/** The instructions that the interpreter runs for each input that is not a send. */
export async function instructionsPerInput(code: string, recording: Recording, ideal = true): Promise<number[]> {
  const folder = mkdtempSync(join(tmpdir(), 'geocast-callgrind-'));
  const options = [`--zero-before=${MARKER}`, `--dump-after=${MARKER}`, '--combine-dumps=yes', '--dump-line=no'];
  try {
    const under = ['valgrind', '--tool=callgrind', '--callgrind-out-file=counts', ...options];
    await play(recording, { files: { image: code }, load: LOAD, ideal, folder, under, timeoutMs: 1_800_000 });
    const totals = [...readFileSync(join(folder, 'counts'), 'latin1').matchAll(/^totals: (\d+)/gm)];
    return totals.slice(0, -1).map((match) => Number(match[1]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The mote at the middle of a random field, while geocasts cross it with the default algorithm. */
export function middleMote(seed: number): { recording: Recording; discoveryInputs: number } {
  const random = seededRandom(seed);
  const count = Math.round((DENSITY * FIELD * FIELD) / (Math.PI * RANGE * RANGE));
  const places = Array.from({ length: count }, () => ({ x: FIELD * random(), y: FIELD * random() }));
  places[0] = { x: FIELD / 2, y: FIELD / 2 };
  const { clock, recording, send } = recordedNetwork(places, RANGE, 'ideal', random);
  clock.advance(DISCOVERY_MS);
  const discoveryInputs = recording.inputs.length;
  for (let i = 0; i < GEOCASTS; i++) {
    const [x1, y1] = [random(), random()].map((share) => share * (FIELD - REGION));
    send(1 + Math.floor(random() * (count - 1)), { x1, y1, x2: x1 + REGION, y2: y1 + REGION }, PAYLOAD);
    clock.advance(GEOCAST_MS);
  }
  return { recording, discoveryInputs };
}

export type Activity = 'step' | 'mate' | 'ack' | 'discard' | 'beaconHeard' | 'frameSent' | 'beaconSent' | 'wake';

function activityOf(input: Input, effect: Counters): Activity {
  if (input.timer) return effect.frames ? 'frameSent' : effect.beacons ? 'beaconSent' : 'wake';
  const addressWords = Buffer.from(input.heard!, 'base64')[5] >> 1;
  if (addressWords === 0) return 'beaconHeard';
  if (effect.stepped) return 'step';
  if (effect.mated) return 'mate';
  return Object.keys(effect).length > 0 ? 'ack' : 'discard';
}

export type Costs = Record<Activity, number[]>;

/** The instructions of each thing that the image did after discovery, over one field for each seed. */
export async function geocastCosts(seeds: number[]): Promise<Costs> {
  const { code } = await buildImage({ board: 'puckjs', radio: 'none' });
  const costs: Costs = {
    step: [],
    mate: [],
    ack: [],
    discard: [],
    beaconHeard: [],
    frameSent: [],
    beaconSent: [],
    wake: [],
  };
  for (const seed of seeds) {
    const { recording, discoveryInputs } = middleMote(seed);
    const counts = await instructionsPerInput(code, recording);
    for (let index = discoveryInputs; index < counts.length; index++) {
      costs[activityOf(recording.inputs[index], recording.effects[index])].push(counts[index]);
    }
  }
  return costs;
}

/** The baseline's mean instructions to forward a new frame, and to discard a repeat. */
export async function floodingCosts(): Promise<{ forward: number; discard: number }> {
  const outputs = Array.from({ length: 64 }, (_, index) => `${1000 + index}`.padEnd(24, '.') + PAYLOAD);
  const inputs = outputs.flatMap((frame, index): Input[] => {
    const heard = { at: index, heard: btoa(frame) };
    return [heard, { at: index, timer: 2 * index + 1 }, { at: index, timer: 2 * index + 2 }, heard];
  });
  const { code } = await bundle({ entry: scriptPath('flooding-relay') });
  const counts = await instructionsPerInput(code, { settings: { id: 1, boot: 1 }, inputs, effects: [], outputs });
  const meanAt = (place: number): number =>
    counts.filter((_, index) => index % 4 === place).reduce((sum, count) => sum + count) / outputs.length;
  return { forward: meanAt(0) + meanAt(1) + meanAt(2), discard: meanAt(3) };
}
