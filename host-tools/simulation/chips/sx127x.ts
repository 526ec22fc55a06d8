import type { LoraBus } from '../../../firmware/radios/sx127x';
import type { Timer } from '../clock';
import { bytesOf, type ChipSite, textOf, withChecksum, withoutChecksum } from './air';

// Written from the register map, and sharing no constant or formula with the driver that it tests.

const Reg = {
  fifo: 0x00,
  opMode: 0x01,
  frf: 0x06,
  paConfig: 0x09,
  fifoAddrPtr: 0x0d,
  fifoTxBaseAddr: 0x0e,
  fifoRxBaseAddr: 0x0f,
  fifoRxCurrentAddr: 0x10,
  irqFlagsMask: 0x11,
  irqFlags: 0x12,
  rxNbBytes: 0x13,
  modemStat: 0x18,
  rssiValue: 0x1b,
  modemConfig1: 0x1d,
  modemConfig2: 0x1e,
  preamble: 0x20,
  payloadLength: 0x22,
  modemConfig3: 0x26,
  syncWord: 0x39,
  dioMapping1: 0x40,
  version: 0x42,
} as const;
const Mode = { sleep: 0, standby: 1, transmit: 3, receiveContinuous: 5 } as const;
const Irq = { rxDone: 0x40, payloadCrcError: 0x20, validHeader: 0x10, txDone: 0x08, cadDone: 0x04 } as const;

const LONG_RANGE_MODE = 0x80;
const DEFAULTS: Record<number, number> = {
  [Reg.opMode]: 0x09,
  [Reg.frf]: 0x6c,
  [Reg.frf + 1]: 0x80,
  [Reg.paConfig]: 0x4f,
  [Reg.fifoTxBaseAddr]: 0x80,
  [Reg.modemConfig1]: 0x72,
  [Reg.modemConfig2]: 0x70,
  [Reg.preamble + 1]: 8,
  [Reg.payloadLength]: 1,
  [Reg.syncWord]: 0x12,
  [Reg.version]: 0x12,
};
const READ_ONLY: number[] = [Reg.fifoRxCurrentAddr, Reg.rxNbBytes, Reg.modemStat, Reg.rssiValue, Reg.version];
/** The registers from here to there belong to whichever modem is chosen. */
const MODEM_PAGE = { first: 0x0d, last: 0x3f };
const BANDWIDTHS_KHZ = [7.8, 10.4, 15.6, 20.8, 31.25, 41.7, 62.5, 125, 250, 500];
const DIO0_SOURCES = [Irq.rxDone, Irq.txDone, Irq.cadDone, 0];
const READY_AFTER_RESET_MS = 5;
const NOISE_DBM = -120;
/** Stands for the turn-around and the time to detect a packet. Motes that start within it collide. */
const TRANSMIT_DELAY_MS = 5;

export interface LoraTransmission {
  atMs: number;
  airtimeMs: number;
  payload: string;
  megahertz: number;
  bandwidthKhz: number;
  spreadingFactor: number;
  powerDbm: number;
}

/** An SX1276 on a module that connects only PA_BOOST, as seen through its SPI, reset and DIO0 pins. */
export class Sx127xModel implements LoraBus {
  /** The strength of whatever else is on the channel, which is not LoRa. */
  interferenceDbm = NOISE_DBM;
  onTransmission?: (transmission: LoraTransmission) => void;
  private readonly registers = Buffer.alloc(0x80);
  private readonly fifo = Buffer.alloc(256);
  private readyAtMs = 0;
  private modeSinceMs = 0;
  private receiveAddress = 0;
  private dio0 = false;
  private onEdge?: () => void;
  private sending?: Timer;

  constructor(private readonly site: ChipSite) {
    this.restoreDefaults();
    site.antenna.listen((packet) => this.hear(packet));
  }

