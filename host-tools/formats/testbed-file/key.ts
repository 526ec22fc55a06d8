import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { InputError } from '../../errors';
import { readTextFile } from '../layout/text-file';
import type { TestbedFile } from './types';

const NEW_KEY_BYTES = 32;
const MAX_FILE_BYTES = 4096;

/** Makes a key that only its owner can read, unless the file exists: motes in the field may hold that key. */
export function ensureKeyFile(path: string): 'made' | 'kept' {
  if (existsSync(path)) {
    readKeyFile(path);
    return 'kept';
  }
  writeFileSync(path, `${randomBytes(NEW_KEY_BYTES).toString('hex')}\n`, { mode: 0o600, flag: 'wx' });
  return 'made';
}

/** The key, one byte a character. No message shows any of the file, nor a name that may be a key given by mistake. */
export function readKeyFile(path: string): string {
  if (/[\da-f]{32}$/i.test(path) && !existsSync(path)) {
    throw new InputError('the key file does not exist: give the name of a file that holds the key, not the key itself');
  }
  const digits = readTextFile(path, MAX_FILE_BYTES).replace(/\s/g, '');
  if (!/^([\da-f]{2}){16,64}$/i.test(digits)) {
    throw new InputError(`${path} is not a key file: it must hold 16 to 64 bytes as hexadecimal digits`);
  }
  return Buffer.from(digits, 'hex').toString('latin1');
}

/** The network's key, or undefined if it has none. */
export function readKey(testbed: Pick<TestbedFile, 'keyFile'>): string | undefined {
  return testbed.keyFile === undefined ? undefined : readKeyFile(testbed.keyFile);
}
