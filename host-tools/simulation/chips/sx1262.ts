import type { Sx1262Bus } from '../../../firmware/radios/sx1262';
import { bytesOf, type ChipSite, textOf } from './air';
import { LoraModem, NOISE_DBM, type Tuning } from './lora-air';

// Written from the chip's command set, and sharing no constant or formula with the driver that it tests.

const Mode = { sleep: 0, standbyRc: 2, standbyXosc: 3, receive: 5, transmit: 6 } as const;
const Irq = { txDone: 0x01, rxDone: 0x02, preambleDetected: 0x04, headerValid: 0x10, crcError: 0x40 } as const;
const Reg = { syncWord: 0x0740, txModulation: 0x0889, txClampConfig: 0x08d8 } as const;
const DEFAULTS = {
  [Reg.syncWord]: 0x14,
  [Reg.syncWord + 1]: 0x24,
  [Reg.txModulation]: 0x04,
  [Reg.txClampConfig]: 0xc8,
};

/** The commands that only store their parameters, with the number of those. */
const SETTINGS = {
  dioIrq: [0x08, 8],
  frequency: [0x86, 4],
  packetType: [0x8a, 1],
  modulation: [0x8b, 4],
  packet: [0x8c, 6],
  tx: [0x8e, 2],
  bufferBase: [0x8f, 2],
  fallback: [0x93, 1],
  amplifier: [0x95, 4],
  regulator: [0x96, 1],
  tcxo: [0x97, 4],
  rfSwitch: [0x9d, 1],
} as const;
type Setting = keyof typeof SETTINGS;
const SETTING_NAMES = Object.keys(SETTINGS) as Setting[];

const BANDWIDTHS_KHZ = [7.81, 15.63, 31.25, 62.5, 125, 250, 500];
const START_MS = 3.5;
const CALIBRATION_MS = 3.5;
const TCXO_1V8 = 2;
/** What the modules' makers allow their TCXO to settle. */
const TCXO_START_MS = 2;

/** An SX1262 on a module with a 1.8 V TCXO on DIO3 and the antenna switch on DIO2, as seen through its pins. */
export class Sx1262Model extends LoraModem implements Sx1262Bus {
  private readonly buffer = Buffer.alloc(256);
  private settings = {} as Record<Setting, Buffer>;
  private registers: Record<number, number> = {};
  private mode: number = Mode.standbyRc;
  private flags = 0;
  private isCalibrated = false;
  private imageMegahertz = [0, 0];
  private busyUntilMs = 0;
  /** A short command takes no simulated time, so BUSY is high until it has been read once. */
  private hasUnseenBusy = false;
  private receivesOnce = false;
  private hasFlaggedPacket = false;
  private last = { start: 0, length: 0, signalDbm: NOISE_DBM };

  /** `isReceiverConnected` starts false on a module that needs a pin for it. */
  constructor(
    site: ChipSite,
    private isReceiverConnected = true,
  ) {
    super(site);
    this.restoreDefaults();
  }

  isBusy(): boolean {
    const wasUnseen = this.hasUnseenBusy;
    this.hasUnseenBusy = false;
    return wasUnseen || this.mode === Mode.sleep || this.site.clock.now() < this.busyUntilMs;
  }

  connectReceiver(isConnected: boolean): void {
    this.isReceiverConnected = isConnected;
  }

  transfer(bytes: string): string {
    const mosi = bytesOf(bytes);
    if (this.isBusy()) return '\0'.repeat(mosi.length);
    const miso = Buffer.alloc(mosi.length, this.mode << 4);
    const answer = this.answer(mosi);
    if (answer) miso.set(answer.data.slice(0, Math.max(0, miso.length - answer.at)), Math.min(answer.at, miso.length));
    else this.execute(mosi[0], mosi.subarray(1));
    this.raise(0);
    return textOf(miso);
  }

  holdInReset(held: boolean): void {
    if (held) {
      this.restoreDefaults();
      this.busyUntilMs = Infinity;
    } else if (this.busyUntilMs === Infinity) {
      this.busyUntilMs = this.site.clock.now() + START_MS;
    }
  }

