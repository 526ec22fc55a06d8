import { messageOf } from '../../errors';
import { portIdentity } from '../../formats/testbed-file/port-address';
import { connect, type Identity, USUAL_BAUD_RATES } from './connect';
import { distinctSerialNumber, likelyBoard, listSerialDevices, mayBeBoard, type SerialDevice } from './list-ports';

/** One port, and what is behind it. It has an `identity`, or an `error`, or else it was left alone. */
export interface Finding {
  port: string;
  device?: SerialDevice;
  /** Present if it tells this board from the others. */
  usbSerial?: string;
  identity?: Identity;
  baudRate?: number;
  error?: string;
}

/**
 * Asks each of `ports` what it is, or without any, each attached device that may be a board. Nothing is written to
 * any other device, and a running mote is not disturbed.
 */
export async function survey(ports: string[], baudRate?: number): Promise<Finding[]> {
  const named = new Map(ports.map((port) => [portIdentity(port), port]));
  const devices = await listSerialDevices();
  const targets =
    named.size > 0
      ? [...named].map(([identity, port]) => ({ port, device: devices.find(({ path }) => path === identity) }))
      : devices.filter((device) => device.vendorId).map((device) => ({ port: device.path, device }));

  return Promise.all(
    targets.map(async ({ port, device }): Promise<Finding> => {
      const finding = { port, device, usbSerial: device && distinctSerialNumber(device, devices) };
      if (named.size === 0 && device && !mayBeBoard(device)) return finding;
      try {
        const firstRate = baudRate ?? (device && likelyBoard(device))?.consoleBaudRate ?? USUAL_BAUD_RATES[0];
        const connection = await connect(port, firstRate);
        await connection.close();
        return { ...finding, identity: connection.identity, baudRate: connection.port.baudRate };
      } catch (error) {
        return { ...finding, error: messageOf(error) };
      }
    }),
  );
}
