import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, messageOf } from '../errors';
import { withMote } from '../formats/testbed-file/append';
import { recordedBoards } from '../formats/testbed-file/board-record';
import { radioSettingsOf } from '../formats/testbed-file/hardware';
import { addressFrom, isRemote, portIdentity } from '../formats/testbed-file/port-address';
import { readTestbedFile, readTestbedText } from '../formats/testbed-file/read';
import { replaceFile } from '../formats/testbed-file/save';
import type { MoteEntry } from '../formats/testbed-file/schema';
import { isAttached, type TestbedFile, type TestbedMote } from '../formats/testbed-file/types';
import { attachmentOf, boardOf } from './init';
import { type Finding, survey } from './ports/identify';
import { listSerialDevices, mayBeBoard } from './ports/list-ports';

export interface NewMote {
  name?: string;
  id?: number;
  /** Metres, or latitude and longitude if the network has an origin; then perhaps the height. */
  at?: number[];
  gps?: boolean;
  board?: string;
  /** `false` for none. Default: the one attached board that the file lacks. */
  port?: string | false;
  baud?: number;
}

type Warn = (line: string) => void;

/** A board that was taken out of the file may still be on the air, so its id is not given again. */
function idFor({ path, motes }: TestbedFile, { id, name = '' }: NewMote): number {
  if (id !== undefined) return id;
  const taken = [...motes, ...recordedBoards(path)].map((each) => each.id);
  return /^[1-9]\d{0,3}$/.test(name) && !taken.includes(Number(name)) ? Number(name) : Math.max(...taken) + 1;
}

/** Nothing is typed into the ports of the file's own motes. */
async function newcomer({ motes }: TestbedFile, baud: number | undefined, warn: Warn): Promise<Finding | undefined> {
  const isKnown = (path: string, serialNumber = ''): boolean =>
    motes.some(
      ({ port, usbSerial }) =>
        (port && portIdentity(port) === portIdentity(path)) || usbSerial?.toLowerCase() === serialNumber.toLowerCase(),
    );
  const devices = (await listSerialDevices()).filter(
    (each) => mayBeBoard(each) && !isKnown(each.path, each.serialNumber),
  );
  const ports = devices.map(({ path }) => path);
  const free = (ports.length > 0 ? await survey(ports, baud) : []).filter(({ port, identity, error }) => {
    const mote = motes.find(({ id }) => id === identity?.image?.id);
    if (error ?? mote) warn(`warning: left out: ${error ?? `${port} is mote ${mote?.name}`}`);
    return identity && !mote;
  });
  if (free.length <= 1) return free[0];
  throw new InputError(`${free.map(({ port }) => port).join(' and ')} are not in the file: choose with --port`);
}

async function attachment(file: TestbedFile, wanted: NewMote, warn: Warn): Promise<Partial<MoteEntry>> {
  const { port, board, baud } = wanted;
  if (port === false || (port === undefined && !file.motes.some(isAttached))) return { board, baud };
  const finding = port === undefined ? await newcomer(file, baud, warn) : (await survey([port], baud))[0];
  if (!finding) return { board, baud };
  if (finding.error && !board) throw new Error(`${finding.error}. --board takes it on trust`);
  // A T-Beam says only that it is an ESP32, and is most likely what the other boards are.
  const found = boardOf(finding, board ?? file.motes.findLast((mote) => mote.board)?.board, warn);
  if (!found) throw new InputError(`${finding.port} is not a board that geocast supports`);
  const entry = { board: found, ...attachmentOf({ ...finding, board: found }) };
  if (entry.port?.includes('/') && !isRemote(entry.port) && !isAbsolute(entry.port)) {
    entry.port = `./${relative(dirname(file.path), addressFrom('.', entry.port))}`;
  }
  return { ...entry, baud: entry.baud ?? baud };
}

/** Some of what every mote stores depends on the whole network. */
function warnOfKnockOn(before: TestbedFile, after: TestbedFile, warn: Warn): void {
  const [mote, root] = [before.motes.find(({ board }) => board), before.settings.tree?.root];
  if (root !== after.settings.tree?.root) {
    warn(`warning: the tree's root moves to the new middle, so flash every mote; or keep it, with "tree": ${root}`);
  }
  if (mote && !isDeepStrictEqual(radioSettingsOf(before, mote), radioSettingsOf(after, mote))) {
    warn('warning: not every board is known to be an nRF52 now, which changes the BLE settings: flash every mote');
  }
}

/** Adds a mote to a testbed file, and changes nothing else in it. */
export async function addMote(path: string, wanted: NewMote, warn: Warn): Promise<TestbedMote> {
  const file = readTestbedFile(path);
  const { name, at, gps } = wanted;
  if (!at && !gps) throw new InputError('say where the mote is: give --at, or --gps');
  const id = idFor(file, wanted);
  const place = at && (file.settings.origin ? { lat: at[0], lon: at[1] } : { x: at[0], y: at[1] });
  const entryWith = ({ board, ...attached }: Partial<MoteEntry>): MoteEntry => {
    return { id, name: name === String(id) ? undefined : name, board, ...place, z: at?.[2], gps, ...attached };
  };
  const checked = (entry: MoteEntry): [string, TestbedFile] => {
    const text = withMote(readTestbedText(path), entry);
    try {
      return [text, readTestbedFile(path, text)];
    } catch (error) {
      throw new InputError(`the mote was not added: ${messageOf(error).replace(/^.*?, line \d+: /, '')}`);
    }
  };
  // Before any port is opened.
  checked(entryWith({ board: wanted.board }));
  const [text, after] = checked(entryWith(await attachment(file, wanted, warn)));
  warnOfKnockOn(file, after, warn);

  const before = readFileSync(path, 'utf8');
  const mark = before.startsWith('\ufeff') ? '\ufeff' : '';
  replaceFile(path, mark + (/\r\0?\n/.test(before) ? text.replaceAll('\n', '\r\n') : text));
  return after.motes.at(-1) as TestbedMote;
}
