import { setTimeout as sleep } from 'node:timers/promises';
import { LINUX_BOARD } from '../../../boards';
import { IMAGE_FILE, KEY_FILE } from '../../../firmware/espruino/settings';
import { ConsoleError, type MoteConsole } from '../console/mote-console';
import { type Connection, IDENTIFY, type Identity } from '../ports/connect';
import { PortError } from '../ports/port-error';
import { FlashError } from './flash-error';
import { filesOf, type FlashJob } from './job';
import { BOOT_FILE, fingerprint, footprint, matches, MoteStorage, RESET_BOOT_FILE } from './storage';
import { uploadFile } from './upload';

/** For the boot counter, and for the few bytes that Storage loses at the ends of pages. */
const SPARE_BYTES = 256;
const START_TIMEOUT_MS = 20_000;
/** A LoRa driver finds out that its chip is absent only after resetting it. */
const RADIO_START_MS = 100;

export interface FlashHooks {
  /** Write everything, even to a mote that is up to date. */
  force?: boolean;
  /** Without it, a mote that has a key is not made one without. */
  removeKey?: boolean;
  /** Comes before anything is written, and may throw to prevent it. */
  onChecked?(): void;
  onProgress(text: string): void;
  /** Something that the user should know, whether or not the mote is flashed in the end. */
  onNote(text: string): void;
  /** Runs the part that stops the mote, when there is room for one more upload. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result>;
}

export type FlashOutcome = 'flashed' | 'settings written' | 'restarted' | 'up to date';

/** Success means that every file was read back, and that the mote started and answered. */
export async function flashMote(connection: Connection, job: FlashJob, hooks: FlashHooks): Promise<FlashOutcome> {
  try {
    const { outcome, identity } = await update(job, connection, hooks);
    checkStarted(job, identity, hooks);
    return outcome;
  } catch (error) {
    throw error instanceof ConsoleError ? explain(error, connection) : error;
  }
}

async function update(
  job: FlashJob,
  connection: Connection,
  hooks: FlashHooks,
): Promise<{ outcome: FlashOutcome; identity: Identity }> {
  const { console, identity } = connection;
  const storage = new MoteStorage(console);
  const wanted = filesOf(job);
  const stored = await storage.inspect([...wanted.keys(), RESET_BOOT_FILE]);
  const usersBootFiles = [...stored].filter(
    ([name, file]) => name === RESET_BOOT_FILE || (name === BOOT_FILE && !file.isLoader),
  );
  const differs = (name: string): boolean => hooks.force || !matches(stored.get(name), wanted.get(name));

  const hasKey = stored.has(KEY_FILE);
  if (hasKey && job.key === undefined && !hooks.removeKey) {
    throw new FlashError(
      'has-key',
      'it has a network key, and none is given. Nothing was changed. Name the key with "keyFile" or --key-file, or ' +
        'give --remove-key to let anyone in range send to it',
    );
  }
  if (usersBootFiles.length === 0 && ![...wanted.keys()].some(differs)) {
    hooks.onChecked?.();
    if (isHealthy(job, identity)) return { outcome: 'up to date', identity };
    return { outcome: 'restarted', identity: await start(console) };
  }

  const stale = [...wanted.keys()].filter((name) => name === BOOT_FILE || differs(name));
  const toErase = stale.filter((name) => stored.has(name) && (name !== BOOT_FILE || stored.get(name)?.isLoader));
  const toWrite = stale.flatMap((name) => (wanted.get(name) ? [[name, wanted.get(name) as string] as const] : []));
  const newBytes = sum(toWrite.map(([, content]) => footprint(content.length))) + SPARE_BYTES;
  const needed = Math.max(newBytes, ...usersBootFiles.map(([, file]) => footprint(file.length) + SPARE_BYTES));
  const free = (await storage.freeBytes()) + sum(toErase.map((name) => footprint(stored.get(name)?.length ?? 0)));
  if (free < needed) {
    throw new FlashError(
      'storage-full',
      `storage is full: ${needed} bytes are needed and ${free} can be had. Nothing was changed. Erase files that ` +
        'you no longer need: require("Storage").list() on the console names them',
    );
  }

  hooks.onChecked?.();
  if (hasKey && !matches(stored.get(KEY_FILE), job.key)) hooks.onNote(`its key is ${job.key ? 'replaced' : 'removed'}`);
  const formerId = identity.image?.id;
  if (formerId !== undefined && formerId !== job.settings.id) hooks.onNote(`this board had id ${formerId} before`);
  return hooks.inTurn(async () => {
    await restart(console, 'reset()');
    await storage.erase(toErase.toReversed());
    for (const [name, file] of usersBootFiles) {
      hooks.onNote(
        `the board's own ${name} no longer runs: it is kept in Storage as ${await storage.setAside(name, file)}`,
      );
    }
    if (stored.has(RESET_BOOT_FILE)) await restart(console, 'reset()');
    await storage.makeRoom(newBytes);
    for (const [name, content] of toWrite) {
      if (name === IMAGE_FILE) await writeImage(content, connection, storage, hooks);
      else await storage.write(name, content);
    }
    return {
      outcome: differs(IMAGE_FILE) ? 'flashed' : 'settings written',
      identity: await start(console),
    };
  });
}

async function writeImage(
  code: string,
  connection: Connection,
  storage: MoteStorage,
  hooks: FlashHooks,
): Promise<void> {
  let shownQuarters = 0;
  hooks.onProgress(`uploading ${code.length} bytes`);
  await uploadFile(connection, IMAGE_FILE, code, (share) => {
    const quarters = Math.floor(share * 4);
    if (quarters > shownQuarters) hooks.onProgress(`${quarters * 25} %`);
    shownQuarters = quarters;
  });
  await storage.verify(IMAGE_FILE, fingerprint(code));
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

async function start(console: MoteConsole): Promise<Identity> {
  await restart(console, 'load()');
  await sleep(RADIO_START_MS);
  return console.evaluate<Identity>(IDENTIFY, { timeoutMs: START_TIMEOUT_MS });
}

/** Both calls take effect only after their answer. The console then reports that the mote has restarted. */
async function restart(console: MoteConsole, call: 'reset()' | 'load()'): Promise<void> {
  const request = { timeoutMs: START_TIMEOUT_MS };
  try {
    await console.evaluate(call, request);
    for (const deadline = Date.now() + START_TIMEOUT_MS; Date.now() < deadline; await sleep(50)) {
      await console.evaluate('0', request);
    }
  } catch (error) {
    if (!(error instanceof ConsoleError) || error.kind === 'closed') throw error;
    if (error.kind === 'restarted') return;
  }
  throw new FlashError(
    'not-started',
    call === 'load()'
      ? 'the image was written, but the mote did not answer after starting it. Does the application return?'
      : 'the board did not answer after a reset. Power-cycle it and run this again',
  );
}

/** The faults that make a mote useless. The stand-in never has a radio or a GPS. */
function faultOf({ image, espruinoBoard }: Identity): string | undefined {
  if (!image?.isRunning) return `the mote did not start: ${image?.faults.start ?? 'the board may be out of memory'}`;
  if (espruinoBoard === LINUX_BOARD) return undefined;
  const part = (['radio', 'gps'] as const).find((name) => image.faults[name]);
  return part && `its ${part === 'gps' ? 'GPS' : part} did not start: ${image.faults[part]}`;
}

function isHealthy(job: FlashJob, identity: Identity): boolean {
  return !faultOf(identity) && identity.image?.version === job.image.version && identity.image.id === job.settings.id;
}

function checkStarted(job: FlashJob, identity: Identity, hooks: FlashHooks): void {
  if (!isHealthy(job, identity)) {
    throw new FlashError('not-started', `the image was written, but ${faultOf(identity) ?? 'another one started'}`);
  }
  const appFault = identity.image?.faults.app;
  if (appFault) hooks.onNote(`the mote routes, but the application threw: ${appFault}`);
}

function explain(error: ConsoleError, { port: { address }, identity }: Connection): Error {
  const safe = 'Nothing half-written will run.';
  switch (error.kind) {
    case 'closed':
      return new PortError(
        'unplugged',
        `${address} was disconnected while flashing. ${safe} Check the cable and run this again`,
      );
    case 'restarted':
      return new FlashError(
        'restarted',
        `the board restarted while flashing. ${safe} Check its power and run this again`,
      );
    case 'threw':
      return /Unable to find or create file/.test(error.message)
        ? new FlashError('storage-full', `storage is full. ${safe} Erase files that you no longer need`)
        : error;
    default: {
      const remedy =
        identity.espruinoBoard === LINUX_BOARD
          ? 'The Linux build can hang on two cores: restart it under "taskset -c 0"'
          : 'Check the cable';
      return new PortError(
        'silent',
        `${address} stopped answering while flashing. ${safe} ${remedy} and run this again`,
      );
    }
  }
}
