import type { LoraBus } from '../../../firmware/radios/lora-chip';
import { bytesOf, type ChipSite, textOf } from './air';
import { LoraModem, NOISE_DBM, type Tuning } from './lora-air';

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
  pktSnrValue: 0x19,
  pktRssiValue: 0x1a,
  rssiValue: 0x1b,
  modemConfig1: 0x1d,
  modemConfig2: 0x1e,
  preamble: 0x20,
  payloadLength: 0x22,
  modemConfig3: 0x26,
  ifFreq1: 0x2f,
  ifFreq2: 0x30,
  detectOptimize: 0x31,
  highBwOptimize1: 0x36,
  syncWord: 0x39,
  highBwOptimize2: 0x3a,
  fskImageCal: 0x3b,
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
  [Reg.ifFreq1]: 0x20,
  [Reg.detectOptimize]: 0xc3,
  [Reg.highBwOptimize1]: 0x03,
};
const READ_ONLY: number[] = [Reg.fifoRxCurrentAddr, Reg.rxNbBytes, Reg.modemStat, Reg.rssiValue, Reg.version];
/** The registers from here to there belong to whichever modem is chosen. */
const MODEM_PAGE = { first: 0x0d, last: 0x3f };
const BANDWIDTHS_KHZ = [7.8, 10.4, 15.6, 20.8, 31.25, 41.7, 62.5, 125, 250, 500];
const DIO0_SOURCES = [Irq.rxDone, Irq.txDone, Irq.cadDone, 0];
const READY_AFTER_RESET_MS = 5;
const CALIBRATION_MS = 10;
/** The chip calibrates for this at a reset. */
const DEFAULT_MEGAHERTZ = 434;

/** An SX1276 on a module that connects only PA_BOOST, as seen through its SPI, reset and DIO0 pins. */
export class Sx127xModel extends LoraModem implements LoraBus {
  private readonly registers = Buffer.alloc(0x80);
  private readonly fifo = Buffer.alloc(256);
  private readyAtMs = 0;
  private receiveAddress = 0;
  private calibration = { megahertz: DEFAULT_MEGAHERTZ, endsAtMs: 0 };

  constructor(
    site: ChipSite,
    private readonly version = 0x12,
  ) {
    super(site);
    this.restoreDefaults();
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

  restoreDefaults(): void {
    this.sending?.cancel();
    this.registers.fill(0);
    for (const [address, value] of Object.entries(DEFAULTS)) this.registers[Number(address)] = value;
    this.registers[Reg.version] = this.version;
    this.calibration = { megahertz: DEFAULT_MEGAHERTZ, endsAtMs: 0 };
    this.updateDio0();
  }

  omissions(): string[] {
    const { registers } = this;
    const isWide = this.tuning().bandwidthKhz === 500;
    const hasAutomaticIf = Boolean(registers[Reg.detectOptimize] & 0x80);
    const done = {
      'image calibration': Math.abs(this.calibration.megahertz - this.megahertz()) < 10,
      'erratum 2.1': isWide
        ? registers[Reg.highBwOptimize1] === 0x02 && registers[Reg.highBwOptimize2] === 0x64
        : registers[Reg.highBwOptimize1] === 0x03,
      'erratum 2.3': isWide ? hasAutomaticIf : !hasAutomaticIf && registers.readUInt16BE(Reg.ifFreq1) === 0x4000,
    };
    return Object.entries(done).flatMap(([step, isDone]) => (isDone ? [] : [step]));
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
        return receiving ? this.interferenceDbm + this.rssiOffset() : 0;
      default:
        return this.registers[address];
    }
  }

  private write(address: number, value: number): void {
    const { registers } = this;
    const isLora = registers[Reg.opMode] & LONG_RANGE_MODE;
    if (address === Reg.fskImageCal && value & 0x40 && !isLora && (registers[Reg.opMode] & 7) === Mode.standby) {
      this.calibration = { megahertz: this.megahertz(), endsAtMs: this.site.clock.now() + CALIBRATION_MS };
    }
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
    if (this.site.clock.now() < this.calibration.endsAtMs) this.calibration.megahertz = NaN;
    this.modeSinceMs = this.site.clock.now();
    this.sending?.cancel();
    if (this.isIn(Mode.sleep)) this.fifo.fill(0);
    if (this.isIn(Mode.receiveContinuous)) this.receiveAddress = this.registers[Reg.fifoRxBaseAddr];
    if (this.isIn(Mode.transmit)) this.sendFifo();
  }

  private megahertz(): number {
    return (this.registers.readUIntBE(Reg.frf, 3) * 32) / 2 ** 19;
  }

  private rssiOffset(): number {
    return this.megahertz() > 525 ? 157 : 164;
  }

  protected tuning(): Tuning {
    const { registers } = this;
    return {
      megahertz: this.megahertz(),
      bandwidthKhz: BANDWIDTHS_KHZ[registers[Reg.modemConfig1] >> 4],
      codingRate: (registers[Reg.modemConfig1] >> 1) & 7,
      hasHeader: !(registers[Reg.modemConfig1] & 1),
      spreadingFactor: registers[Reg.modemConfig2] >> 4,
      hasCrc: Boolean(registers[Reg.modemConfig2] & 0x04),
      lowDataRate: Boolean(registers[Reg.modemConfig3] & 0x08),
      invertedIq: false,
      preambleSymbols: registers.readUInt16BE(Reg.preamble),
      syncWord: registers[Reg.syncWord],
    };
  }

  private sendFifo(): void {
    const { registers } = this;
    const start = registers[Reg.fifoTxBaseAddr];
    const payload = Array.from({ length: registers[Reg.payloadLength] }, (_, at) => this.fifo[(start + at) & 255]);
    const powerDbm = registers[Reg.paConfig] & 0x80 ? 2 + (registers[Reg.paConfig] & 0x0f) : undefined;
    this.transmit(textOf(payload), powerDbm, () => {
      this.setMode(LONG_RANGE_MODE | Mode.standby);
      this.raise(Irq.txDone);
    });
  }

  protected canHear(): boolean {
    return this.isIn(Mode.receiveContinuous);
  }

  protected receive(payload: string, passesCrc: boolean, signalDbm: number): void {
    const { registers } = this;
    registers[Reg.fifoRxCurrentAddr] = this.receiveAddress;
    registers[Reg.rxNbBytes] = payload.length;
    // Below the noise, the strength register shows the noise, and the ratio holds the rest.
    const snrDb = Math.min(Math.round(signalDbm - NOISE_DBM), 10);
    registers[Reg.pktSnrValue] = 4 * snrDb;
    registers[Reg.pktRssiValue] =
      snrDb < 0 ? NOISE_DBM + this.rssiOffset() : Math.round(((signalDbm + this.rssiOffset()) * 15) / 16);
    for (const byte of bytesOf(payload)) {
      this.fifo[this.receiveAddress] = byte;
      this.receiveAddress = (this.receiveAddress + 1) & 255;
    }
    this.raise(Irq.rxDone | Irq.validHeader | (passesCrc ? 0 : Irq.payloadCrcError));
  }

  private raise(flags: number): void {
    this.registers[Reg.irqFlags] |= flags & ~this.registers[Reg.irqFlagsMask];
    this.updateDio0();
  }

  private updateDio0(): void {
    this.setInterrupt(Boolean(this.registers[Reg.irqFlags] & DIO0_SOURCES[this.registers[Reg.dioMapping1] >> 6]));
  }
}
