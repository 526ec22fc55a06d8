import type { BoardDescription } from './board';

export default {
  title: 'ESP32-C3 development board',
  family: 'esp32',
  processor: 'esp32c3',
  espruinoBoards: ['ESP32C3_IDF4', 'ESP32C3_IDF5'],
  radios: ['ble'],
  consoleBaudRate: 115200,
  usbIds: ['303a:1001'],
  sha256: true,
  imageBudgetBytes: 128 * 1024,
  // It has at most 4095. The ESP32's figure with Bluetooth on stands in.
  variables: 2500,
  lastPin: 21,
  takenPins: { 'the flash memory': [11, 12, 13, 14, 15, 16, 17], 'the console': [18, 19] },
  gps: { uart: 'Serial2', rx: 4, tx: 5, baudRate: 9600 },
  install: {
    method: 'esptool',
    chip: 'esp32c3',
    bootloaderOffset: 0,
    steps: [
      "Get Espruino's ESP32-C3 build from espruino.com/Download.",
      "Use the socket that is wired to the chip's own USB: Espruino's console does not answer through a bridge chip.",
      'Write it with esptool: the bootloader at 0x0, the partitions at 0x8000 and Espruino at 0x10000.',
    ],
  },
} satisfies BoardDescription;
