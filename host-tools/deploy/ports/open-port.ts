import { statSync } from 'node:fs';
import { connect } from 'node:net';
import { Duplex } from 'node:stream';
import { messageOf } from '../../errors';
import { parseAddress, type TcpAddress } from '../../formats/testbed-file/port-address';
import { followsDtr, loadSerialport, serialDeviceAt } from './list-ports';
import { PortError, serialOpenError } from './port-error';

const CONNECT_TIMEOUT_MS = 10_000;
const HANG_UP_CHECK_MS = 1000;

/** A byte stream to a board. It never emits `error`: a pulled cable or a lost connection just closes it. */
export class Port extends Duplex {
  constructor(
    readonly address: string,
    readonly baudRate: number,
    private readonly device: Duplex,
    private readonly release: (done: () => void) => void,
  ) {
    super();
    device.on('data', (bytes: Buffer) => this.push(bytes));
    for (const event of ['error', 'end', 'close']) device.on(event, () => this.destroy());
  }

  /** Resolves once another program can open the port. */
  close(): Promise<void> {
    if (this.closed) return Promise.resolve();
    return new Promise((resolve) => this.once('close', resolve).destroy());
  }

  override _read(): void {}

  override _write(bytes: Buffer, _encoding: BufferEncoding, done: () => void): void {
    this.device.write(bytes, () => done());
  }

  override _destroy(_error: Error | null, done: (error: null) => void): void {
    this.release(() => done(null));
  }
}

/**
 * Opens a serial device or `tcp://host:port`, whose baud rate is the server's business. Throws a `PortError`, or an
 * `InputError` for a malformed address.
 */
export async function openPort(address: string, baudRate: number): Promise<Port> {
  const tcp = parseAddress(address);
  return tcp ? openSocket(address, tcp, baudRate) : openSerial(address, baudRate);
}

function openSocket(address: string, { host, port }: TcpAddress, baudRate: number): Promise<Port> {
  return new Promise((resolve, reject) => {
    const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 5000 });
    const fail = (cause: string): void => {
      clearTimeout(timer);
      socket.destroy();
      reject(new PortError('unreachable', `cannot connect to ${address} (${cause}). Check that ser2net serves it`));
    };
    const timer = setTimeout(() => fail('timed out'), CONNECT_TIMEOUT_MS);
    socket.once('error', (error: NodeJS.ErrnoException) => {
      const causes: Record<string, string> = { ECONNREFUSED: 'connection refused', ENOTFOUND: 'unknown host' };
      fail(causes[error.code ?? ''] ?? error.code ?? error.message);
    });
    socket.once('connect', () => {
      clearTimeout(timer);
      resolve(
        new Port(address, baudRate, socket, (done) => {
          if (socket.closed) return done();
          // ser2net takes the next client only once it has closed its own side.
          const deadline = setTimeout(() => socket.destroy(), 1000);
          socket.once('close', () => {
            clearTimeout(deadline);
            done();
          });
          socket.end();
        }),
      );
    });
  });
}

/** A mistyped port must not lead to writes into a file. */
function isPlainFile(path: string): boolean {
  try {
    return process.platform !== 'win32' && !statSync(path).isCharacterDevice();
  } catch {
    return false;
  }
}

async function openSerial(path: string, baudRate: number): Promise<Port> {
  if (isPlainFile(path)) throw new PortError('unusable', `${path} is not a serial device`);
  const { SerialPort } = loadSerialport();
  // The option has the system drop DTR however this process ends. On Windows it also raises DTR on opening.
  const serial = new SerialPort({ path, baudRate, autoOpen: false, hupcl: followsDtr(await serialDeviceAt(path)) });
  await new Promise<void>((resolve, reject) =>
    serial.open((error) => (error ? reject(serialOpenError(path, messageOf(error))) : resolve())),
  );
  // `serialport` misses a hang-up that falls between two reads, but any ioctl then fails.
  const watch = setInterval(() => {
    if (process.platform === 'linux') serial.port?.getBaudRate().catch(() => port.destroy());
  }, HANG_UP_CHECK_MS).unref();
  const port = new Port(path, baudRate, serial, (done) => {
    clearInterval(watch);
    if (serial.isOpen) serial.close(() => done());
    else done();
  });
  return port;
}