  restoreDefaults(): void {
    for (const name of SETTING_NAMES) this.settings[name] = Buffer.alloc(SETTINGS[name][1]);
    this.registers = { ...DEFAULTS };
    this.setMode(Mode.standbyRc);
    this.flags = 0;
    this.isCalibrated = false;
    this.imageMegahertz = [902, 928];
    this.raise(0);
  }

  omissions(): string[] {
    const { megahertz, bandwidthKhz } = this.tuning();
    const done = {
      'image calibration': this.imageMegahertz[0] <= megahertz && megahertz <= this.imageMegahertz[1],
      'limitation 15.1': !(this.registers[Reg.txModulation] & 0x04) === (bandwidthKhz === 500),
      'limitation 15.2': (this.registers[Reg.txClampConfig] & 0x1e) === 0x1e,
    };
    return Object.entries(done).flatMap(([step, isDone]) => (isDone ? [] : [step]));
  }

  /** For the commands that read: their data, and the byte of the transaction at which it starts. */
  private answer(mosi: Buffer): { at: number; data: number[] } | undefined {
    const run = (byteAt: (offset: number) => number): number[] => Array.from(mosi, (_, offset) => byteAt(offset));
    const strength = (dbm: number): number => Math.min(255, Math.round(-2 * dbm));
    const { start, length, signalDbm } = this.last;
    switch (mosi[0]) {
      case 0xc0: // GetStatus
        return { at: 2, data: [] };
      case 0x12: // GetIrqStatus
        this.flagPacketInTheAir();
        return { at: 2, data: [this.flags >> 8, this.flags & 255] };
      case 0x13: // GetRxBufferStatus
        return { at: 2, data: [length, start] };
      case 0x14: // GetPacketStatus
        return { at: 2, data: [strength(Math.max(signalDbm, NOISE_DBM)), 0, strength(signalDbm)] };
      case 0x15: // GetRssiInst. LoRa packets are taken to be below the noise, as they are at the edge of the range.
        return { at: 2, data: [strength(this.interferenceDbm)] };
      case 0x1d: // ReadRegister
        return { at: 4, data: run((offset) => this.registers[mosi.readUInt16BE(1) + offset] ?? 0) };
      case 0x1e: // ReadBuffer
        return { at: 3, data: run((offset) => this.buffer[(mosi[1] + offset) & 255]) };
      default:
        return undefined;
    }
  }

  private execute(opcode: number, params: Buffer): void {
    this.hasUnseenBusy = true;
    const setting = SETTING_NAMES.find((name) => SETTINGS[name][0] === opcode);
    if (setting) return this.store(setting, params);
    switch (opcode) {
      case 0x02: // ClearIrqStatus
        this.flags &= ~params.readUInt16BE(0);
        return;
      case 0x07: // ClearDeviceErrors
        return;
      case 0x0d: // WriteRegister
        return params.subarray(2).forEach((byte, at) => (this.registers[params.readUInt16BE(0) + at] = byte));
      case 0x0e: // WriteBuffer
        return params.subarray(1).forEach((byte, at) => (this.buffer[(params[0] + at) & 255] = byte));
      case 0x80: // SetStandby
        return this.setMode(params[0] && this.startClock() ? Mode.standbyXosc : Mode.standbyRc);
      case 0x82: // SetRx
        this.receivesOnce = params.readUIntBE(0, 3) !== 0xffffff;
        return this.startRadio(Mode.receive);
      case 0x83: // SetTx
        return this.startRadio(Mode.transmit);
      case 0x84: // SetSleep
        return this.mode <= Mode.standbyXosc ? this.setMode(Mode.sleep) : undefined;
      case 0x89: // Calibrate
        if (this.calibrate()) this.isCalibrated = params[0] === 0x7f;
        return;
      case 0x98: // CalibrateImage
        if (this.calibrate()) this.imageMegahertz = [4 * params[0], 4 * params[1]];
        return;
      default:
        throw new Error(`the SX1262's model has no command 0x${opcode.toString(16)}`);
    }
  }

  private store(name: Setting, params: Buffer): void {
    const needsStandbyRc = name === 'packetType' || name === 'regulator' || name === 'tcxo';
    // These mean something else, or nothing, until the modem has been chosen.
    const needsLora = name === 'modulation' || name === 'packet';
    if (params.length < SETTINGS[name][1] || (needsStandbyRc && this.mode !== Mode.standbyRc)) return;
    if (!needsLora || this.settings.packetType[0] === 1) this.settings[name] = Buffer.from(params);
  }

