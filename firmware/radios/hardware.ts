// @keep-property-names
// The parts of Espruino that the drivers use.

export interface ScanReport {
  /** The sender's address. */
  id: string;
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
}

/** Espruino's `NRF`. */
export interface Nrf {
  setAdvertising(bytes: ArrayLike<number>, options: AdvertisingOptions): void;
  setScan(onReport?: (report: ScanReport) => void, options?: ScanOptions): void;
  sleep(): void;
  wake(): void;
}

/** Espruino's `E`. */
export interface ByteTools {
  toString(bytes: ArrayLike<number>): string;
  toUint8Array(...parts: (number | string)[]): Uint8Array;
}

/** Pins are Espruino's numbers. */
export interface LoraPins {
  sck: number;
  miso: number;
  mosi: number;
  cs: number;
  reset: number;
  dio0: number;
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
