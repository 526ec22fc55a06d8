import type { BoardDescription } from './board';
import { axpBattery } from './common/battery';
import { ESP32_PINS } from './common/esp32-pins';

const POWER_CHIP = { sda: 21, scl: 22 };

export default {
  title: 'LilyGO T-Beam with an SX1276 or SX1278',
  family: 'esp32',
  processor: 'esp32',
  espruinoBoards: ['ESP32', 'ESP32_IDF4', 'ESP32_IDF5'],
  radios: ['lora', 'ble'],
  consoleBaudRate: 115200,
  usbIds: ['10c4:ea60', '1a86:55d4'],
  sha256: true,
  imageBudgetBytes: 128 * 1024,
  variables: 2500,
  ...ESP32_PINS,
  gps: { uart: 'Serial2', rx: 34, tx: 12, baudRate: 9600 },
  lora: { sck: 5, miso: 19, mosi: 27, cs: 18, reset: 23, dio0: 26 },
  powerChip: POWER_CHIP,
  battery: axpBattery(POWER_CHIP),
  install: {
    method: 'esptool',
    chip: 'esp32',
    bootloaderOffset: 0x1000,
    steps: [
      'Fit the LoRa antenna first: sending without one can damage the radio.',
      "Get Espruino's ESP32 build from espruino.com/Download.",
      'Write it with esptool: the bootloader at 0x1000, the partitions at 0x8000 and Espruino at 0x10000.',
    ],
  },
} satisfies BoardDescription;
