import { findBoard } from '../../../boards';
import { InputError } from '../../errors';
import { USUAL_BAUD_RATES } from './connect';
import { listSerialDevices, type SerialDevice } from './list-ports';
import { openPort, type Port } from './open-port';
import { PortError } from './port-error';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';

/** The mote that a user means by a name or an id. A name wins. */
export function findMote(testbed: TestbedFile, nameOrId: string): TestbedMote {
  const { motes, path } = testbed;
  const mote = motes.find(({ name }) => name === nameOrId) ?? motes.find(({ id }) => String(id) === nameOrId);
  if (!mote) throw new InputError(`${path} has no mote ${JSON.stringify(nameOrId)}`);
  return mote;
}

export function baudRateOf(mote: TestbedMote): number {
  return mote.baud ?? (mote.board ? findBoard(mote.board).consoleBaudRate : USUAL_BAUD_RATES[0]);
}

/**
 * Where the mote is attached now. A USB serial number is never given up for `port`, whose name may have passed to
 * another board: `port` only picks among the several ports of one device.
 */
export async function addressOf(mote: TestbedMote, devices?: SerialDevice[]): Promise<string> {
  const { usbSerial, port, name } = mote;
  if (usbSerial === undefined) {
    if (port === undefined) throw new PortError('missing', `mote ${name} has neither a port nor a usbSerial`);
    return port;
  }
  const paths = (devices ?? (await listSerialDevices()))
    .filter((device) => device.serialNumber?.toLowerCase() === usbSerial.toLowerCase())
    .map((device) => device.path);
  if (paths.length === 1) return paths[0];
  if (port !== undefined && paths.includes(port)) return port;
  throw paths.length === 0
    ? new PortError('missing', `no USB device with serial number ${usbSerial} is attached: see "geocast ports"`)
    : new PortError('unusable', `${paths.join(' and ')} share serial number ${usbSerial}: give mote ${name} a port`);
}

/** Looks the mote up afresh each time, so call it again after a replug. */
export async function openMotePort(mote: TestbedMote): Promise<Port> {
  return openPort(await addressOf(mote), baudRateOf(mote));
}