  /** Whether the oscillator runs. From STDBY_RC the chip is busy for the TCXO's delay. */
  private startClock(): boolean {
    if (this.mode !== Mode.standbyRc) return true;
    const delayMs = this.settings.tcxo.readUIntBE(1, 3) / 64;
    this.busyUntilMs = this.site.clock.now() + delayMs;
    return this.settings.tcxo[0] === TCXO_1V8 && delayMs >= TCXO_START_MS;
  }

  private calibrate(): boolean {
    if (this.mode !== Mode.standbyRc || !this.startClock()) return false;
    this.busyUntilMs += CALIBRATION_MS;
    return true;
  }

  private startRadio(mode: number): void {
    if (!this.startClock() || !this.isCalibrated) return;
    this.setMode(mode);
    if (mode !== Mode.transmit) return;
    const { packet, bufferBase, amplifier, rfSwitch, tx } = this.settings;
    const payload = Array.from({ length: packet[3] }, (_, at) => this.buffer[(bufferBase[0] + at) & 255]);
    // Only with the amplifier set up for 22 dBm is the power what SetTxParams says.
    const reachesAntenna = rfSwitch[0] === 1 && amplifier.equals(Buffer.of(4, 7, 0, 1));
    this.transmit(textOf(payload), reachesAntenna ? tx.readInt8(0) : undefined, () => this.finish(Irq.txDone));
  }

  private finish(flags: number): void {
    this.setMode(this.settings.fallback[0] === 0x30 ? Mode.standbyXosc : Mode.standbyRc);
    this.raise(flags);
  }

  private setMode(mode: number): void {
    this.sending?.cancel();
    this.mode = mode;
    this.modeSinceMs = Math.max(this.site.clock.now(), this.busyUntilMs);
    this.hasFlaggedPacket = false;
  }

  /** The flags are set once for each packet, and stay clear if they are cleared while it is still in the air. */
  private flagPacketInTheAir(): void {
    const isInTheAir = this.canHear() && this.site.antenna.busyForMs() > 0;
    if (isInTheAir && !this.hasFlaggedPacket) this.raise(Irq.preambleDetected | Irq.headerValid);
    this.hasFlaggedPacket = isInTheAir;
  }

  protected tuning(): Tuning {
    const { frequency, modulation, packet } = this.settings;
    return {
      megahertz: (frequency.readUInt32BE(0) * 32) / 2 ** 25,
      spreadingFactor: modulation[0],
      bandwidthKhz: BANDWIDTHS_KHZ[modulation[1]],
      codingRate: modulation[2],
      lowDataRate: modulation[3] === 1,
      preambleSymbols: packet.readUInt16BE(0),
      hasHeader: packet[2] === 0,
      hasCrc: packet[4] === 1,
      invertedIq: packet[5] === 1,
      syncWord: (this.registers[Reg.syncWord] & 0xf0) | (this.registers[Reg.syncWord + 1] >> 4),
    };
  }

  protected canHear(): boolean {
    return this.mode === Mode.receive && this.isReceiverConnected;
  }

  protected receive(payload: string, passesCrc: boolean, signalDbm: number): void {
    this.hasFlaggedPacket = false;
    if (payload.length > this.settings.packet[3]) return;
    const isFirst = this.last.length === 0;
    const start = isFirst ? this.settings.bufferBase[1] : (this.last.start + this.last.length) & 255;
    bytesOf(payload).forEach((byte, at) => (this.buffer[(start + at) & 255] = byte));
    this.last = { start, length: payload.length, signalDbm };
    const flags = Irq.preambleDetected | Irq.headerValid | Irq.rxDone | (passesCrc ? 0 : Irq.crcError);
    if (this.receivesOnce) this.finish(flags);
    else this.raise(flags);
  }

  private raise(flags: number): void {
    this.flags |= flags & this.settings.dioIrq.readUInt16BE(0);
    this.setInterrupt(Boolean(this.flags & this.settings.dioIrq.readUInt16BE(2)));
  }
}
