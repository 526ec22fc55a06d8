// Stands in for Nordic's S132 version 3, after the headers of its API. It advertises, scans and writes flash.
import type { Random } from '../random';
import { PAGE_BYTES } from './memory-map';

const CALL = {
  enable: 16,
  disable: 17,
  isEnabled: 18,
  erasePage: 40,
  writeFlash: 41,
  randomBytesAvailable: 47,
  randomBytes: 48,
  isCrystalRunning: 65,
  takeSystemEvent: 72,
  temperature: 73,
  takeBleEvent: 97,
  addUuid: 99,
  encodeUuid: 101,
  setAddress: 108,
  getAddress: 109,
  setAdvert: 114,
  startAdvertising: 115,
  stopAdvertising: 116,
  setTxPower: 119,
  getName: 125,
  startScan: 138,
  stopScan: 139,
};
/** The call that sleeps until an interrupt, which is the chip's business. */
export const WAIT_FOR_EVENT = 62;

const SUCCESS = 0;
const NOT_FOUND = 5;
const INVALID_PARAM = 7;
const INVALID_STATE = 8;

const FLASH_DONE = 2;
const ADVERT_REPORT = 0x1d;
const RANDOM_STATIC_ADDRESS = 1;
const DIRECTED = 1;
const NOT_CONNECTABLE = 3;
const FIRST_VENDOR_UUID = 2;
const ADDRESS_BYTES = 6;
const MAX_ADVERT_BYTES = 31;
const TX_POWERS_DBM = [-40, -30, -20, -16, -12, -8, -4, 0, 3, 4];
const UNIT_MS = 0.625;
/** The link layer holds each advert back by a random time up to this. */
const ADVERT_DELAY_MS = 10;
const ERASE_MS = 85;
const WRITE_WORD_MS = 0.068;
/** Where the medium gives none. */
const USUAL_RSSI_DBM = -60;
const QUARTER_DEGREES = 80;

export interface Advert {
  /** One byte a character, the highest first. */
  address: string;
  data: string;
  rssiDbm?: number;
}

export interface SoftDeviceWiring {
  random: Random;
  nowMs(): number;
  memoryAt(address: number): Buffer;
  /** The processor halts while flash is written. */
  stall(durationMs: number): void;
  /** An event waits to be taken. */
  signal(): void;
  onAdvert(advert: Advert): void;
}

const reversed = (bytes: Buffer): Buffer => Buffer.from(bytes).reverse();

export class SoftDevice {
  state = {
    isEnabled: false,
    address: '',
    advert: '',
    intervalMs: 0,
    isAdvertising: false,
    nextAdvertMs: Infinity,
    scan: undefined as { sinceMs: number; intervalMs: number; windowMs: number } | undefined,
    systemEvents: [] as number[],
    reports: [] as Advert[],
  };

  constructor(private readonly wiring: SoftDeviceWiring) {
    const address = this.randomBytes(ADDRESS_BYTES);
    address[0] |= 0xc0;
    this.state.address = address.toString('latin1');
  }

  get dueMs(): number {
    return this.state.nextAdvertMs;
  }

  catchUp(nowMs: number): void {
    const { state } = this;
    if (state.nextAdvertMs > nowMs) return;
    state.nextAdvertMs = nowMs + state.intervalMs + this.wiring.random() * ADVERT_DELAY_MS;
    this.wiring.onAdvert({ address: state.address, data: state.advert });
  }

  /** An advert is reported if all of it fell within one scan window. */
  hear(advert: Advert, startMs: number, endMs: number): void {
    const { scan, reports } = this.state;
    if (!scan || startMs < scan.sinceMs || advert.data.length > MAX_ADVERT_BYTES) return;
    const intoIntervalMs = (startMs - scan.sinceMs) % scan.intervalMs;
    if (scan.windowMs < scan.intervalMs && intoIntervalMs + endMs - startMs > scan.windowMs) return;
    reports.push(advert);
    this.wiring.signal();
  }

