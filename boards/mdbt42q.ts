import type { BoardDescription } from './board';

export default {
  title: 'Espruino MDBT42Q',
  family: 'nrf52',
  processor: 'nrf52832',
  espruinoBoards: ['MDBT42Q'],
  radios: ['ble'],
  consoleBaudRate: 9600,
  usbIds: [],
  sha256: true,
  imageBudgetBytes: 24 * 1024,
  variables: 2950,
  lastPin: 31,
  takenPins: { 'the console': [6, 8] },
  gps: { uart: 'software', rx: 14, baudRate: 9600 },
  install: {
    method: 'dfu',
    steps: [
      'It comes with Espruino. To update it, power it up with the button held, and let go within a second.',
      "Send Espruino's MDBT42Q .zip from espruino.com/Download with a Bluetooth DFU tool.",
      'For the console, wire a 3.3 V serial adapter before power-up: its RX to D6 and its TX to D8.',
    ],
  },
} satisfies BoardDescription;
