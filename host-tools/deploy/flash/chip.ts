import { randomBytes } from 'node:crypto';
import type { Connection } from '../ports/connect';
import { LINUX_BOARD } from '../../../boards';

const MADE_UP_FILE = 'geocast.chip';

/**
 * What tells this board from every other. All copies of the Linux build on a computer have one serial number, so with
 * `mayWrite` each is given its own, in Storage.
 */
export async function chipOf({ console, identity }: Connection, mayWrite = false): Promise<string | undefined> {
  const isStandIn = '(s=>s.substr(0,8)=="stand-in"&&s)(getSerial())';
  if (identity.espruinoBoard !== LINUX_BOARD) return console.evaluate<string>('getSerial()');
  const known = await console.evaluate<string>(`${isStandIn}||require("Storage").read("${MADE_UP_FILE}")`);
  if (known || !mayWrite) return known;
  const madeUp = `linux-${randomBytes(6).toString('hex')}`;
  await console.evaluate(`require("Storage").write("${MADE_UP_FILE}",data)`, { data: madeUp });
  return madeUp;
}
