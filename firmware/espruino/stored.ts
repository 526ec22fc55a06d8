import type { Require } from './globals';
import { BOOT_COUNT_FILE, SETTINGS_FILE, SETTINGS_VERSION, type StoredSettings } from './settings';

declare const require: Require;

export function readSettings(): StoredSettings {
  const settings = require('Storage').readJSON(SETTINGS_FILE, true) as StoredSettings | undefined;
  if (!settings) throw Error('no settings: flash this mote');
  if (settings.version !== SETTINGS_VERSION) throw Error('cannot read settings of version ' + settings.version);
  return settings;
}

/** A file's header and a few digits. */
const BOOT_COUNT_BYTES = 48;

/**
 * Two files take turns, because a write erases its file first, and power may fail just then. Without room, the count
 * goes on only in memory: a write would compact Storage, and move this code while it runs. The boot code makes room.
 */
export function nextBootCount(lastUsed: number): number {
  const storage = require('Storage');
  const count =
    1 + Math.max(lastUsed, +storage.read(BOOT_COUNT_FILE + 0)! | 0, +storage.read(BOOT_COUNT_FILE + 1)! | 0);
  if (storage.getFree() > BOOT_COUNT_BYTES) storage.write(BOOT_COUNT_FILE + (count & 1), '' + count);
  return count;
}
