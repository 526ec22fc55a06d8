import type { BoardDescription } from './board';

export default {
  title: 'Seeed XIAO nRF52840',
  family: 'nrf52',
  processor: 'nrf52840',
  espruinoBoards: ['XIAOBLE'],
  radios: ['ble'],
  consoleBaudRate: 9600,
  usbIds: ['1915:520f'],
  sha256: true,
  imageBudgetBytes: 128 * 1024,
  variables: 14000,
  lastPin: 10,
  gps: { uart: 'Serial1', rx: 7, tx: 6, baudRate: 9600 },
  skipBootPin: 1,
  // D14 connects a divider of 1 MΩ and 510 kΩ, and a reading is a share of the supply.
  battery: '(digitalWrite(D14,1),analogRead(D32)*NRF.getBattery()*1510/510)',
  install: {
    method: 'uf2',
    drives: ['XIAO-SENSE', 'XIAO-BOOT'],
    steps: [
      "Get a .uf2 of Espruino's XIAOBLE build: it is among the latest builds, not in the release zip.",
      'Press reset twice, and copy the file to the drive that appears.',
    ],
  },
} satisfies BoardDescription;
