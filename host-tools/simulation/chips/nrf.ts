import type {
  AdvertisingOptions,
  AdvertParts,
  ByteTools,
  Nrf,
  ScanOptions,
  ScanReport,
} from '../../../firmware/radios/hardware';
import type { Timer } from '../clock';
import { bytesOf, type ChipSite, textOf, UNKNOWN_SIGNAL_DBM, withChecksum, withoutChecksum } from './air';

/** `esp32-master` is Espruino's development branch after 2v29. */
export const BLE_FAMILIES = ['nrf52', 'esp32-2v29', 'esp32-master'] as const;
export type BleFamily = (typeof BLE_FAMILIES)[number];

const ADDRESS_BYTES = 6;
const MAX_ADVERT_BYTES = 31;
/** The preamble, access address, header, sender's address and CRC. */
const OVERHEAD_BYTES = 16;
const MS_PER_BYTE = 0.008;
/** The link layer holds each advert back by a random time up to this. */
const ADVERT_DELAY_MS = 10;
/** The SoftDevice adds this before the first. */
const NRF52_START_MS = 3;
/** The receiver's ramp at the start of each scan window. */
const NRF52_RAMP_MS = 0.14;
const NRF52_POWERS_DBM = [-40, -20, -16, -12, -8, -4, 0, 4, 5, 6, 7, 8];
const ESP32_REGISTRATION_MS = 200;
const DEFAULT_INTERVAL_MS = 375;
const MIN_NON_CONNECTABLE_INTERVAL_MS = 100;
const SCAN_PERIOD_MS = 100;
const ESP32_MASTER_WINDOW_MS = 50;
const DISCONNECT_MS = 50;
const MANUFACTURER_FIELD = 0xff;
/** What a board says until it is told otherwise: flags, a name, and Espruino's company id with nothing after it. */
const DEFAULT_ADVERT = '\x02\x01\x06\x09\x09Espruino\x03\xff\x90\x05';

/** Espruino's `E`, as far as the BLE driver uses it. */
export const byteTools: ByteTools = { toString: textOf };

export const joinAdvert = (parts: AdvertParts): string =>
  Array.from(parts, (part) => (typeof part === 'string' ? part : String.fromCharCode(part))).join('');

/** On one of the three channels. */
export const advertAirtimeMs = (bytes: number): number => (OVERHEAD_BYTES + bytes) * MS_PER_BYTE;

/** The last manufacturer field of an advert, which is the one that Espruino reports. */
function manufacturerField(advert: Buffer): { company: number; data: Buffer } | undefined {
  let found;
  for (let at = 0; at + 3 < advert.length; at += advert[at] + 1) {
    if (advert[at + 1] !== MANUFACTURER_FIELD) continue;
    found = { company: advert.readUInt16LE(at + 2), data: advert.subarray(at + 4, at + 1 + advert[at]) };
  }
  return found;
}

/**
 * Espruino's `NRF` and the Bluetooth stack below it, as each family behaves. A scanner listens on one of the three
 * advertising channels at a time, so one packet on the medium stands for an advert's three.
 */
export class NrfModel implements Nrf {
  txPowerDbm = 0;
  /** As after `E.setConsole` with `force`. */
  isConsoleHeld = false;
  onDisconnect?: () => void;
  private hasConsoleService = true;
  private readonly address: string;
  private readonly scanPhaseMs: number;
  private advert = DEFAULT_ADVERT;
  private intervalMs = DEFAULT_INTERVAL_MS;
  private connectable = true;
  private scannable = true;
  private asleep = false;
  private connected = false;
  /** What Espruino believes. On an ESP32 the stack can advertise without its knowing. */
  private started = false;
  private nextAdvert?: Timer;
  private disconnection?: Timer;
  private registration?: Timer;
  private scan?: { onReport: (report: ScanReport) => void; companies?: number[]; windowMs: number; periodMs: number };
  /** The start of the last scan window that an nRF52 gave up for an advert. */
  private lostWindowAtMs = -Infinity;

  constructor(
    private readonly site: ChipSite,
    readonly family: BleFamily,
  ) {
    this.address = textOf(Array.from({ length: ADDRESS_BYTES }, () => site.random() * 256));
    this.scanPhaseMs = site.random() * SCAN_PERIOD_MS;
    site.antenna.listen((packet, signalDbm = UNKNOWN_SIGNAL_DBM) => this.hear(packet, signalDbm));
    this.start();
  }

  setAdvertising(parts: AdvertParts, options: AdvertisingOptions): void {
    const bytes = joinAdvert(parts);
    if (bytes.length > MAX_ADVERT_BYTES) throw new Error(`BLE error: an advert of ${bytes.length} bytes`);
    this.advert = bytes;
    this.intervalMs = Math.min(Math.max(options.interval ?? this.intervalMs, 20), 10240);
    if (this.family === 'nrf52') {
      this.connectable = options.connectable ?? this.connectable;
      this.scannable = options.scannable ?? this.scannable;
    }
    if (!this.started) return;
    this.stop();
    this.start();
  }

  setScan(onReport?: (report: ScanReport) => void, options?: ScanOptions): void {
    const companies = options?.filters?.flatMap((filter) => Object.keys(filter.manufacturerData).map(Number));
    const isTunable = this.family === 'nrf52';
    const fixedWindowMs = this.family === 'esp32-master' ? ESP32_MASTER_WINDOW_MS : SCAN_PERIOD_MS;
    const windowMs = (isTunable && options?.window) || fixedWindowMs;
    const periodMs = Math.max(windowMs, (isTunable && options?.interval) || SCAN_PERIOD_MS);
    this.scan = onReport && { onReport, companies, windowMs, periodMs };
  }

