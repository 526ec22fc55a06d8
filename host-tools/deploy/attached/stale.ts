// What a mote holds, against what its testbed file asks for.
import { KEY_FILE, type StoredSettings } from '../../../firmware/espruino/settings';
import { messageOf } from '../../errors';
import type { BoardStatus } from '../../formats/console/status';
import { readKey } from '../../formats/testbed-file/key';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import type { MoteConsole } from '../console/mote-console';
import { imageMaker, storedSettings } from '../flash/job';
import { type Fingerprint, matches, MoteStorage } from '../flash/storage';

/** How each part differs. A part that is as the file wants it is absent. */
export type Staleness = Partial<Record<'image' | 'settings' | 'key', string>>;

export interface Holdings {
  image: BoardStatus['image'];
  settings?: StoredSettings;
  /** The key itself never leaves the mote. */
  key?: Fingerprint;
}

export async function holdingsOf(console: MoteConsole, { image }: BoardStatus): Promise<Holdings> {
  const settings = await console.evaluate<StoredSettings | undefined>('geocast.stored');
  return { image, settings, key: (await new MoteStorage(console).inspect([KEY_FILE])).get(KEY_FILE) };
}

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** Espruino prints a number with fewer digits than it was given. */
const isClose = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= 1e-9 + 1e-13 * Math.abs(b));

function differences(held: unknown, wanted: unknown, path: string[] = []): string[] {
  if (!isRecord(held) && !isRecord(wanted)) {
    return isClose(held, wanted) ? [] : [`${path.join('.')} is ${held ?? 'unset'}, not ${wanted ?? 'unset'}`];
  }
  const [a, b] = [held, wanted].map((value) => (isRecord(value) ? value : {}));
  return Object.keys({ ...b, ...a }).flatMap((name) => differences(a[name], b[name], [...path, name]));
}

function keyDifference(file: TestbedFile, held: Fingerprint | undefined): string | undefined {
  const key = readKey(file);
  if (matches(held, key)) return undefined;
  if (key === undefined) return 'it has a key, and the file names none';
  return held ? "it has another key than the file's" : 'it has no key';
}

/** Builds the images that the file asks for, each kind once. What cannot be compared is not passed either. */
export function staleChecker(file: TestbedFile): (mote: TestbedMote, held: Holdings) => Promise<Staleness> {
  const imageFor = imageMaker(file);
  return async (inFile, held) => {
    const mote = { ...inFile, board: inFile.board ?? held.image.board };
    const checks = {
      async image() {
        const { version, board, radio } = await imageFor(mote);
        if (version === held.image.version) return undefined;
        const [has, wants] = [`${held.image.board} with ${held.image.radio}`, `${board.name} with ${radio}`];
        return has === wants
          ? `it runs ${held.image.version}, and the file gives ${version}`
          : `it is for ${has}, not ${wants}`;
      },
      settings: () =>
        held.settings ? differences(held.settings, storedSettings(file, mote)).join('; ') : 'it has none',
      key: () => keyDifference(file, held.key),
    };
    const stale: Staleness = {};
    for (const part of ['image', 'settings', 'key'] as const) {
      try {
        const difference = await checks[part]();
        if (difference) stale[part] = difference;
      } catch (error) {
        stale[part] = `it cannot be compared: ${messageOf(error)}`;
      }
    }
    return stale;
  };
}
