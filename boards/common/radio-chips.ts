import type { Board, Processor, RadioName } from '../board';

export type LoraChipName = 'sx127x' | 'sx1262';
export type RadioChip = Processor | LoraChipName;

export interface RadioCurrents {
  sendMa: number;
  listenMa: number;
}

interface RadioChipFacts extends RadioCurrents {
  /** What it can be told to send at. Empty where Espruino cannot set it. */
  powersDbm: number[];
}

const from = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const NRF52_POWERS_DBM = [-40, -20, -16, -12, -8, -4, 0, 4];

/** The currents are the data sheets' typical ones. They leave out the rest of the board. */
const RADIO_CHIPS: Record<RadioChip, RadioChipFacts> = {
  // At 0 dBm, with the crystal running, on the DC/DC converter.
  nrf52832: { sendMa: 7.1, listenMa: 6.5, powersDbm: NRF52_POWERS_DBM },
  // The same on the linear regulator, since Espruino's builds for these boards leave the converter off.
  nrf52840: { sendMa: 10.8, listenMa: 10.1, powersDbm: [...NRF52_POWERS_DBM, ...from(5, 8)] },
  // The whole chip, at 0 dBm.
  esp32: { sendMa: 130, listenMa: 100, powersDbm: [] },
  // The ESP32's figures stand in.
  esp32c3: { sendMa: 130, listenMa: 100, powersDbm: [] },
  // At 17 dBm, the most that any band allows, and with the receiver's gain boosted.
  sx127x: { sendMa: 87, listenMa: 11.5, powersDbm: from(2, 17) },
  sx1262: { sendMa: 95, listenMa: 5.3, powersDbm: from(-9, 22) },
};

export function radioChipOf({ lora, processor }: Board, radio: RadioName): RadioChip {
  return radio === 'lora' && lora ? ('busy' in lora ? 'sx1262' : 'sx127x') : processor;
}

export function radioCurrents(chip: RadioChip): RadioCurrents {
  const { sendMa, listenMa } = RADIO_CHIPS[chip];
  return { sendMa, listenMa };
}

export const transmitPowersDbm = (chip: RadioChip): number[] => RADIO_CHIPS[chip].powersDbm;
