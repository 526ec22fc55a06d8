// Each of these is in the image only if it was asked for.
import { hmacSigner, type Signer } from '../link/tag';
import type { Require, Utilities } from './globals';
import { KEY_FILE } from './settings';

declare const E: Utilities;
declare const NRF: unknown;
declare const process: { env: { BOARD: string } };
declare const require: Require;

/** On Linux the pins are the computer's own, and a rehearsal must leave them alone. Chip models bring an `NRF`. */
export function hasPins(): boolean {
  return process.env.BOARD !== 'LINUX' || typeof NRF !== 'undefined';
}

/** Signs with `key`, or else with the stored key. A mote that lacks it must not start unprotected. */
export function keySigner(key: string | undefined): Signer {
  const crypto = require('crypto');
  const bytes = key || require('Storage').read(KEY_FILE);
  if (!bytes) throw Error('no network key: flash this mote');
  // A digest needs four free variables in a row.
  return hmacSigner(bytes, (message) => E.toString(crypto.SHA256(message) ?? ''));
}
