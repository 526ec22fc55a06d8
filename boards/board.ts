import type { I2cPins, Sx1262Pins, Sx127xPins } from '../firmware/radios/hardware';

export type RadioName = 'ble' | 'lora';
export type Processor = 'nrf52832' | 'nrf52840' | 'esp32' | 'esp32c3';

/** Pins are Espruino's numbers: 5 is `D5`. */
export interface GpsWiring {
  /** `software` where the board's only UART carries the console. */
  uart: 'Serial1' | 'Serial2' | 'Serial3' | 'software';
  /** The pin that the receiver's TX goes to. */
  rx: number;
  /** Named so that Espruino does not take a default pin that has another use. */
  tx?: number;
  baudRate: number;
}

/** How Espruino itself gets onto a blank board. `steps` says it for people. */
export type Installation = { steps: string[] } & (
  | { method: 'esptool'; chip: string; bootloaderOffset: number }
  | { method: 'uf2' | 'hex'; drives: string[] }
  | { method: 'dfu' }
);

export interface Board {
  /** As given to `--board`. It is the name of the board's file. */
  name: string;
  title: string;
  family: 'esp32' | 'nrf52';
  /** The chip that Espruino's build takes it for. */
  processor: Processor;
  /** What `process.env.BOARD` may say on it. */
  espruinoBoards: string[];
  /** The first is the default. */
  radios: RadioName[];
  consoleBaudRate: number;
  /** `vendor:product` in lower-case hex. Empty for a board that needs a serial adapter. Bridge chips are shared. */
  usbIds: string[];
  /** Whether Espruino's build for it has SHA-256, which a network key needs. */
  sha256: boolean;
  /** The largest image, as stored. Storage must also hold the settings and the user's own files. */
  imageBudgetBytes: number;
  /** The size of Espruino's pool of variables. An ESP32 makes it of the heap that Bluetooth and Wi-Fi leave. */
  variables: number;
  /** Pins are `D0` up to this. */
  lastPin: number;
  /** Pins that a user's part must not be moved to, by what has them. */
  takenPins?: Record<string, number[]>;
  inputOnlyPins?: number[];
  gps: GpsWiring;
  /** The names of the pins say which chip it is. */
  lora?: Sx127xPins | Sx1262Pins;
  /** While this pin is high at a reset, Espruino does not run the image. So no interrupt may be wired to raise it. */
  skipBootPin?: number;
  /** The console's UART, on a board where Espruino finds it unconnected at power-on and leaves it off. */
  consolePins?: { rx: number; tx: number };
  /** An expression for the console, whose value is the battery's voltage. It is no part of the image. */
  battery?: string;
  /** The I2C pins of an AXP power chip that feeds the radio and the GPS. */
  powerChip?: I2cPins;
  install: Installation;
}

/** The default export of a board's file. */
export type BoardDescription = Omit<Board, 'name'>;
