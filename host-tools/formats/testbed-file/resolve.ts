// From a testbed file as it is written to what it means, with the checks that span several of its values.
import { dirname, resolve } from 'node:path';
import { type Board, findBoard, type RadioName } from '../../../boards';
import type { NetworkSettings, Point } from '../../../firmware/api';
import { DEFAULT_UNIT_METRES, MAX_STEPS } from '../../../firmware/limits';
import { project } from '../../../firmware/position/projection';
import { LORA_BANDS } from '../../../firmware/radios/lora-bands';
import { messageOf } from '../../errors';
import { middleSite } from '../network';
import { addressFrom, parseAddress, portIdentity } from './port-address';
import type { Fail } from './fields';
import { checkHardware } from './hardware';
import { type MoteEntry, parseDocument, type TestbedDocument } from './schema';
import type { TestbedFile, TestbedMote } from './types';

/** `path` is where the file is, or would be. `fail` makes the error for a fault at a place in it. */
export function resolveTestbed(raw: unknown, path: string, fail: Fail): TestbedFile {
  const document = parseDocument(raw, fail);
  const {
    id,
    radio: namedRadio,
    band,
    spreadingFactor,
    txPowerDbm,
    keyFile,
    backbone = false,
    tree,
    ...rest
  } = document.network ?? {};
  const settings: NetworkSettings = id === undefined ? rest : { network: id, ...rest };
  const beside = (file?: string): string | undefined => file && resolve(dirname(path), file.replaceAll('\\', '/'));

  const motes = document.motes.map((entry, index) =>
    resolveMote(entry, settings, dirname(path), (at, cause) => fail(['motes', index, ...at], cause)),
  );
  refuseRepeats(motes, fail);
  if (tree !== undefined && tree !== false) settings.tree = { root: rootOf(tree, motes, fail).id };
  const radio = commonRadio(document, namedRadio, fail);
  if (radio === 'lora' && band === undefined) {
    const bands = LORA_BANDS.map(({ name }) => name).join(', ');
    throw fail(['network'], `LoRa needs the "band" that is legal where you are: one of ${bands}`);
  }
  if (radio !== 'lora' && (band ?? spreadingFactor) !== undefined) {
    const name = band === undefined ? 'spreadingFactor' : 'band';
    throw fail(['network', name], `"${name}" is for LoRa, and the "radio" is ${radio}`);
  }
  const testbed: TestbedFile = {
    path,
    settings,
    radio,
    lora: band === undefined ? undefined : { band, spreadingFactor },
    txPowerDbm,
    backbone,
    app: beside(document.app),
    keyFile: beside(keyFile),
    range: document.range,
    motes,
  };
  checkHardware(testbed, fail);
  return testbed;
}

function resolveMote(entry: MoteEntry, settings: NetworkSettings, folder: string, fail: Fail): TestbedMote {
  const { id, name = String(id), board, z, gps = false, port, usbSerial, baud, pins, txPowerDbm } = entry;
  const position = positionOf(entry, settings, fail);
  if (!position && !gps) throw fail([], `mote ${name} needs "x" and "y", or "lat" and "lon", or "gps": true`);
  if (gps && !settings.origin) throw fail(['gps'], '"gps" needs the network\'s "origin"');
  if ((port ?? usbSerial) !== undefined && board === undefined) throw fail([], `mote ${name} needs a "board"`);
  try {
    if (port !== undefined) parseAddress(port);
  } catch (error) {
    throw fail(['port'], messageOf(error));
  }
  return {
    id,
    name,
    board,
    position,
    z,
    gps,
    port: port && addressFrom(folder, port),
    usbSerial,
    baud,
    pins,
    txPowerDbm,
  };
}

function positionOf({ x, y, lat, lon }: MoteEntry, settings: NetworkSettings, fail: Fail): Point | undefined {
  const { origin, centre = { x: 0, y: 0 }, unitMetres = DEFAULT_UNIT_METRES } = settings;
  const given = [x, y, lat, lon].filter((value) => value !== undefined).length;
  if (given === 0) return undefined;
  let position: Point;
  if (given === 2 && x !== undefined && y !== undefined) position = { x, y };
  else if (given === 2 && lat !== undefined && lon !== undefined) {
    if (!origin) throw fail(['lat'], '"lat" and "lon" need the network\'s "origin"');
    position = project(origin, { lat, lon });
  } else throw fail([], 'a position is either "x" and "y", or "lat" and "lon"');

  const offMetres = Math.max(Math.abs(position.x - centre.x), Math.abs(position.y - centre.y));
  if (Math.round(offMetres / unitMetres) <= MAX_STEPS) return position;
  throw fail(
    [],
    `the position is ${Math.round(offMetres)} m from the network's "centre", past the limit of ` +
      `${Math.floor(MAX_STEPS * unitMetres)} m: move that, or raise "unitMetres"`,
  );
}

/** As everywhere, a name wins over an id; but a number is an id. */
function rootOf(
  tree: true | number | string | { root: number | string },
  motes: TestbedMote[],
  fail: Fail,
): TestbedMote {
  if (tree === true) {
    const placed = motes.flatMap((mote) => (mote.position ? { ...mote.position, mote } : []));
    if (placed.length > 0) return middleSite(placed).mote;
    throw fail(['network', 'tree'], 'no mote has a position, so "tree" must name its root');
  }
  const wanted = typeof tree === 'object' ? tree.root : tree;
  const root = motes.find(({ name }) => name === wanted) ?? motes.find(({ id }) => String(id) === String(wanted));
  if (root) return root;
  throw fail(['network', 'tree'], `"tree" names the root ${JSON.stringify(wanted)}, which is no mote of this network`);
}

function refuseRepeats(motes: TestbedMote[], fail: Fail): void {
  const uniques: Record<string, (mote: TestbedMote) => string | undefined> = {
    id: ({ id }) => String(id),
    name: ({ name }) => name,
    port: ({ port }) => port && portIdentity(port),
    // One adapter may have several ports.
    usbSerial: ({ usbSerial, port }) => (port ? undefined : usbSerial?.toLowerCase()),
  };
  for (const [field, valueOf] of Object.entries(uniques)) {
    const seen = new Set<string>();
    motes.forEach((mote, index) => {
      const value = valueOf(mote);
      if (value === undefined) return;
      if (seen.has(value)) throw fail(['motes', index, field], `two motes have the ${field} ${value}`);
      seen.add(value);
    });
  }
}

function commonRadio({ motes, network }: TestbedDocument, named: RadioName | undefined, fail: Fail): RadioName {
  const boards = motes.map((mote): Board | undefined => (mote.board === undefined ? undefined : findBoard(mote.board)));
  const defaults = new Set(boards.flatMap((board) => (board ? [board.radios[0]] : [])));
  if (!named && defaults.size > 1) throw fail(['network'], 'these boards differ in their usual "radio": name one');
  const radio = named ?? [...defaults][0] ?? 'ble';
  boards.forEach((board, index) => {
    const at = ['motes', index, 'board'];
    if (board && !board.radios.includes(radio)) throw fail(at, `${board.name} has no ${radio} radio`);
    if (board && !board.sha256 && network?.keyFile) {
      throw fail(at, `Espruino on ${board.name} has no SHA-256, which the network's key needs`);
    }
  });
  return radio;
}
