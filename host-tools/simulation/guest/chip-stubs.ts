// @keep-property-names
// No part of an image. On Espruino's Linux build, which has no radio and no pins, this hands the drivers' calls to the
// chip models on the host. Their half is ../chips/wiring.ts.
import type { HostLink } from './host-link';
import type { AdvertParts, I2c, Nrf, ScanReport, Spi } from '../../../firmware/radios/hardware';

interface Uart {
  setup(baudRate: number, pins: { rx: number }): void;
  unsetup(): void;
  on(event: string, listener: (chunk: string) => void): void;
  removeAllListeners(): void;
  listener?: (chunk: string) => void;
}

declare const global: Record<string, unknown>;
declare const host: HostLink;
declare const E: {
  toArrayBuffer(bytes: string): ArrayLike<number>;
  toString(parts: AdvertParts): string;
  setConsole(device: string, options: { force: boolean }): void;
};

const SOFTWARE_SERIAL_BYTES = 64;
const SUPPLY_VOLTS = 3;

let onReport: ((report: ScanReport) => void) | undefined;
let onDisconnect: (() => void) | undefined;
let onEdge: (() => void) | undefined;

const nrf: Nrf = {
  setAdvertising: (bytes, options) => host.tell('setAdvertising', E.toString(bytes), options),
  setScan(listener, options) {
    onReport = listener;
    host.tell('setScan', !!listener, options);
  },
  setTxPower: (dbm) => host.tell('setTxPower', dbm),
  sleep: () => host.tell('sleep'),
  wake: () => host.tell('wake'),
};
host.on('advert', (id: string, rssi: number, data: string | null) => {
  if (onReport) onReport({ id, rssi, manufacturerData: data === null ? undefined : E.toArrayBuffer(data) });
});
host.on('disconnect', () => onDisconnect && onDisconnect());
host.on('edge', () => onEdge && onEdge());

global.NRF = Object.assign(nrf, {
  setServices: (_services: object, options: object) => host.tell('setServices', options),
  on: (_event: string, listener: () => void) => (onDisconnect = listener),
  getBattery: () => SUPPLY_VOLTS,
});
E.setConsole = (device, options) => host.tell('setConsole', device, options.force);

global.SPI = function (): Spi {
  return {
    setup: (pins) => host.tell('setupSpi', pins),
    send: (bytes, chipSelect) => host.call('spi', bytes, chipSelect) as string,
  };
};
global.I2C = function (): I2c {
  return {
    setup: (pins) => host.tell('setupI2c', pins),
    writeTo: (address, bytes) => host.tell('writeI2c', address, bytes),
    readFrom: (address) => [host.call('readI2c', address) as number],
  };
};

const uarts: Record<string, Uart> = {};
const newUart = (name: string): Uart =>
  (uarts[name] = {
    setup: (baudRate, pins) => host.tell('setupUart', name, baudRate, pins.rx),
    unsetup: () => host.tell('setupUart', name, 0),
    on: (_event, listener) => (uarts[name].listener = listener),
    removeAllListeners: () => (uarts[name].listener = undefined),
  });
const hand = (uart: Uart, chunk: string): void => {
  if (chunk && uart.listener) uart.listener(chunk);
};
// Assigning to `global.Serial2` leaves the interpreter's own in its place.
Object.assign(global, { Serial1: newUart('Serial1'), Serial2: newUart('Serial2'), Serial3: newUart('Serial3') });

// Software serial does not wake the interpreter. What it has room for is handed over after the next timer.
let softwareBytes = '';
const startTimer = global.setTimeout as (...args: unknown[]) => unknown;
global.Serial = function (): Uart {
  return newUart('software');
};
// From the start, since an image keeps its own reference to it.
global.setTimeout = function (callback: (...args: unknown[]) => void, delayMs: number) {
  // eslint-disable-next-line prefer-rest-params
  const args = [].slice.call(arguments, 0);
  // eslint-disable-next-line prefer-spread
  if (!uarts.software) return startTimer.apply(undefined, args);
  return startTimer(() => {
    // eslint-disable-next-line prefer-spread
    callback.apply(undefined, args.slice(2));
    const chunk = softwareBytes;
    softwareBytes = '';
    hand(uarts.software, chunk);
  }, delayMs);
};
host.on('uart', (name: string, chunk: string) => {
  if (name === 'software') softwareBytes = (softwareBytes + chunk).substr(0, SOFTWARE_SERIAL_BYTES);
  else hand(uarts[name], chunk);
});

global.pinMode = () => undefined;
global.digitalRead = (pin: number) => host.call('digitalRead', pin);
global.digitalWrite = (pin: number, level: number) => host.tell('digitalWrite', pin, level);
global.setWatch = (listener: () => void, pin: number, options: object) => {
  onEdge = listener;
  host.tell('setWatch', pin, options);
  return 1;
};
global.clearWatch = () => (onEdge = undefined);
