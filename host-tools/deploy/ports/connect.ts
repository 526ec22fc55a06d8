import { HANDLE_NAME, type Handle } from '../../../firmware/espruino/handle';
import { ConsoleError, MoteConsole } from '../console/mote-console';
import { isRemote } from '../../formats/testbed-file/port-address';
import { knock } from './knock';
import { openPort, type Port } from './open-port';
import { busy, PortError } from './port-error';

/** The rates of Espruino's consoles. */
export const USUAL_BAUD_RATES = [115200, 9600];
/** Long enough for an ESP32 that the opening of its port has reset. All tries together stay well under 30 s. */
const FIRST_TRY_MS = 5000;
const LATER_TRY_MS = 3000;
/** From a server in telnet mode, not from the board. */
const TELNET_GREETING = /^(\xff[\xfb-\xfe].)+/s;

export interface Identity {
  /** `process.env.BOARD`. */
  espruinoBoard: string;
  espruinoVersion: string;
  /** The device that carries the console, such as `USB` or `Serial1`. */
  console: string;
  /** Present if an image has started. `id` is absent if it found no settings. */
  image?: Pick<Handle, 'version' | 'board' | 'radio' | 'faults'> & {
    id?: number;
    network?: number;
    frameVersion: number;
    isRunning: boolean;
  };
}

export interface Connection {
  port: Port;
  console: MoteConsole;
  identity: Identity;
  close(): Promise<void>;
}

export const IDENTIFY =
  `(h=>({espruinoBoard:process.env.BOARD,espruinoVersion:process.env.VERSION,console:E.getConsole(),` +
  `image:h&&h.faults&&` +
  `{version:h.version,board:h.board,radio:h.radio,faults:h.faults,id:h.stored&&h.stored.id,` +
  `network:h.stored&&h.stored.network,frameVersion:h.frameVersion||1,isRunning:!!h.mote}}))` +
  `(global.${HANDLE_NAME})`;

export interface ConnectOptions {
  /** Send Ctrl-C if there is no answer, to break into a program that never returns. */
  mayInterrupt?: boolean;
}

/**
 * Opens a port and finds out what is behind it, or throws a `PortError`. A serial device that does not answer is
 * tried at the other usual rates too: `port.baudRate` is the one that worked.
 */
export async function connect(address: string, baudRate: number, options: ConnectOptions = {}): Promise<Connection> {
  const rates = isRemote(address) ? [baudRate] : [...new Set([baudRate, ...USUAL_BAUD_RATES])];
  const heard: string[] = [];
  for (const rate of rates) {
    const port = await openPort(address, rate);
    const isFirst = rate === baudRate;
    const { isAnswered, text } = await knock(
      port,
      isFirst ? FIRST_TRY_MS : LATER_TRY_MS,
      isFirst && options.mayInterrupt,
    );
    if (isAnswered) return identify(port);
    if (port.destroyed) throw whyClosed(address, text);
    await port.close();
    heard.push(isRemote(address) ? text.replace(TELNET_GREETING, '') : text);
  }
  throw whyNoAnswer(address, rates, heard);
}

async function identify(port: Port): Promise<Connection> {
  const { address, baudRate } = port;
  const console = new MoteConsole(port, { name: address, baudRate });
  const close = (): Promise<void> => console.detach().then(() => port.close());
  const ask = (): Promise<Identity> => console.evaluate<Identity>(IDENTIFY);
  try {
    const identity = await ask().catch((error) => (error.kind === 'restarted' ? ask() : Promise.reject(error)));
    return { port, console, identity, close };
  } catch (error) {
    await close();
    if (!(error instanceof ConsoleError)) throw error;
    throw error.kind === 'closed' ? whyClosed(address, '') : new PortError('silent', error.message);
  }
}

/** ser2net accepts the connection, says what is wrong, and hangs up. */
function whyClosed(address: string, heard: string): PortError {
  if (/already in use|in use by/i.test(heard)) return busy(address);
  const failure = /device open failure[ -~]*/i.exec(heard)?.[0];
  if (!failure) return new PortError('unplugged', `${address} was disconnected before it answered: check the cable`);
  if (/in use|busy/i.test(failure)) return busy(address);
  const kind = /permission/i.test(failure) ? 'permission' : 'missing';
  return new PortError(kind, `the server at ${address} cannot open the board's port (${failure})`);
}

function isText(heard: string): boolean {
  return heard.length >= 8 && heard.replace(/[ -~\r\n\t]/g, '').length < heard.length / 10;
}

function whyNoAnswer(address: string, rates: number[], heard: string[]): PortError {
  const all = heard.join('');
  if (all === '') {
    return new PortError(
      'silent',
      `${address} is silent. Check the board's power and that the cable carries data. An nRF52 needs its serial ` +
        'adapter attached before power-up, and a blank board needs "geocast install"',
    );
  }
  if (all.includes('password>'))
    return new PortError('unusable', `the console on ${address} is locked by E.setPassword`);
  if (heard.some(isText)) {
    return new PortError('not-espruino', `${address} answers, but not as Espruino does: see "geocast install"`);
  }
  return new PortError(
    'baud',
    isRemote(address)
      ? `wrong baud rate: ${address} sends only garbage. Set the board's rate in the server's configuration`
      : `wrong baud rate: ${address} sends only garbage at ${rates.join(' and ')} baud. Give the console's rate with --baud`,
  );
}
