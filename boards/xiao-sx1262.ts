import type { BoardDescription } from './board';
import xiao from './xiao-ble';

export default {
  ...xiao,
  title: 'Seeed XIAO nRF52840 with a Wio-SX1262',
  radios: ['lora', 'ble'],
  // The module with two rows of pins. The one with a board-to-board connector has others.
  lora: { sck: 8, miso: 9, mosi: 10, cs: 4, reset: 2, dio1: 1, busy: 3, rxEnable: 5 },
  install: {
    ...xiao.install,
    steps: ['Fit the LoRa antenna first: sending without one can damage the radio.', ...xiao.install.steps],
  },
} satisfies BoardDescription;