  /** An ESP32 only prints a warning. */
  setTxPower(dbm: number): void {
    if (this.family !== 'nrf52') return;
    if (!NRF52_POWERS_DBM.includes(dbm)) throw new Error(`BLE error: no transmit power of ${dbm} dBm`);
    this.txPowerDbm = dbm;
  }

  /** On an ESP32 the old services are freed while the stack still deletes them. The model always loses that race. */
  setServices(options: { uart?: boolean }): void {
    if (this.family !== 'nrf52') throw new Error('the ESP32 crashed in NRF.setServices');
    this.hasConsoleService = options.uart ?? true;
  }

  /** An ESP32 does this while the boot code runs, and then advertises even when asleep. */
  registerServices(): void {
    if (this.family !== 'nrf52')
      this.registration = this.site.clock.after(ESP32_REGISTRATION_MS, () => this.advertise());
  }

  get hasPhoneTheConsole(): boolean {
    return this.connected && this.hasConsoleService && !this.isConsoleHeld;
  }

  /** Leaves scanning on. An ESP32 closes only a connection that it has made itself. */
  sleep(): void {
    this.asleep = true;
    this.stop();
    if (!this.connected || this.family !== 'nrf52') return;
    this.disconnection ??= this.site.clock.after(DISCONNECT_MS, () => this.disconnectPhone());
  }

  wake(): void {
    // There the C function returns no value in this case, and whatever is in the register is taken for an error code.
    if (this.started && this.family === 'esp32-2v29') throw new Error('BLE error: woken while advertising');
    this.asleep = false;
    this.start();
  }

  /** A stranger's phone tries to connect, which stops the advert. Returns whether it could. */
  connectPhone(): boolean {
    if (!this.nextAdvert || !this.connectable) return false;
    this.connected = true;
    this.silence();
    if (this.family === 'nrf52') this.started = false;
    return true;
  }

  disconnectPhone(): void {
    this.disconnection = undefined;
    if (!this.connected) return;
    this.connected = false;
    // An ESP32 advertises again even when asleep.
    if (this.family !== 'nrf52') this.advertise();
    else if (!this.asleep) this.start();
    this.onDisconnect?.();
  }

  powerOff(): void {
    this.silence();
    this.disconnection?.cancel();
    this.registration?.cancel();
    this.site.antenna.listen(undefined);
  }

  private start(): void {
    if (this.started || (this.connected && this.family === 'nrf52')) return;
    if (!this.connectable && !this.scannable && this.intervalMs < MIN_NON_CONNECTABLE_INTERVAL_MS) {
      throw new Error('BLE error: the interval is too short for a non-connectable advert');
    }
    this.started = true;
    // Connectable but not scannable means directed, which no scanner reports.
    if (this.scannable || !this.connectable) this.advertise(this.family === 'nrf52' ? NRF52_START_MS : 0);
  }

  private stop(): void {
    if (this.started) this.silence();
    this.started = false;
  }

  private silence(): void {
    this.nextAdvert?.cancel();
    this.nextAdvert = undefined;
  }

  private advertise(afterMs = 0): void {
    const { clock, antenna, random } = this.site;
    this.silence();
    // The SoftDevice lets the scan window that is under way run to its end. A later one gives way to the advert.
    const sharesRadio = this.family === 'nrf52' && this.scan;
    const windowLeftMs = sharesRadio ? sharesRadio.windowMs - this.intoScanPeriodMs(sharesRadio.periodMs) : 0;
    this.nextAdvert = clock.after(Math.max(afterMs + random() * ADVERT_DELAY_MS, windowLeftMs + NRF52_RAMP_MS), () => {
      if (sharesRadio) this.lostWindowAtMs = clock.now() - this.intoScanPeriodMs(sharesRadio.periodMs);
      antenna.transmit(withChecksum(this.address + this.advert), advertAirtimeMs(this.advert.length));
      this.advertise(this.family === 'esp32-2v29' ? 20 + random() * 20 : this.intervalMs);
    });
  }

  private intoScanPeriodMs(periodMs: number): number {
    return (this.site.clock.now() + this.scanPhaseMs) % periodMs;
  }

  private wasListeningFor(durationMs: number, { windowMs, periodMs }: { windowMs: number; periodMs: number }): boolean {
    if (this.family === 'esp32-2v29') return true;
    if (this.site.clock.now() < this.lostWindowAtMs + windowMs) return false;
    const intoPeriodMs = this.intoScanPeriodMs(periodMs);
    return intoPeriodMs >= durationMs + (this.family === 'nrf52' ? NRF52_RAMP_MS : 0) && intoPeriodMs <= windowMs;
  }

  private hear(received: string, signalDbm: number): void {
    if (!this.scan) return;
    const { packet, intact } = withoutChecksum(received);
    const advert = packet.slice(ADDRESS_BYTES);
    if (!intact || !this.wasListeningFor(advertAirtimeMs(advert.length), this.scan)) return;
    const field = manufacturerField(bytesOf(advert));
    if (this.scan.companies && !(field && this.scan.companies.includes(field.company))) return;
    const address = bytesOf(packet)
      .toString('hex', 0, ADDRESS_BYTES)
      .replace(/..(?!$)/g, '$&:');
    this.scan.onReport({ id: `${address} random`, rssi: Math.round(signalDbm), manufacturerData: field?.data });
  }
}
