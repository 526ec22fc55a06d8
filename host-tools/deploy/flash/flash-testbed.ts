import { findBoard, LINUX_BOARD } from '../../../boards';
import { FRAME_VERSION } from '../../../firmware/link/frame';
import { messageOf } from '../../errors';
import { portIdentity } from '../../formats/testbed-file/port-address';
import type { Connection } from '../ports/connect';
import { listSerialDevices } from '../ports/list-ports';
import { PortError, type PortFailure } from '../ports/port-error';
import { addressOf, baudRateOf } from '../ports/locate';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { recordBoard, recordedBoards } from '../../formats/testbed-file/board-record';
import { chipOf } from './chip';
import { FlashError, type FlashFailure } from './flash-error';
import { type FlashHooks, flashMote, type FlashOutcome } from './flash-mote';
import { type FlashJob, jobMaker } from './job';
import { openBoard } from './open-board';

const DEFAULT_JOBS = 8;

export interface FlashOptions {
  force?: boolean;
  removeKey?: boolean;
  /** Keep a record, beside the testbed file, of which board is which mote. */
  isRecorded?: boolean;
  /** The most uploads at once. Each takes a Node process. */
  jobs?: number;
  /** Comes before a board is written to, and may throw to prevent it. */
  onBoard?(mote: TestbedMote, chip: string | undefined): void;
  onProgress?(mote: TestbedMote, text: string): void;
  onResult?(result: FlashResult): void;
}

export interface FlashResult {
  mote: string;
  port?: string;
  outcome: FlashOutcome | 'failed' | 'skipped';
  /** Of the image that the board had. */
  formerFrameVersion?: number;
  image?: { version: string; bytes: number };
  notes: string[];
  failure?: PortFailure | FlashFailure | 'other';
  error?: string;
}

function limiter(slots: number): FlashHooks['inTurn'] {
  const waiting: (() => void)[] = [];
  return async (work) => {
    if (slots > 0) slots--;
    else await new Promise<void>((resume) => waiting.push(resume));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else slots++;
    }
  };
}

interface Target {
  mote: TestbedMote;
  result: FlashResult;
  /** Absent if the board could not be reached. */
  connection?: Connection;
}

function recordFailure(result: FlashResult, error: unknown): void {
  result.failure = error instanceof PortError || error instanceof FlashError ? error.kind : 'other';
  result.error = messageOf(error);
}

async function openAll(motes: TestbedMote[], { onResult }: FlashOptions): Promise<Target[]> {
  const devices = motes.some((mote) => mote.usbSerial) ? await listSerialDevices() : [];
  const claimed = new Map<string, string>();

  async function open(mote: TestbedMote): Promise<Target> {
    const result: FlashResult = { mote: mote.name, outcome: 'failed', notes: [] };
    try {
      const address = (result.port = await addressOf(mote, devices));
      const rival = claimed.get(portIdentity(address));
      if (rival) throw new PortError('unusable', `${address} is mote ${rival}'s port too: correct the testbed file`);
      claimed.set(portIdentity(address), mote.name);
      const connection = await openBoard(address, findBoard(mote.board ?? ''), baudRateOf(mote));
      if (connection.identity.espruinoBoard === LINUX_BOARD) {
        result.notes.push(`this is Espruino's Linux build, taken as a stand-in for ${mote.board}`);
      }
      result.formerFrameVersion = connection.identity.image?.frameVersion;
      return { mote, result, connection };
    } catch (error) {
      recordFailure(result, error);
      onResult?.(result);
      return { mote, result };
    }
  }
  return Promise.all(motes.map(open));
}

/** Flashing does not depend on the record, so a folder that cannot be written to is only worth a note. */
function record({ path }: TestbedFile, { mote, result }: Target, chip: string): void {
  try {
    const other = recordedBoards(path).find((board) => board.id === mote.id && board.chip !== chip);
    if (other) result.notes.push(`another board (${other.chip}) had this id: flash it anew, or keep it switched off`);
    recordBoard(path, { id: mote.id, chip, frameVersion: FRAME_VERSION });
  } catch (error) {
    result.notes.push(`the board was not recorded: ${messageOf(error)}`);
  }
}

/**
 * Flashes `motes`, which must have ports, side by side. A failure on one board is only that board's result. Ports are
 * tried first, so that a dead one is reported without waiting for a build. Then every image is built before anything
 * is written, so a faulty application throws and changes nothing.
 */
export async function flashTestbed(
  testbed: TestbedFile,
  motes: TestbedMote[],
  options: FlashOptions = {},
): Promise<FlashResult[]> {
  const jobFor = jobMaker(testbed);
  const inTurn = limiter(options.jobs ?? DEFAULT_JOBS);
  const targets = await openAll(motes, options);

  async function flash(target: Target, connection: Connection, job: FlashJob): Promise<void> {
    const { mote, result } = target;
    const { force, removeKey, isRecorded } = options;
    result.image = { version: job.image.version, bytes: job.image.code.length };
    try {
      const chip = isRecorded ? await chipOf(connection) : undefined;
      result.outcome = await flashMote(connection, job, {
        force,
        removeKey,
        inTurn,
        onChecked: () => options.onBoard?.(mote, chip),
        onNote: (note) => result.notes.push(note),
        onProgress: (text) => options.onProgress?.(mote, text),
      });
      const { formerFrameVersion = FRAME_VERSION } = result;
      if (formerFrameVersion !== FRAME_VERSION) {
        result.notes.push(`it was on frame version ${formerFrameVersion}, and now ignores motes that still are`);
      }
      if (chip) record(testbed, target, chip);
    } catch (error) {
      recordFailure(result, error);
    }
    options.onResult?.(result);
  }

  try {
    const jobs: Parameters<typeof flash>[] = [];
    for (const target of targets) {
      if (target.connection) jobs.push([target, target.connection, await jobFor(target.mote)]);
    }
    await Promise.all(jobs.map((job) => flash(...job)));
  } finally {
    await Promise.all(targets.map(({ connection }) => connection?.close()));
  }
  return targets.map(({ result }) => result);
}
