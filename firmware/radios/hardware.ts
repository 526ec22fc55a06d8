// @keep-property-names
// The parts of Espruino that the drivers use, and what they are told of the board.

export interface ScanReport {
  /** The sender's address. */
  id: string;
  rssi?: number;
  /** What follows the company id. Espruino's ArrayBuffer can be indexed. */
  manufacturerData?: ArrayLike<number>;
}

export interface AdvertisingOptions {
  interval?: number;
  connectable?: boolean;
  scannable?: boolean;
}

export interface ScanOptions {
  filters?: { manufacturerData: Record<number, object> }[];
  /** In milliseconds. Only an nRF52 heeds them. */
  window?: number;
  interval?: number;
}

/** Bytes, and strings of bytes. Espruino joins them. */
export type AdvertParts = ArrayLike<number | string>;

/** Espruino's `NRF`. */
export interface Nrf {
  setAdvertising(parts: AdvertParts, options: AdvertisingOptions): void;
  setScan(onReport?: (report: ScanReport) => void, options?: ScanOptions): void;
  setTxPower?(dbm: number): void;
  sleep(): void;
  wake(): void;
}

export interface BleSettings {
  /** How often each fragment is sent, 1 to 3. The default, 3, is what an ESP32 needs to hear it. */
  copies?: number;
  /** Only on an nRF52. Default 0. */
  txPowerDbm?: number;
}

/** Espruino's `E`. */
export interface ByteTools {
  toString(bytes: ArrayLike<number>): string;
}

/** Pins are Espruino's numbers. */
export interface LoraPins {
  sck: number;
  miso: number;
  mosi: number;
  cs: number;
  reset: number;
}

export interface Sx127xPins extends LoraPins {
  dio0: number;
}

export interface Sx1262Pins extends LoraPins {
  dio1: number;
  busy: number;
  /** High connects the antenna to the receiver, on modules whose switch DIO2 does not work alone. */
  rxEnable?: number;
}

export interface Spi {
  setup(pins: { sck: number; miso: number; mosi: number }): void;
  send(bytes: string, chipSelect: number): string;
}

export interface I2cPins {
  sda: number;
  scl: number;
}

export interface I2c {
  setup(pins: I2cPins): void;
  writeTo(address: number, bytes: number[]): void;
  readFrom(address: number, count: number): ArrayLike<number>;
}

export interface WatchOptions {
  repeat: boolean;
  edge: 'rising';
}
