import { type Board, type Pins, withPins } from '../../../boards';
import type { ChipSite } from './air';
import { type AxpChip, AxpModel } from './axp';
import { type BleFamily, NrfModel } from './nrf';
import { Sx1262Model } from './sx1262';
import { Sx127xModel } from './sx127x';
import { ESP32_READ_MS, UartModel } from './uart';
import { type Handlers, type Interpreter, wireAxp, wireGps, wireLora, wireNrf } from './wiring';

export interface Chips {
  radio: NrfModel | Sx127xModel | Sx1262Model;
  axp?: AxpModel;
  handlers: Handlers;
  /** What the board's GPS receiver sends. An nRF52 listens only now and then, so send it each second. */
  feedGps(text: string): void;
  close(): void;
}

/** Which of the things that are sold as one board it is. The defaults are the newest chip and Espruino's release. */
export interface Variant {
  family?: BleFamily;
  powerChip?: AxpChip;
}

/** Models of a board's chips, for an interpreter that runs `chipStubs`. Only the radio in use is on the medium. */
export function attachChips(
  described: Board,
  radioName: string,
  site: ChipSite,
  mote: Interpreter,
  pins?: Pins,
  variant: Variant = {},
): Chips {
  const { family, lora, powerChip, gps } = withPins(described, pins);
  const bleFamily = variant.family ?? (family === 'nrf52' ? 'nrf52' : 'esp32-2v29');
  const axp = powerChip && new AxpModel(variant.powerChip ?? 'axp2101');
  let radio: Chips['radio'];
  let handlers: Handlers;
  if (radioName === 'lora' && lora) {
    radio = 'busy' in lora ? new Sx1262Model(site, lora.rxEnable === undefined) : new Sx127xModel(site);
    handlers = wireLora(radio, lora, mote, axp);
  } else {
    radio = new NrfModel(site, bleFamily);
    radio.registerServices();
    handlers = wireNrf(radio, mote);
  }
  const receiver = wireGps(gps, mote);
  const uartKind = bleFamily === 'esp32-2v29' ? bleFamily : 'whole';
  const uart = new UartModel(site.clock, uartKind, receiver.deliver, site.random() * ESP32_READ_MS);
  return {
    radio,
    axp,
    handlers: { ...handlers, ...receiver.handlers, ...(axp && wireAxp(axp, powerChip)) },
    feedGps: (text) => uart.send(text),
    close() {
      radio.powerOff();
      uart.close();
    },
  };
}
