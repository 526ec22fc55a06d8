import { seededRandom } from '../../host-tools/simulation/random';
import { recordedNetwork, type Recording } from './recording';

const RANGE = 100;
const FIELD = 6 * RANGE;
const DENSITY = 7;
const REGION = 2 * RANGE;
const GEOCASTS = 20;
const DISCOVERY_MS = 40_000;
const GEOCAST_MS = 10_000;
const PAYLOAD = 'sixteen bytes...';

/** The mote at the middle of a random field, while geocasts cross it with the default algorithm. */
export function middleMote(seed: number): Recording {
  const random = seededRandom(seed);
  const count = Math.round((DENSITY * FIELD * FIELD) / (Math.PI * RANGE * RANGE));
  const places = Array.from({ length: count }, () => ({ x: FIELD * random(), y: FIELD * random() }));
  places[0] = { x: FIELD / 2, y: FIELD / 2 };
  const { clock, recording, send } = recordedNetwork(places, RANGE, 'ideal', random);
  clock.advance(DISCOVERY_MS);
  for (let i = 0; i < GEOCASTS; i++) {
    const [x1, y1] = [random(), random()].map((share) => share * (FIELD - REGION));
    send(1 + Math.floor(random() * (count - 1)), { x1, y1, x2: x1 + REGION, y2: y1 + REGION }, PAYLOAD);
    clock.advance(GEOCAST_MS);
  }
  return recording;
}
