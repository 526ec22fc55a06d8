// Connects chip models to an interpreter that runs ../guest/chip-stubs.ts.
import { join } from 'node:path';
import type { GpsWiring } from '../../../boards/board';
import type {
  AdvertisingOptions,
  I2cPins,
  LoraPins,
  ScanOptions,
  Sx1262Pins,
  Sx127xPins,
  WatchOptions,
} from '../../../firmware/radios/hardware';
import { bundle } from '../../image/bundle';
import { PACKAGE_ROOT } from '../../package-root';
import type { Handler } from '../guest/host-link';
import { bytesOf, textOf } from './air';
import type { AxpModel } from './axp';
import type { NrfModel } from './nrf';
import { Sx1262Model } from './sx1262';
import type { Sx127xModel } from './sx127x';

export type Handlers = Record<string, Handler>;

export interface Interpreter {
  tell(name: string, ...args: unknown[]): void;
}

const SUPPLY_MILLIVOLTS = 3300;
const nothing = (): void => {};

let stubs: Promise<string> | undefined;

/** The program that must run before the drivers do. */
export function chipStubs(): Promise<string> {
  const entry = join(PACKAGE_ROOT, 'host-tools', 'simulation', 'guest', 'chip-stubs.ts');
  stubs ??= bundle({ entry, globals: ['host'] }).then(({ text }) => text);
  return stubs;
}

/** What the stubs are told of a part that the board lacks, or that nobody models. */
const UNWIRED: Handlers = {
  ...Object.fromEntries(
    ['sleep', 'wake', 'setServices', 'setConsole', 'setupUart', 'digitalWrite', 'setWatch', 'setupI2c', 'writeI2c'].map(
      (name) => [name, nothing],
    ),
  ),
  digitalRead: () => 0,
  readI2c: () => 0xff,
};

export function wireNrf(nrf: NrfModel, mote: Interpreter): Handlers {
  nrf.onDisconnect = () => mote.tell('disconnect');
  return {
    ...UNWIRED,
    setAdvertising: (bytes: string, options: AdvertisingOptions) => nrf.setAdvertising(bytesOf(bytes), options),
    setScan(isOn: boolean, options: ScanOptions | null) {
      if (!isOn) return nrf.setScan();
      nrf.setScan(
        ({ id, rssi, manufacturerData: data }) => mote.tell('advert', id, rssi, data ? textOf(data) : null),
        options ?? {},
      );
    },
    setServices: (options: { uart?: boolean }) => nrf.setServices(options),
    setConsole(device: string, isForced: boolean) {
      nrf.isConsoleHeld = isForced && device !== 'Bluetooth';
    },
    setTxPower: (dbm: number) => nrf.setTxPower(dbm),
    sleep: () => nrf.sleep(),
    wake: () => nrf.wake(),
  };
}

/** The chip answers only on its own pins and, on a board with a power chip, only once its rail is on. */
export function wireLora(
  chip: Sx127xModel | Sx1262Model,
  pins: Sx127xPins | Sx1262Pins,
  mote: Interpreter,
  axp?: AxpModel,
): Handlers {
  const { dio0, dio1, busy, rxEnable } = pins as Partial<Sx127xPins & Sx1262Pins>;
  let spiIsWired = false;
  const isPowered = (): boolean => !axp || axp.rails().radioMillivolts === SUPPLY_MILLIVOLTS;
  return {
    ...UNWIRED,
    setupSpi({ sck, miso, mosi }: LoraPins) {
      spiIsWired = sck === pins.sck && miso === pins.miso && mosi === pins.mosi;
    },
    spi: (bytes: string, chipSelect: number) =>
      spiIsWired && chipSelect === pins.cs && isPowered() ? chip.transfer(bytes) : '\0'.repeat(bytes.length),
    digitalRead: (pin: number) => Number(pin === busy && chip instanceof Sx1262Model && chip.isBusy()),
    digitalWrite(pin: number, level: number) {
      if (pin === pins.reset) chip.holdInReset(!level);
      if (pin === rxEnable && chip instanceof Sx1262Model) chip.connectReceiver(Boolean(level));
    },
    setWatch(pin: number, { edge, repeat }: WatchOptions) {
      if (pin === (dio0 ?? dio1) && edge === 'rising' && repeat) chip.onInterrupt(() => mote.tell('edge'));
    },
  };
}

export function wireAxp(axp: AxpModel, pins: I2cPins): Handlers {
  let isWired = false;
  return {
    setupI2c({ sda, scl }: I2cPins) {
      isWired = sda === pins.sda && scl === pins.scl;
    },
    writeI2c(address: number, bytes: number[]) {
      if (isWired) axp.write(address, bytes);
    },
    readI2c: (address: number) => (isWired ? axp.read(address) : 0xff),
  };
}

/** A receiver is heard only by a UART that is set up for its pin and its rate. */
export function wireGps(gps: GpsWiring, mote: Interpreter): { handlers: Handlers; deliver(chunk: string): void } {
  let listener: string | undefined;
  return {
    handlers: {
      setupUart(uart: string, baudRate: number, rx: number) {
        if (baudRate === gps.baudRate && rx === gps.rx) listener = uart;
        else if (uart === listener) listener = undefined;
      },
    },
    deliver: (chunk) => listener && mote.tell('uart', listener, chunk),
  };
}