  transfer(bytes: string): string {
    const mosi = bytesOf(bytes);
    const miso = Buffer.alloc(mosi.length);
    if (this.site.clock.now() < this.readyAtMs) return textOf(miso);
    let address = mosi[0] & 0x7f;
    for (let at = 1; at < mosi.length; at++) {
      if (mosi[0] & 0x80) this.write(address, mosi[at]);
      else miso[at] = this.read(address);
      if (address !== Reg.fifo) address = (address + 1) & 0x7f;
    }
    this.updateDio0();
    return textOf(miso);
  }

  holdInReset(held: boolean): void {
    if (held) {
      this.restoreDefaults();
      this.readyAtMs = Infinity;
    } else if (this.readyAtMs === Infinity) {
      this.readyAtMs = this.site.clock.now() + READY_AFTER_RESET_MS;
    }
  }

  onInterrupt(listener: (() => void) | undefined): void {
    this.onEdge = listener;
  }

  /** What a reset or a dip in power does. */
  restoreDefaults(): void {
    this.sending?.cancel();
    this.registers.fill(0);
    for (const [address, value] of Object.entries(DEFAULTS)) this.registers[Number(address)] = value;
    this.dio0 = false;
  }

  powerOff(): void {
    this.holdInReset(true);
    this.onEdge = undefined;
    this.site.antenna.listen(undefined);
  }

  private isIn(mode: number): boolean {
    return (this.registers[Reg.opMode] & (LONG_RANGE_MODE | 7)) === (LONG_RANGE_MODE | mode);
  }

  private read(address: number): number {
    const receiving = this.isIn(Mode.receiveContinuous);
    switch (address) {
      case Reg.fifo:
        return this.isIn(Mode.sleep) ? 0 : this.fifo[this.registers[Reg.fifoAddrPtr]++];
      case Reg.modemStat:
        // Bit 4 is "modem clear", bit 2 "RX on-going", and bits 0, 1 and 3 follow a packet's progress.
        return !receiving ? 0x10 : this.site.antenna.busyForMs() > 0 ? 0x0f : 0x04;
      case Reg.rssiValue:
        // LoRa packets are taken to be below the noise, as they are at the edge of the range.
        return receiving ? this.interferenceDbm + (this.megahertz() > 525 ? 157 : 164) : 0;
      default:
        return this.registers[address];
    }
  }

  private write(address: number, value: number): void {
    const { registers } = this;
    const isLora = registers[Reg.opMode] & LONG_RANGE_MODE;
    if (READ_ONLY.includes(address) || (!isLora && address >= MODEM_PAGE.first && address <= MODEM_PAGE.last)) return;
    if (address === Reg.opMode) this.setMode(value);
    else if (address === Reg.irqFlags) registers[address] &= ~value;
    else if (address !== Reg.fifo) registers[address] = value;
    else if (this.isIn(Mode.standby)) this.fifo[registers[Reg.fifoAddrPtr]++] = value;
  }

  private setMode(value: number): void {
    const before = this.registers[Reg.opMode];
    const modem = ((before & 7) === Mode.sleep ? value : before) & LONG_RANGE_MODE;
    this.registers[Reg.opMode] = modem | (value & 0x7f);
    if (this.registers[Reg.opMode] === before) return;
    this.modeSinceMs = this.site.clock.now();
    this.sending?.cancel();
    if (this.isIn(Mode.sleep)) this.fifo.fill(0);
    if (this.isIn(Mode.receiveContinuous)) this.receiveAddress = this.registers[Reg.fifoRxBaseAddr];
    if (this.isIn(Mode.transmit)) this.sending = this.site.clock.after(TRANSMIT_DELAY_MS, () => this.transmit());
  }

  private megahertz(): number {
    return (this.registers.readUIntBE(Reg.frf, 3) * 32) / 2 ** 19;
  }

  private modulation(): { bandwidthKhz: number; spreadingFactor: number; lowDataRate: boolean; hasCrc: boolean } {
    return {
      bandwidthKhz: BANDWIDTHS_KHZ[this.registers[Reg.modemConfig1] >> 4],
      spreadingFactor: this.registers[Reg.modemConfig2] >> 4,
      lowDataRate: Boolean(this.registers[Reg.modemConfig3] & 0x08),
      hasCrc: Boolean(this.registers[Reg.modemConfig2] & 0x04),
    };
  }

