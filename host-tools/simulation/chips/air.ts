import { crc32 } from 'node:zlib';
import type { Clock } from '../clock';
import type { Antenna } from '../medium';
import type { Random } from '../random';

/** What a chip model needs of the testbed. A `MoteContext` is one. */
export interface ChipSite {
  clock: Clock;
  antenna: Antenna;
  random: Random;
}

/** Reported where the topology does not know a link's strength. */
export const UNKNOWN_SIGNAL_DBM = -70;

const CRC_BYTES = 4;

export const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');
export const textOf = (bytes: ArrayLike<number>): string => Buffer.from(bytes).toString('latin1');

/** Adds the checksum that a chip sends after each packet, by which it tells what the medium has corrupted. */
export function withChecksum(packet: string): string {
  const checksum = Buffer.alloc(CRC_BYTES);
  checksum.writeUInt32LE(crc32(bytesOf(packet)));
  return packet + textOf(checksum);
}

export function withoutChecksum(received: string): { packet: string; intact: boolean } {
  const packet = received.slice(0, -CRC_BYTES);
  return { packet, intact: withChecksum(packet) === received };
}
