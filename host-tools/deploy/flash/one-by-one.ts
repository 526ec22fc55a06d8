// Flashing a box of boards through one cable.
import { InputError, messageOf } from '../../errors';
import { recordBoard, recordedBoards } from '../../formats/testbed-file/board-record';
import { portIdentity } from '../../formats/testbed-file/port-address';
import { isAttached, type TestbedFile, type TestbedMote } from '../../formats/testbed-file/types';
import { boardOf } from '../init';
import { connect, type Identity, USUAL_BAUD_RATES } from '../ports/connect';
import { survey } from '../ports/identify';
import { listSerialDevices, mayBeBoard } from '../ports/list-ports';
import { addressOf } from '../ports/locate';
import { chipOf } from './chip';
import { type FlashOptions, type FlashResult, flashTestbed } from './flash-testbed';
import { jobMaker } from './job';

export interface OneByOneOptions extends FlashOptions {
  /** Default: the one board that is attached each time. */
  port?: string;
  /** For motes that the file gives none. */
  board?: string;
  baud?: number;
  /** Gives the answer, or nothing if there will be no more. */
  ask(question: string): Promise<string | undefined>;
  tell(line: string): void;
}

interface PluggedBoard {
  port: string;
  chip: string;
  identity: Identity;
  baudRate: number;
}

async function onlyAttachedPort(): Promise<string> {
  const ports = (await listSerialDevices()).filter(mayBeBoard).map(({ path }) => path);
  if (ports.length === 1) return ports[0];
  throw new Error(`${ports.length || 'no'} boards are attached: attach one, or name the cable with --port`);
}

async function pluggedBoard({ port, baud }: OneByOneOptions, expected: TestbedMote): Promise<PluggedBoard> {
  port ??= await onlyAttachedPort();
  const connection = await connect(port, baud ?? expected.baud ?? USUAL_BAUD_RATES[0], { mayInterrupt: true });
  try {
    const chip = (await chipOf(connection, true)) as string;
    return { port, chip, identity: connection.identity, baudRate: connection.port.baudRate };
  } finally {
    await connection.close();
  }
}

/** The mote that a board is already: by the record, or else by its own word if no other board has that id. */
function ownMote(testbed: TestbedFile, { chip, identity }: PluggedBoard): TestbedMote | undefined {
  const record = recordedBoards(testbed.path);
  const { id, network = 0 } = identity.image ?? {};
  const isBelieved = network === (testbed.settings.network ?? 0) && !record.some((board) => board.id === id);
  const ownId = record.find((board) => board.chip === chip)?.id ?? (isBelieved ? id : undefined);
  return testbed.motes.find((mote) => mote.id === ownId);
}

/** Why another board may have this mote's id. */
async function rivalOf(testbed: TestbedFile, mote: TestbedMote, { port }: PluggedBoard): Promise<string | undefined> {
  const recorded = recordedBoards(testbed.path).find(({ id }) => id === mote.id);
  if (recorded) return `Another board (${recorded.chip}) was flashed as mote ${mote.name}`;
  if (!isAttached(mote)) return undefined;
  const ownPort = await addressOf(mote).catch(() => undefined);
  if (ownPort && portIdentity(ownPort) === portIdentity(port)) return undefined;
  const [there] = ownPort ? await survey([ownPort], mote.baud) : [];
  if (there?.identity && there.identity.image?.id !== mote.id) return undefined;
  return `The file gives mote ${mote.name} a board on ${mote.usbSerial ?? mote.port}`;
}

const labelOf = ({ id, name }: TestbedMote): string => (name === String(id) ? name : `${name} (id ${id})`);

/** Asks for a board for each of `motes` until all are flashed or skipped, or the answers end. */
export async function flashOneByOne(
  testbed: TestbedFile,
  motes: TestbedMote[],
  options: OneByOneOptions,
): Promise<FlashResult[]> {
  const { ask, tell } = options;
  jobMaker(testbed);
  const hasBoard = (mote: TestbedMote): boolean => recordedBoards(testbed.path).some(({ id }) => id === mote.id);
  const waiting = [...motes.filter((mote) => !hasBoard(mote)), ...motes.filter(hasBoard)];
  const results = new Map<TestbedMote, FlashResult>();

  async function moteFor(plugged: PluggedBoard): Promise<TestbedMote | undefined> {
    const own = ownMote(testbed, plugged);
    if (own && !waiting.includes(own)) return void tell(`This board is mote ${labelOf(own)} already. Take another.`);
    const rival = own ? undefined : await rivalOf(testbed, waiting[0], plugged);
    if (!rival) return own ?? waiting[0];
    const answer = await ask(`${rival}. Is that one out of service for good, so that this one replaces it? [y/N]`);
    return /^y(es)?$/i.test(answer?.trim() ?? '') ? waiting[0] : undefined;
  }

  async function flashPlugged(): Promise<void> {
    const plugged = await pluggedBoard(options, waiting[0]);
    const mote = await moteFor(plugged);
    if (!mote) return;
    const { port, chip, baudRate: baud } = plugged;
    const board = mote.board ?? boardOf(plugged, options.board ?? motes.find((each) => each.board)?.board, tell);
    if (!board) return;
    const [result] = await flashTestbed(testbed, [{ ...mote, board, port, baud, usbSerial: undefined }], {
      ...options,
      // Before anything is written, and fatal: an id that is not on record could be given out again.
      onBoard(_, found) {
        if (found !== chip) throw new Error('another board was plugged in meanwhile');
        recordBoard(testbed.path, { id: mote.id, chip });
      },
    });
    results.set(mote, result);
    if (result.outcome === 'failed') return;
    waiting.splice(waiting.indexOf(mote), 1);
    tell(`Label this board: ${labelOf(mote)}`);
  }

  while (waiting.length > 0) {
    const which = hasBoard(waiting[0]) ? 'the board of' : 'a board for';
    const answer = await ask(
      `Plug in ${which} mote ${waiting[0].name} (${waiting.length} to go) and press Enter; s skips it, q ends.`,
    );
    if (answer === undefined || /^q/i.test(answer.trim())) break;
    if (/^s/i.test(answer.trim())) waiting.shift();
    else {
      await flashPlugged().catch((error) => {
        if (error instanceof InputError) throw error;
        tell(messageOf(error));
      });
    }
  }
  return motes.map((mote) => results.get(mote) ?? { mote: mote.name, outcome: 'skipped', notes: [] });
}
