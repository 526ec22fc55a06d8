import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Board, BOARDS } from '../../../boards';
import { portIdentity } from '../../formats/testbed-file/port-address';
import { standInPorts } from '../rehearsal/folder';

export interface SerialDevice {
  path: string;
  /** Four hexadecimal digits. Absent if the device is not on USB. */
  vendorId?: string;
  productId?: string;
  serialNumber?: string;
  manufacturer?: string;
}

const SYSFS_TTYS = '/sys/class/tty';

/** Beside the boards' own USB ids: common adapters and other makes of board, as `vendor` or `vendor:product`. */
const BOARD_INTERFACES = new Set([
  '0403:6001', // FTDI FT232R
  '0403:6010', // FTDI FT2232
  '0403:6014', // FTDI FT232H
  '0403:6015', // FTDI FT231X
  '0483:5740', // Espruino's own USB console
  '067b:2303', // Prolific PL2303
  '10c4:ea60', // Silicon Labs CP210x
  '1366', // SEGGER J-Link, on Nordic's kits
  '1915', // Nordic
  '1a86', // WCH CH340, CH9102
  '239a', // Adafruit's UF2 bootloader
  '2886', // Seeed
  '303a', // Espressif
]);

/** USB consoles, and the debug chips on kits: Espruino's own, Arm's DAPLink, SEGGER's J-Link and Nordic's. */
const VENDORS_THAT_FOLLOW_DTR = ['0483', '0d28', '1366', '1915'];

/**
 * Whether DTR tells the board that a host is listening. Such a board is silent while DTR is down, and freezes once its
 * output buffer is full if DTR stays up after the host has gone. On an ESP32, DTR works GPIO0 and the reset instead.
 */
export function followsDtr(device: SerialDevice | undefined): boolean {
  return VENDORS_THAT_FOLLOW_DTR.includes(device?.vendorId?.toLowerCase() ?? '');
}

/** False for built-in UARTs, modems, GPS receivers and the like, which nothing should be typed into unasked. */
export function mayBeBoard(device: SerialDevice): boolean {
  const id = usbIdOf(device);
  return likelyBoard(device) !== undefined || BOARD_INTERFACES.has(id) || BOARD_INTERFACES.has(id.split(':')[0]);
}

/** Only a guess, since boards share bridge chips. */
export function likelyBoard(device: SerialDevice): Board | undefined {
  return BOARDS.find((board) => board.usbIds.includes(usbIdOf(device)));
}

const usbIdOf = ({ vendorId, productId }: SerialDevice): string => `${vendorId}:${productId}`.toLowerCase();

const byPath = (a: SerialDevice, b: SerialDevice): number => a.path.localeCompare(b.path, 'en', { numeric: true });

/** Only when it is needed, since it is native code. A user's Jest refuses `import()`. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const loadSerialport = (): typeof import('serialport') => require('serialport');

/** In a rehearsal's folder these are its stand-ins, so that nothing done there reaches a real board unasked. */
export async function listSerialDevices(): Promise<SerialDevice[]> {
  const standIns = standInPorts('.');
  if (standIns) return standIns.map((path) => ({ path, vendorId: '0483', productId: '5740' })).sort(byPath);
  const { SerialPort } = loadSerialport();
  // On Linux the list comes from udevadm, which containers and small hosts lack.
  const devices: SerialDevice[] = await SerialPort.list().catch(() => []);
  return (devices.length > 0 ? devices : devicesInSysfs(SYSFS_TTYS)).sort(byPath);
}

/** macOS has two names for each device, and Windows ignores case. */
const deviceName = (path: string): string =>
  portIdentity(path)
    .replace('/dev/cu.', '/dev/tty.')
    .replace(/^(\\\\\.\\)?com/i, 'COM');

export async function serialDeviceAt(path: string): Promise<SerialDevice | undefined> {
  const devices = process.platform === 'linux' ? devicesInSysfs(SYSFS_TTYS) : await listSerialDevices();
  return devices.find((device) => deviceName(device.path) === deviceName(path));
}

export function devicesInSysfs(ttyFolder: string): SerialDevice[] {
  if (!existsSync(ttyFolder)) return [];
  return readdirSync(ttyFolder)
    .filter((name) => /^tty(USB|ACM)\d+$/.test(name))
    .flatMap((name) => {
      try {
        return [describeInSysfs(ttyFolder, name)];
      } catch {
        // It has just been unplugged.
        return [];
      }
    });
}

function describeInSysfs(ttyFolder: string, name: string): SerialDevice {
  let usb = realpathSync(join(ttyFolder, name));
  while (usb !== dirname(usb) && !existsSync(join(usb, 'idVendor'))) usb = dirname(usb);
  const read = (file: string): string | undefined =>
    existsSync(join(usb, file)) ? readFileSync(join(usb, file), 'utf8').trim() : undefined;
  return {
    path: `/dev/${name}`,
    vendorId: read('idVendor'),
    productId: read('idProduct'),
    serialNumber: read('serial'),
    manufacturer: read('manufacturer'),
  };
}

/** The device's USB serial number, if it tells this board from others. Cheap bridges all leave the factory as 0001. */
export function distinctSerialNumber(device: SerialDevice, all: SerialDevice[]): string | undefined {
  const { serialNumber } = device;
  if (!serialNumber || /^0*1?$/.test(serialNumber)) return undefined;
  return all.filter((other) => other.serialNumber === serialNumber).length === 1 ? serialNumber : undefined;
}
