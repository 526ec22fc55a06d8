import { InputError } from '../../errors';
import { DBM, plainText, smallNumber } from './numbers';
import { quoted, type Source } from './source';

export const MIN_DBM = -200;
export const MAX_SENSITIVITY_DBM = -20;
/** More than this is a chip's raw register, or a value that has lost its minus sign. */
const MAX_DBM = 10;

export function checkSensitivity(dbm: number): void {
  if (dbm >= MIN_DBM && dbm <= MAX_SENSITIVITY_DBM) return;
  throw new InputError(`the sensitivity must be from ${MIN_DBM} to ${MAX_SENSITIVITY_DBM} dBm, not ${dbm}`);
}

export function readDbm(source: Source, line: number, text: string): number {
  const dbm = smallNumber(plainText(text).replace(DBM, ''));
  if (dbm !== undefined && dbm >= MIN_DBM && dbm <= MAX_DBM) return dbm;
  throw source.error(line, `the signal strength ${quoted(text)} is not from ${MIN_DBM} to ${MAX_DBM} dBm`);
}

/** The logistic curve of Cooja's LogisticLoss medium, to three decimals, so that strong links are perfect. */
export function pdrAtSignal(dbm: number, sensitivity: number): number {
  return Math.round(1000 / (1 + Math.exp(sensitivity - dbm))) / 1000;
}