  /** Returns the call's error code. Those that are not modelled succeed, and do nothing. */
  call(number: number, [first, second, third]: number[]): number {
    const { state } = this;
    const { memoryAt } = this.wiring;
    switch (number) {
      case CALL.enable:
      case CALL.disable:
        Object.assign(state, { isAdvertising: false, nextAdvertMs: Infinity, scan: undefined, reports: [] });
        state.isEnabled = number === CALL.enable;
        break;
      case CALL.isEnabled:
      case CALL.isCrystalRunning:
        memoryAt(first)[0] = Number(state.isEnabled);
        break;
      case CALL.erasePage:
        memoryAt(first * PAGE_BYTES).fill(0xff, 0, PAGE_BYTES);
        return this.finishFlash(ERASE_MS);
      case CALL.writeFlash: {
        const [target, source] = [memoryAt(first), memoryAt(second)];
        for (let at = 0; at < 4 * third; at++) target[at] &= source[at];
        return this.finishFlash(third * WRITE_WORD_MS);
      }
      case CALL.randomBytesAvailable:
        memoryAt(first)[0] = 64;
        break;
      case CALL.randomBytes:
        this.randomBytes(second).copy(memoryAt(first));
        break;
      case CALL.temperature:
        memoryAt(first).writeInt32LE(QUARTER_DEGREES);
        break;
      case CALL.takeSystemEvent:
        if (state.systemEvents.length === 0) return NOT_FOUND;
        memoryAt(first).writeUInt32LE(state.systemEvents.shift()!);
        break;
      case CALL.takeBleEvent:
        if (state.reports.length === 0) return NOT_FOUND;
        memoryAt(second).writeUInt16LE(writeReport(memoryAt(first), state.reports.shift()!));
        break;
      case CALL.addUuid:
        memoryAt(second)[0] = FIRST_VENDOR_UUID;
        break;
      case CALL.encodeUuid:
        memoryAt(second)[0] = memoryAt(first)[2] >= FIRST_VENDOR_UUID ? 16 : 2;
        break;
      case CALL.getName:
        memoryAt(second).writeUInt16LE(0);
        break;
      case CALL.setAddress:
        state.address = reversed(memoryAt(first).subarray(1, 1 + ADDRESS_BYTES)).toString('latin1');
        break;
      case CALL.getAddress:
        writeAddress(memoryAt(first), state.address);
        break;
      case CALL.setAdvert:
        if (second > MAX_ADVERT_BYTES) return INVALID_PARAM;
        if (first) state.advert = memoryAt(first).toString('latin1', 0, second);
        break;
      case CALL.setTxPower:
        return TX_POWERS_DBM.includes((first << 24) >> 24) ? SUCCESS : INVALID_PARAM;
      case CALL.startAdvertising:
        return this.startAdvertising(memoryAt(first));
      case CALL.stopAdvertising:
        if (!state.isAdvertising) return INVALID_STATE;
        Object.assign(state, { isAdvertising: false, nextAdvertMs: Infinity });
        break;
      case CALL.startScan:
        return this.startScan(memoryAt(first));
      case CALL.stopScan:
        if (!state.scan) return INVALID_STATE;
        state.scan = undefined;
    }
    return SUCCESS;
  }

  private randomBytes(count: number): Buffer {
    return Buffer.from(Array.from({ length: count }, () => this.wiring.random() * 256));
  }

  private finishFlash(durationMs: number): number {
    this.wiring.stall(durationMs);
    this.state.systemEvents.push(FLASH_DONE);
    this.wiring.signal();
    return SUCCESS;
  }

  /** Takes a `ble_gap_adv_params_t`. */
  private startAdvertising(parameters: Buffer): number {
    const [type, units] = [parameters[0], parameters.readUInt16LE(10)];
    if (this.state.isAdvertising) return INVALID_STATE;
    if (units < (type > DIRECTED ? 0xa0 : 0x20) || units > 0x4000) return INVALID_PARAM;
    const firstMs = this.wiring.nowMs() + this.wiring.random() * ADVERT_DELAY_MS;
    // No scanner reports a directed advert.
    const nextAdvertMs = type === DIRECTED ? Infinity : firstMs;
    Object.assign(this.state, { isAdvertising: true, intervalMs: units * UNIT_MS, nextAdvertMs });
    return SUCCESS;
  }

  /** Takes a `ble_gap_scan_params_t`. */
  private startScan(parameters: Buffer): number {
    const [interval, window] = [parameters.readUInt16LE(2), parameters.readUInt16LE(4)];
    if (this.state.scan) return INVALID_STATE;
    if (window < 4 || window > interval || interval > 0x4000) return INVALID_PARAM;
    this.state.scan = { sinceMs: this.wiring.nowMs(), intervalMs: interval * UNIT_MS, windowMs: window * UNIT_MS };
    return SUCCESS;
  }
}

/** As a `ble_gap_addr_t`. */
function writeAddress(target: Buffer, address: string): void {
  target[0] = RANDOM_STATIC_ADDRESS << 1;
  reversed(Buffer.from(address, 'latin1')).copy(target, 1);
}

/** As a `ble_evt_t`. Returns its length. */
function writeReport(event: Buffer, { address, data, rssiDbm = USUAL_RSSI_DBM }: Advert): number {
  const length = 24 + MAX_ADVERT_BYTES;
  event.fill(0, 0, length);
  event.writeUInt16LE(ADVERT_REPORT, 0);
  event.writeUInt16LE(length, 2);
  event.writeUInt16LE(0xffff, 4);
  writeAddress(event.subarray(8), address);
  event.writeInt8(Math.max(-128, Math.min(0, Math.round(rssiDbm))), 22);
  event[23] = (NOT_CONNECTABLE << 1) | (data.length << 3);
  event.write(data, 24, 'latin1');
  return length;
}
