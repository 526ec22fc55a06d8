// No part of an image. On Espruino's Linux build, which has no radio and no pins, this hands the drivers' calls to the
// chip models on the host. Their half is ../chips/wiring.ts.
import type { HostLink } from './host-link';
import type { I2c, Nrf, ScanReport, Spi } from '../../../firmware/radios/hardware';

declare const global: Record<string, unknown>;
declare const host: HostLink;
declare const E: { toArrayBuffer(bytes: string): ArrayLike<number>; toString(bytes: ArrayLike<number>): string };

const SPI_WRITE = 0x80;

let onReport: ((report: ScanReport) => void) | undefined;
let onEdge: (() => void) | undefined;

const nrf: Nrf = {
  setAdvertising: (bytes, options) => host.tell('setAdvertising', E.toString(bytes), options),
  setScan(listener, options) {
    onReport = listener;
    host.tell('setScan', !!listener, options);
  },
  sleep: () => host.tell('sleep'),
  wake: () => host.tell('wake'),
};
host.on('advert', (id: string, data: string | null) => {
  if (onReport) onReport({ id, manufacturerData: data === null ? undefined : E.toArrayBuffer(data) });
});
host.on('edge', () => onEdge && onEdge());

global.NRF = Object.assign(nrf, { setServices: () => undefined });
global.SPI = function (): Spi {
  return {
    setup: (pins) => host.tell('setupSpi', pins),
    send(bytes, chipSelect) {
      if (bytes.charCodeAt(0) < SPI_WRITE) return host.call('spi', bytes, chipSelect) as string;
      // A write has no answer that is worth the wait.
      host.tell('spi', bytes, chipSelect);
      return '\0'.repeat(bytes.length);
    },
  };
};
global.I2C = function (): I2c {
  return {
    setup: (pins) => host.tell('setupI2c', pins),
    writeTo: (address, bytes) => host.tell('writeI2c', address, bytes),
    readFrom: (address) => [host.call('readI2c', address) as number],
  };
};
global.pinMode = () => undefined;
global.digitalWrite = (pin: number, level: number) => host.tell('digitalWrite', pin, level);
global.setWatch = (listener: () => void, pin: number, options: object) => {
  onEdge = listener;
  host.tell('setWatch', pin, options);
  return 1;
};
global.clearWatch = () => (onEdge = undefined);
