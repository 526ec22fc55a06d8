import { z } from 'zod';
import { BOARD_NAMES, PIN_NAMES, type Pins } from '../../../boards';
import * as limits from '../../../firmware/limits';
import { LORA_BANDS } from '../../../firmware/radios/lora-bands';
import { MAX_METRES } from '../layout/places';
import { MAX_BAUD_RATE, MIN_BAUD_RATE } from './port-address';
import { type Fail, flag, metres, number, object, oneOf, parseVersioned, text, whole } from './fields';
import { TESTBED_VERSION } from './types';

const lat = number(-90, 90);
const lon = number(-180, 180);

const txPowerDbm = whole(-40, 22);
/** As Espruino and the chips' makers write it, too: `D5` and `GPIO5` are 5. */
const pin = z.preprocess(
  (value) => (typeof value === 'string' ? value.replace(/^\s*(D|GPIO) ?/i, '') : value),
  whole(0, 255),
);
const pins: z.ZodType<Pins> = object(Object.fromEntries(PIN_NAMES.map((name) => [name, pin.optional()])));
const moteName = z.union([z.int(), text.normalize()]);
const tree = z.union([flag, moteName, object({ root: moteName })], {
  error: "must be true, false, or its root's name or id",
});

const network = object({
  id: whole(0, 65535).optional(),
  radio: oneOf(['ble', 'lora']).optional(),
  band: oneOf(LORA_BANDS.map((band) => band.name)).optional(),
  spreadingFactor: whole(7, 12).optional(),
  txPowerDbm: txPowerDbm.optional(),
  keyFile: text.optional(),
  backbone: flag.optional(),
  tree: tree.optional(),
  polygons: flag.optional(),
  maxRange: number(0.001, MAX_METRES).optional(),
  origin: object({ lat, lon }).optional(),
  centre: object({ x: metres, y: metres }).optional(),
  unitMetres: number(0.001, 1000).optional(),
  lifetimeFrames: whole(limits.MIN_LIFETIME_FRAMES, limits.MAX_LIFETIME_FRAMES).optional(),
  slowBeaconFrames: whole(limits.MIN_SLOW_BEACON_FRAMES, limits.MAX_SLOW_BEACON_FRAMES).optional(),
  maxNeighbours: whole(limits.MIN_NEIGHBOURS, limits.MAX_NEIGHBOURS).optional(),
  maxQueue: whole(1, limits.MAX_QUEUE).optional(),
});

const mote = object({
  id: whole(1, limits.MAX_ID),
  name: text.normalize().optional(),
  board: oneOf(BOARD_NAMES).optional(),
  x: metres.optional(),
  y: metres.optional(),
  lat: lat.optional(),
  lon: lon.optional(),
  z: metres.optional(),
  gps: flag.optional(),
  port: text.optional(),
  usbSerial: text.optional(),
  baud: whole(MIN_BAUD_RATE, MAX_BAUD_RATE).optional(),
  pins: pins.optional(),
  txPowerDbm: txPowerDbm.optional(),
});

const document = object({
  version: whole(1, TESTBED_VERSION),
  network: network.optional(),
  app: text.optional(),
  range: number(0.001, MAX_METRES).optional(),
  motes: z.array(mote, { error: 'must be a list in [ ]' }).min(1, { error: 'is empty' }),
});

/** A testbed file as it is written. */
export type TestbedDocument = z.infer<typeof document>;
export type MoteEntry = z.infer<typeof mote>;

const FORMAT = { kind: 'testbed', version: TESTBED_VERSION, hint: '"geocast init" makes one' };
const KEY_IN_FILE = 'the key must stay out of this file: put it in a file of its own, named by "keyFile" in "network"';

export function parseDocument(raw: unknown, fail: Fail): TestbedDocument {
  return parseVersioned(document, raw, FORMAT, (path, cause) =>
    fail(path, /^(network)?_?key$/i.test(String(path.at(-1))) ? KEY_IN_FILE : cause),
  );
}
