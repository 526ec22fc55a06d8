import type { BoardDescription } from './board';

export default {
  title: 'Nordic nRF52840 DK',
  family: 'nrf52',
  processor: 'nrf52840',
  espruinoBoards: ['NRF52840DK'],
  radios: ['ble'],
  consoleBaudRate: 9600,
  usbIds: ['1366:1015', '1366:1051', '1915:520f'],
  sha256: false,
  imageBudgetBytes: 24 * 1024,
  variables: 12500,
  lastPin: 47,
  takenPins: { 'the console': [6, 8] },
  gps: { uart: 'Serial2', rx: 33, tx: 34, baudRate: 9600 },
  // The J-Link drives these only once a terminal is open.
  consolePins: { rx: 8, tx: 6 },
  // The supply, which is the coin cell's voltage when the kit runs on that.
  battery: 'NRF.getBattery()',
  install: {
    method: 'hex',
    drives: ['JLINK'],
    steps: [
      "Compile Espruino's NRF52840DK board from source: no build of it is published.",
      'Copy the .hex to the JLINK drive.',
    ],
  },
} satisfies BoardDescription;
