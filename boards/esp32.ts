import type { BoardDescription } from './board';
import { ESP32_PINS } from './common/esp32-pins';

export default {
  title: 'ESP32 development board',
  family: 'esp32',
  processor: 'esp32',
  espruinoBoards: ['ESP32', 'ESP32_IDF4', 'ESP32_IDF5'],
  radios: ['ble', 'lora'],
  consoleBaudRate: 115200,
  usbIds: ['10c4:ea60', '1a86:7523', '1a86:55d4'],
  sha256: true,
  imageBudgetBytes: 128 * 1024,
  variables: 2500,
  ...ESP32_PINS,
  // On a WROVER module these two belong to the PSRAM: give `gpsRx` and `gpsTx` other pins.
  gps: { uart: 'Serial3', rx: 16, tx: 17, baudRate: 9600 },
  // As on the Heltec WiFi LoRa 32 V2 and the LoRa32 T3 v1.3.
  lora: { sck: 5, miso: 19, mosi: 27, cs: 18, reset: 14, dio0: 26 },
  install: {
    method: 'esptool',
    chip: 'esp32',
    bootloaderOffset: 0x1000,
    steps: [
      "Get Espruino's ESP32 build from espruino.com/Download.",
      'Write it with esptool: the bootloader at 0x1000, the partitions at 0x8000 and Espruino at 0x10000.',
    ],
  },
} satisfies BoardDescription;
