import type { BoardDescription } from './board';

export default {
  title: 'BBC micro:bit 2',
  family: 'nrf52',
  processor: 'nrf52832',
  espruinoBoards: ['MICROBIT2'],
  radios: ['ble'],
  consoleBaudRate: 9600,
  usbIds: ['0d28:0204'],
  sha256: false,
  imageBudgetBytes: 24 * 1024,
  variables: 6000,
  lastPin: 20,
  gps: { uart: 'software', rx: 1, baudRate: 9600 },
  install: {
    method: 'hex',
    drives: ['MICROBIT'],
    steps: ["Get Espruino's micro:bit 2 .hex from espruino.com/Download.", 'Copy it to the MICROBIT drive.'],
  },
} satisfies BoardDescription;
