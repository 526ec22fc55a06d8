import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { InputError } from '../../../host-tools/errors';
import { parseAddress } from '../../../host-tools/formats/testbed-file/port-address';
import { devicesInSysfs } from '../../../host-tools/deploy/ports/list-ports';
import { openPort } from '../../../host-tools/deploy/ports/open-port';
import { describeWithPtys, pseudoTerminal, until } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const ALL_BYTES = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

async function expectEcho(port) {
  const heard = [];
  port.on('data', (bytes) => heard.push(...bytes));
  port.write(ALL_BYTES.toString('latin1'), 'latin1');
  await until(() => heard.length >= 256);
  expect(Buffer.from(heard)).toEqual(ALL_BYTES);
}

test('addresses', () => {
  expect(parseAddress('tcp://shelf-2.lab:3001')).toEqual({ host: 'shelf-2.lab', port: 3001 });
  expect(parseAddress('TCP://[::1]:23')).toEqual({ host: '::1', port: 23 });
  for (const serial of ['COM12', '/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0-port0']) {
    expect(parseAddress(serial)).toBeUndefined();
  }
  for (const bad of ['', 'tcp://host', 'tcp://host:0', 'tcp://host:65536', 'host:3001', 'rfc2217://host:1', 'a\nb']) {
    expect(() => parseAddress(bad)).toThrow(InputError);
  }
});

test('a tcp:// port carries every byte, closes when the server does, and names a refusal', async () => {
  const server = createServer((socket) => socket.pipe(socket)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = `tcp://127.0.0.1:${server.address().port}`;
  const [port, [socket]] = await Promise.all([openPort(address, 9600), once(server, 'connection')]);
  await expectEcho(port);
  socket.resetAndDestroy();
  await once(port, 'close');
  await once(server.close(), 'close');
  await expect(openPort(address, 9600)).rejects.toMatchObject({
    kind: 'unreachable',
    message: expect.stringContaining('refused'),
  });
});

test('a missing device is named, and a file is never written to', async () => {
  await expect(openPort(scratch.path('ttyUSB9'), 9600)).rejects.toMatchObject({ kind: 'missing' });
  const file = scratch.write('notes.txt', 'mine');
  await expect(openPort(file, 9600)).rejects.toThrow(/not a serial device/);
  expect(readFileSync(file, 'utf8')).toBe('mine');
});

test('without udev, USB devices are found in sysfs', () => {
  const usb = scratch.path('devices/1-2');
  mkdirSync(`${usb}/1-2:1.0/tty/ttyACM0`, { recursive: true });
  mkdirSync(scratch.path('class/ttyS0'), { recursive: true });
  symlinkSync(`${usb}/1-2:1.0/tty/ttyACM0`, scratch.path('class/ttyACM0'));
  for (const [name, text] of Object.entries({ idVendor: '0d28', idProduct: '0204', serial: '9904' })) {
    writeFileSync(`${usb}/${name}`, `${text}\n`);
  }
  expect(devicesInSysfs(scratch.path('class'))).toEqual([
    { path: '/dev/ttyACM0', vendorId: '0d28', productId: '0204', serialNumber: '9904' },
  ]);
});

describeWithPtys('a serial port', () => {
  let device;
  beforeEach(async () => {
    device = await pseudoTerminal(scratch.path('tty'), (bytes) => device.write(bytes));
  });
  afterEach(() => device.close());

  test('carries every byte, and closes when the cable is pulled', async () => {
    const port = await openPort(device.path, 115200);
    await expectEcho(port);
    await Promise.all([once(port, 'close'), device.close()]);
    expect(port.destroyed).toBe(true);
  });

  test('is busy while it is open, and free as soon as it is closed', async () => {
    const first = await openPort(device.path, 9600);
    await expect(openPort(device.path, 9600)).rejects.toMatchObject({ kind: 'busy' });
    await first.close();
    await (await openPort(device.path, 9600)).close();
  });

  test('without permission, says which group to join', async () => {
    await (await openPort(device.path, 9600)).close();
    chmodSync(device.path, 0);
    // Root may open anything.
    const isRoot = process.geteuid() === 0;
    if (isRoot) process.seteuid(65534);
    const error = await openPort(device.path, 9600).catch((thrown) => thrown);
    if (isRoot) process.seteuid(0);
    expect(error).toMatchObject({ kind: 'permission', message: expect.stringMatching(/no permission.*dialout/) });
    chmodSync(device.path, 0o600);
    await (await openPort(device.path, 9600)).close();
  });
});
