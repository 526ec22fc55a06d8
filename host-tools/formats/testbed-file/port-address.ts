import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../errors';

export const MIN_BAUD_RATE = 300;
export const MAX_BAUD_RATE = 4_000_000;

export interface TcpAddress {
  host: string;
  port: number;
}

/** The host and port of `tcp://host:port`, or undefined for a serial device. Anything else is an `InputError`. */
export function parseAddress(address: string): TcpAddress | undefined {
  if (address.trim() === '' || /\p{Cc}/u.test(address)) {
    throw new InputError(`${JSON.stringify(address)} is not a port: give a serial device or tcp://host:port`);
  }
  const looksRemote = /^[a-z][a-z0-9+]*:\/\/|^tcp:|^[\w.-]+:\d+$/i.test(address);
  if (!looksRemote) return undefined;
  const [, bracketed, name, digits] = /^tcp:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})\/?$/i.exec(address) ?? [];
  const port = Number(digits);
  if (!(port >= 1 && port <= 65535)) {
    throw new InputError(`${address} is not a port: a remote one is tcp://host:port, with a port from 1 to 65535`);
  }
  return { host: bracketed ?? name, port };
}

export function isRemote(address: string): boolean {
  return parseAddress(address) !== undefined;
}

/** A relative path, as a pseudo-terminal may have, made absolute. Names such as COM3 stay. */
export function addressFrom(folder: string, address: string): string {
  return address.includes('/') && !isRemote(address) ? resolve(folder, address) : address;
}

/** Equal for two spellings of one port, such as a device and a link to it. */
export function portIdentity(address: string): string {
  const tcp = parseAddress(address);
  if (tcp) return `tcp://${tcp.host.toLowerCase()}:${tcp.port}`;
  try {
    return realpathSync(address);
  } catch {
    return address;
  }
}
