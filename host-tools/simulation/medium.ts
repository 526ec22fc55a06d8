import type { MediumFaults } from '../formats/network';
import type { Clock } from './clock';
import type { Random } from './random';
import type { Topology } from './topology';

/** The signal strength is absent where the topology does not know it. */
export type PacketListener = (packet: string, rssiDbm?: number) => void;

/** One mote's place on the medium. Packets are strings with one byte a character. */
export interface Antenna {
  /** Replaces the listener. A packet is handed over when its airtime ends. */
  listen(onPacket: PacketListener | undefined): void;
  /** Sends now, whoever else is sending. */
  transmit(packet: string, airtimeMs: number): void;
  /** Carrier sense: how much longer the packets that are in the air here will last. */
  busyForMs(): number;
}

export type { MediumFaults };

/** Sees each packet that would arrive, and returns how long to hold it back: 0 not at all, Infinity for good. */
export type Interceptor = (packet: string, from: number, to: number) => number;

/** A packet whose airtime has just ended. Those that faded or were lost on the way are in neither list. */
export interface EndedPacket {
  from: number;
  airtimeMs: number;
  heard: number[];
  collided: number[];
}

interface Arrival {
  to: number;
  intact: boolean;
  rssiDbm?: number;
}

interface Station {
  onPacket?: PacketListener;
  busyUntilMs: number;
  /** The only packet in the air here that can still be intact. */
  latest?: Arrival;
  side: number;
  airtimeMs: number;
}

const DEFAULT_LATE_MS = 1000;

/** The mock radio channel. Stations are the layout's sites, by index. */
export class Medium {
  faults: MediumFaults;
  intercept?: Interceptor;
  onPacketEnd?: (packet: EndedPacket) => void;
  private readonly stations: Station[];

  constructor(
    readonly topology: Topology,
    private readonly clock: Clock,
    private readonly random: Random,
    faults: MediumFaults = {},
  ) {
    this.faults = { ...faults };
    this.stations = topology.map(() => ({ busyUntilMs: 0, side: 0, airtimeMs: 0 }));
  }

  antenna(index: number): Antenna {
    const station = this.stations[index];
    return {
      listen: (onPacket) => {
        station.onPacket = onPacket;
      },
      transmit: (packet, airtimeMs) => this.transmit(index, packet, airtimeMs),
      busyForMs: () => Math.max(0, station.busyUntilMs - this.clock.now()),
    };
  }

  /** For how long a station has sent, in all. */
  airtimeMs(index: number): number {
    return this.stations[index].airtimeMs;
  }

  /** Cuts these stations off from the others. An empty list heals the cut. */
  partition(indices: Iterable<number>): void {
    for (const station of this.stations) station.side = 0;
    for (const index of indices) this.stations[index].side = 1;
  }

  areSeparated(a: number, b: number): boolean {
    return this.stations[a].side !== this.stations[b].side;
  }

  /** Hands bytes straight to a station, as a stranger's transmitter next to it would. */
  inject(to: number, packet: string): void {
    this.stations[to].onPacket?.(packet);
  }

  private transmit(from: number, packet: string, airtimeMs: number): void {
    const nowMs = this.clock.now();
    const endMs = nowMs + airtimeMs;
    const arrivals: Arrival[] = [];
    this.stations[from].airtimeMs += airtimeMs;
    this.occupy(this.stations[from], nowMs, endMs);
    for (const { to, pdr, rssiDbm } of this.topology[from]) {
      // A weak link is weak as interference too: a packet that fades here is neither sensed nor in the way.
      if (this.areSeparated(from, to) || (pdr < 1 && this.random() >= pdr)) continue;
      const station = this.stations[to];
      const arrival = { to, intact: this.occupy(station, nowMs, endMs), rssiDbm };
      station.latest = arrival;
      arrivals.push(arrival);
    }
    this.clock.after(airtimeMs, () => {
      const ended = this.onPacketEnd && { from, airtimeMs, heard: [] as number[], collided: [] as number[] };
      for (const arrival of arrivals) {
        const isHeard = arrival.intact && this.arrive(packet, from, arrival);
        if (!ended || !this.stations[arrival.to].onPacket) continue;
        if (isHeard) ended.heard.push(arrival.to);
        else if (!arrival.intact) ended.collided.push(arrival.to);
      }
      if (ended) this.onPacketEnd?.(ended);
    });
  }

  /** Returns whether a packet that starts now can be received at this station. */
  private occupy(station: Station, nowMs: number, endMs: number): boolean {
    const collides = Boolean(this.faults.collisions) && station.busyUntilMs > nowMs;
    if (collides && station.latest) station.latest.intact = false;
    station.latest = undefined;
    station.busyUntilMs = Math.max(station.busyUntilMs, endMs);
    return !collides;
  }

  /** Returns whether it is handed over, now or later. */
  private arrive(sent: string, from: number, { to, rssiDbm }: Arrival): boolean {
    const { faults } = this;
    if (this.happens(faults.loss)) return false;
    const packet = this.happens(faults.corrupt) ? this.corrupted(sent) : sent;
    const heldMs = (this.intercept?.(packet, from, to) ?? 0) + (this.happens(faults.late) ? this.lateness() : 0);
    if (heldMs === Infinity) return false;
    const handOver = (): void => this.stations[to].onPacket?.(packet, rssiDbm);
    if (heldMs > 0) this.clock.after(heldMs, handOver);
    else handOver();
    if (this.happens(faults.duplicate)) this.clock.after(heldMs + this.lateness(), handOver);
    return true;
  }

  private happens(share: number | undefined): boolean {
    return share !== undefined && share > 0 && this.random() < share;
  }

  /** Skewed to short delays, which are the ones that race with a frame's answer. */
  private lateness(): number {
    return this.random() ** 6 * (this.faults.lateMs ?? DEFAULT_LATE_MS);
  }

  private corrupted(packet: string): string {
    const below = (limit: number): number => Math.floor(this.random() * limit);
    if (this.random() < 0.25) return packet.slice(0, below(packet.length));
    const bytes = Buffer.from(packet, 'latin1');
    for (let changes = 1 + below(3); changes > 0; changes--) bytes[below(bytes.length)] ^= 1 + below(255);
    return bytes.toString('latin1');
  }
}
