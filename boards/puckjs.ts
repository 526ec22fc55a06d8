import type { BoardDescription } from './board';

export default {
  title: 'Puck.js',
  family: 'nrf52',
  processor: 'nrf52832',
  espruinoBoards: ['PUCKJS'],
  radios: ['ble'],
  consoleBaudRate: 9600,
  usbIds: [],
  sha256: true,
  imageBudgetBytes: 24 * 1024,
  variables: 2630,
  lastPin: 31,
  takenPins: { 'the console': [28, 29] },
  gps: { uart: 'software', rx: 1, baudRate: 9600 },
  battery: 'NRF.getBattery()',
  install: {
    method: 'dfu',
    steps: [
      'It comes with Espruino. To update it, put the battery in with the button held, and let go while the green LED is lit.',
      "Send Espruino's Puck.js .zip from espruino.com/Download with a Bluetooth DFU tool.",
      'For the console, wire a 3.3 V serial adapter before power-up: its RX to D28 and its TX to D29.',
    ],
  },
} satisfies BoardDescription;
