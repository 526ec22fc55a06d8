import type { Point } from '../../../firmware/api';
import type { Random } from '../../simulation/random';

/**
 * What a frame costs besides its payload. All peers get the fields that they need in this project's encoding, so that
 * bytes compare algorithms and not formats: version, source, serial, the region's four words and a CRC-32.
 */
export const FLOOD_OVERHEAD_BYTES = 18;
/** Also the sender and the next hop. */
export const ROUTED_OVERHEAD_BYTES = 22;
/** Version, receiver, serial and a CRC-32. */
export const ACK_BYTES = 10;

/** Motes go by their index in the layout. */
export interface PeerFrame {
  from: number;
  /** Absent from a broadcast. */
  to?: number;
  isAck?: boolean;
}

/** One mote's world for the length of one geocast. Times are in frame times of the radio. */
export interface PeerContext {
  index: number;
  /** Positions, true and free: no peer pays for learning them. */
  sites: readonly Point[];
  /** The motes with a good link both ways. */
  neighbours: readonly number[];
  /** How far a radio reaches, in metres. */
  range: number;
  regionCentre: Point;
  isInRegion(index: number): boolean;
  random: Random;
  after(frameTimes: number, callback: () => void): void;
  /** Queues for the radio. `make` is called when the channel is clear, and may withdraw the frame. */
  transmit(make: () => PeerFrame | undefined, onSent?: () => void): void;
  /** Puts the geocast in the mote's cache, and delivers it if the mote is in the region. False if it was there. */
  remember(): boolean;
}

export interface PeerMote {
  start(): void;
  receive(frame: PeerFrame): void;
}

/** A protocol to compare with, written from its published behaviour. None has a hop limit here. */
export interface Peer {
  overheadBytes: number;
  /** Whether it needs its neighbours' positions, and so beacons. */
  usesNeighbours: boolean;
  createMote(context: PeerContext): PeerMote;
}
