// LoRa on the medium, alike for every chip. It shares no constant or formula with the drivers that it tests.
import type { Timer } from '../clock';
import { type ChipSite, UNKNOWN_SIGNAL_DBM, withChecksum, withoutChecksum } from './air';

export const NOISE_DBM = -120;
/** Stands for the turn-around and the time to detect a packet. Motes that start within it collide. */
const TRANSMIT_DELAY_MS = 5;
/** Chips round a frequency to steps of their own, and tolerate far more than this. */
const CHANNEL_STEP_MHZ = 0.0025;

/** All that two chips must agree on. */
export interface Tuning {
  megahertz: number;
  bandwidthKhz: number;
  spreadingFactor: number;
  /** 1 to 4, for 4/5 to 4/8. */
  codingRate: number;
  lowDataRate: boolean;
  hasHeader: boolean;
  hasCrc: boolean;
  invertedIq: boolean;
  preambleSymbols: number;
  /** As an SX127x's register holds it. */
  syncWord: number;
}

export interface LoraTransmission extends Tuning {
  atMs: number;
  airtimeMs: number;
  payload: string;
  powerDbm: number;
}

function airtimeMs(tuning: Tuning, payloadBytes: number): number {
  const { bandwidthKhz, spreadingFactor, lowDataRate } = tuning;
  const bits = 8 * payloadBytes + (tuning.hasCrc ? 16 : 0) + (tuning.hasHeader ? 20 : 0);
  // The first eight symbols carry SF - 2 nibbles; each later block carries SF, or SF - 2 at a low data rate.
  const nibblesLeft = Math.max(0, bits / 4 - (spreadingFactor - 2));
  const blocks = Math.ceil(nibblesLeft / (lowDataRate ? spreadingFactor - 2 : spreadingFactor));
  const symbols = tuning.preambleSymbols + 4.25 + 8 + blocks * (4 + tuning.codingRate);
  return (symbols * 2 ** spreadingFactor) / bandwidthKhz;
}

/** Leads each packet on the medium. */
function labelOf(tuning: Tuning): string {
  const { bandwidthKhz, spreadingFactor, codingRate, syncWord } = tuning;
  const flags = [tuning.lowDataRate, tuning.hasHeader, tuning.hasCrc, tuning.invertedIq].map(Number).join('');
  const channel = Math.round(tuning.megahertz / CHANNEL_STEP_MHZ);
  return `${[channel, bandwidthKhz, spreadingFactor, codingRate, syncWord, flags].join()};`;
}

/** What a model's own tests can see and set. */
export abstract class LoraModem {
  /** The strength of whatever else is on the channel, which is not LoRa. */
  interferenceDbm = NOISE_DBM;
  onTransmission?: (transmission: LoraTransmission) => void;
  protected modeSinceMs = 0;
  protected sending?: Timer;
  private onEdge?: () => void;
  private interruptLevel = false;

  constructor(protected readonly site: ChipSite) {
    site.antenna.listen((received, signalDbm = UNKNOWN_SIGNAL_DBM) => {
      if (!this.canHear()) return;
      const { packet, intact } = withoutChecksum(received);
      const tuning = this.tuning();
      const label = labelOf(tuning);
      if (!packet.startsWith(label)) return;
      const payload = packet.slice(label.length);
      // A receiver that started after the packet did has missed its preamble.
      if (site.clock.now() - airtimeMs(tuning, payload.length) < this.modeSinceMs) return;
      this.receive(payload, intact || !tuning.hasCrc, signalDbm);
    });
  }

  abstract holdInReset(held: boolean): void;
  /** What a reset or a dip in power does. */
  abstract restoreDefaults(): void;
  /** The steps of the data sheet and its errata that the driver has left out. They cost range, which no model has. */
  abstract omissions(): string[];
  protected abstract tuning(): Tuning;
  protected abstract canHear(): boolean;
  protected abstract receive(payload: string, passesCrc: boolean, signalDbm: number): void;

  onInterrupt(listener: (() => void) | undefined): void {
    this.onEdge = listener;
  }

  get isInterruptHigh(): boolean {
    return this.interruptLevel;
  }

  powerOff(): void {
    this.holdInReset(true);
    this.onEdge = undefined;
    this.site.antenna.listen(undefined);
  }

  /** The pin is a level: until its flag is cleared, there is no further edge. */
  protected setInterrupt(level: boolean): void {
    if (level && !this.interruptLevel) this.site.clock.after(0, () => this.onEdge?.());
    this.interruptLevel = level;
  }

  /** Without `powerDbm`, the chip goes through the motions but nothing reaches the antenna. */
  protected transmit(payload: string, powerDbm: number | undefined, onSent: () => void): void {
    const { clock, antenna } = this.site;
    const tuning = this.tuning();
    const sent = { ...tuning, payload, airtimeMs: airtimeMs(tuning, payload.length) };
    const staysInTune = tuning.lowDataRate || 2 ** tuning.spreadingFactor / tuning.bandwidthKhz <= 16;
    this.sending = clock.after(TRANSMIT_DELAY_MS, () => {
      if (powerDbm !== undefined && staysInTune) {
        antenna.transmit(withChecksum(labelOf(tuning) + payload), sent.airtimeMs);
        this.onTransmission?.({ ...sent, atMs: clock.now(), powerDbm });
      }
      this.sending = clock.after(sent.airtimeMs, onSent);
    });
  }
}
