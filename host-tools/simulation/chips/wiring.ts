import { join } from 'node:path';
import type { Handler } from '../guest/host-link';
import type {
  AdvertisingOptions,
  I2cPins,
  LoraPins,
  ScanOptions,
  WatchOptions,
} from '../../../firmware/radios/hardware';
import { PACKAGE_ROOT } from '../../package-root';
import { bytesOf, textOf } from './air';
import type { AxpModel } from './axp';
import type { NrfModel } from './nrf';
import type { Sx127xModel } from './sx127x';

// Connects chip models to an interpreter that runs firmware/radios/chip-stubs.ts.

export type Handlers = Record<string, Handler>;

export interface Interpreter {
  tell(name: string, ...args: unknown[]): void;
}

const SUPPLY_MILLIVOLTS = 3300;

let stubs: Promise<string> | undefined;

/** The program that must run before the drivers do. */
export function chipStubs(): Promise<string> {
  const entry = join(PACKAGE_ROOT, 'host-tools', 'simulation', 'guest', 'chip-stubs.ts');
  stubs ??= import('../../image/bundle.js').then(
    async ({ bundle }) => (await bundle({ entry, globals: ['host'] })).text,
  );
  return stubs;
}

export function wireNrf(nrf: NrfModel, mote: Interpreter): Handlers {
  return {
    setAdvertising: (bytes: string, options: AdvertisingOptions) => nrf.setAdvertising(bytesOf(bytes), options),
    setScan(isOn: boolean, options: ScanOptions | null) {
      if (!isOn) return nrf.setScan();
      nrf.setScan(
        ({ id, manufacturerData: data }) => mote.tell('advert', id, data ? textOf(data) : null),
        options ?? {},
      );
    },
    sleep: () => nrf.sleep(),
    wake: () => nrf.wake(),
  };
}

/** The chip answers only on its own pins and, on a board with a power chip, only once its rail is on. */
export function wireSx127x(
  chip: Sx127xModel,
  pins: LoraPins,
  mote: Interpreter,
  power?: { axp: AxpModel; pins: I2cPins },
): Handlers {
  let spiIsWired = false;
  let i2cIsWired = false;
  const isPowered = (): boolean => !power || power.axp.rails().radioMillivolts === SUPPLY_MILLIVOLTS;
  return {
    setupSpi({ sck, miso, mosi }: LoraPins) {
      spiIsWired = sck === pins.sck && miso === pins.miso && mosi === pins.mosi;
    },
    spi: (bytes: string, chipSelect: number) =>
      spiIsWired && chipSelect === pins.cs && isPowered() ? chip.transfer(bytes) : '\0'.repeat(bytes.length),
    digitalWrite(pin: number, level: number) {
      if (pin === pins.reset) chip.holdInReset(!level);
    },
    setWatch(pin: number, { edge, repeat }: WatchOptions) {
      if (pin === pins.dio0 && edge === 'rising' && repeat) chip.onInterrupt(() => mote.tell('edge'));
    },
    setupI2c({ sda, scl }: I2cPins) {
      i2cIsWired = sda === power?.pins.sda && scl === power.pins.scl;
    },
    writeI2c(address: number, bytes: number[]) {
      if (i2cIsWired) power?.axp.write(address, bytes);
    },
    readI2c: (address: number) => (i2cIsWired ? power?.axp.read(address) : 0xff),
    // An ESP32's image puts its Bluetooth to sleep, whichever radio it uses.
    sleep: () => undefined,
  };
}
