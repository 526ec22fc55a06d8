// Adverts as the chip models put them on the medium.
import { bleRadio } from '../../../firmware/radios/ble';
import { type ChipSite, textOf, withChecksum, withoutChecksum } from '../chips/air';
import { byteTools, NrfModel } from '../chips/nrf';
import { VirtualClock } from '../clock';
import { nodePlatform } from '../node-platform';
import { type Random, seededRandom } from '../random';
import type { Advert } from './softdevice';

const ADDRESS_BYTES = 6;
/** The preamble, access address, header, sender's address and CRC. */
const OVERHEAD_BYTES = 16;
const MS_PER_BYTE = 0.008;
/** Flags, and the start of an iBeacon: a full advert from another maker. */
const FOREIGN_HEAD = '\x02\x01\x06\x1a\xff\x4c\x00\x02\x15';
const FOREIGN_TAIL_BYTES = 21;

export const airtimeMs = ({ data }: Advert): number => (OVERHEAD_BYTES + data.length) * MS_PER_BYTE;

export const packetOf = ({ address, data }: Advert): string => withChecksum(address + data);

export function advertIn(received: string, rssiDbm?: number): Advert | undefined {
  const { packet, intact } = withoutChecksum(received);
  return intact ? { address: packet.slice(0, ADDRESS_BYTES), data: packet.slice(ADDRESS_BYTES), rssiDbm } : undefined;
}

export function foreignAdvert(random: Random): Advert {
  const bytes = (length: number): string => textOf(Array.from({ length }, () => random() * 256));
  return { address: bytes(ADDRESS_BYTES), data: FOREIGN_HEAD + bytes(FOREIGN_TAIL_BYTES) };
}

/** Returns a function that is fed adverts, and calls `onFrame` with the frames that the BLE driver makes of them. */
export function frameSniffer(onFrame: (frame: string) => void): (advert: Advert) => void {
  let hear: ((packet: string) => void) | undefined;
  const site: ChipSite = {
    clock: new VirtualClock(),
    random: seededRandom(1),
    antenna: { listen: (onPacket) => (hear = onPacket), transmit: () => undefined, busyForMs: () => 0 },
  };
  bleRadio(nodePlatform(site.clock, site.random), new NrfModel(site, 'nrf52'), byteTools).listen(onFrame);
  return (advert) => hear?.(packetOf(advert));
}
