import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findEspruino, NO_ESPRUINO } from '../../host-tools/simulation/espruino/binary';

/** A `describe` that is skipped, with the reason in its name and on stderr, unless `available`. */
export function describeIf(available, reason) {
  return (name, body) => {
    if (available) return describe(name, body);
    process.stderr.write(`skipped "${name}": ${reason}\n`);
    return describe.skip(`${name} (skipped: ${reason})`, body);
  };
}

export const describeOnEspruino = describeIf(findEspruino() !== undefined, NO_ESPRUINO);

const DATA = process.env.GEOCAST_DATA ?? '';
export const dataFile = (name) => join(DATA, name);
export const describeWithData = describeIf(existsSync(DATA), 'the public data sets are absent: set GEOCAST_DATA');
