import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError } from '../../errors';

export const NO_ESPRUINO = "Espruino's Linux build was not found: put it on PATH as espruino-linux or set ESPRUINO_BIN";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findEspruino(): string | undefined {
  const { ESPRUINO_BIN, PATH = '' } = process.env;
  const candidates = ESPRUINO_BIN ? [ESPRUINO_BIN] : PATH.split(delimiter).map((dir) => join(dir, 'espruino-linux'));
  return candidates.map((path) => resolve(path)).find(isExecutable);
}

export function requireEspruino(): string {
  const binary = findEspruino();
  if (binary) return binary;
  const { ESPRUINO_BIN } = process.env;
  throw new InputError(ESPRUINO_BIN ? `ESPRUINO_BIN is ${ESPRUINO_BIN}, which is not a program` : NO_ESPRUINO);
}
