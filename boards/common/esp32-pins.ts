import type { Board } from '../board';

/** Driving a pin of the flash memory crashes the chip, and would do so at every boot. */
export const ESP32_PINS = {
  lastPin: 39,
  takenPins: { 'the console': [1, 3], 'the flash memory': [6, 7, 8, 9, 10, 11] },
  inputOnlyPins: [34, 35, 36, 37, 38, 39],
} satisfies Partial<Board>;