  private airtimeMs(payloadBytes: number): number {
    const { bandwidthKhz, spreadingFactor, lowDataRate, hasCrc } = this.modulation();
    const config = this.registers[Reg.modemConfig1];
    const bits = 8 * payloadBytes + (hasCrc ? 16 : 0) + (config & 1 ? 0 : 20);
    // The first eight symbols carry SF - 2 nibbles; each later block carries SF, or SF - 2 at a low data rate.
    const nibblesLeft = Math.max(0, bits / 4 - (spreadingFactor - 2));
    const blocks = Math.ceil(nibblesLeft / (lowDataRate ? spreadingFactor - 2 : spreadingFactor));
    const symbols = this.registers.readUInt16BE(Reg.preamble) + 4.25 + 8 + blocks * (4 + ((config >> 1) & 7));
    return (symbols * 2 ** spreadingFactor) / bandwidthKhz;
  }

  /** All that two chips must agree on. It leads each packet on the medium. */
  private tuning(): string {
    const settings = [Reg.frf, Reg.frf + 1, Reg.frf + 2, Reg.modemConfig1, Reg.modemConfig2, Reg.syncWord];
    return textOf([...settings.map((address) => this.registers[address]), Number(this.modulation().lowDataRate)]);
  }

  private transmit(): void {
    const { registers, site } = this;
    const start = registers[Reg.fifoTxBaseAddr];
    const payload = textOf(
      Array.from({ length: registers[Reg.payloadLength] }, (_, at) => this.fifo[(start + at) & 255]),
    );
    const airtimeMs = this.airtimeMs(payload.length);
    const { bandwidthKhz, spreadingFactor, lowDataRate } = this.modulation();
    const staysInTune = lowDataRate || 2 ** spreadingFactor / bandwidthKhz <= 16;
    if (registers[Reg.paConfig] & 0x80 && staysInTune) {
      site.antenna.transmit(withChecksum(this.tuning() + payload), airtimeMs);
      const powerDbm = 2 + (registers[Reg.paConfig] & 0x0f);
      const megahertz = this.megahertz();
      this.onTransmission?.({
        atMs: site.clock.now(),
        airtimeMs,
        payload,
        megahertz,
        bandwidthKhz,
        spreadingFactor,
        powerDbm,
      });
    }
    this.sending = site.clock.after(airtimeMs, () => {
      this.setMode(LONG_RANGE_MODE | Mode.standby);
      this.raise(Irq.txDone);
    });
  }

  private hear(received: string): void {
    const { packet, intact } = withoutChecksum(received);
    const tuning = this.tuning();
    if (!this.isIn(Mode.receiveContinuous) || !packet.startsWith(tuning)) return;
    const payload = bytesOf(packet.slice(tuning.length));
    // A receiver that started after the packet did has missed its preamble.
    if (this.site.clock.now() - this.airtimeMs(payload.length) < this.modeSinceMs) return;
    this.registers[Reg.fifoRxCurrentAddr] = this.receiveAddress;
    this.registers[Reg.rxNbBytes] = payload.length;
    for (const byte of payload) {
      this.fifo[this.receiveAddress] = byte;
      this.receiveAddress = (this.receiveAddress + 1) & 255;
    }
    this.raise(Irq.rxDone | Irq.validHeader | (!intact && this.modulation().hasCrc ? Irq.payloadCrcError : 0));
  }

  private raise(flags: number): void {
    this.registers[Reg.irqFlags] |= flags & ~this.registers[Reg.irqFlagsMask];
    this.updateDio0();
  }

  /** DIO0 is a level: until the flag is cleared, there is no further edge. */
  private updateDio0(): void {
    const level = Boolean(this.registers[Reg.irqFlags] & DIO0_SOURCES[this.registers[Reg.dioMapping1] >> 6]);
    if (level && !this.dio0) this.site.clock.after(0, () => this.onEdge?.());
    this.dio0 = level;
  }
}
