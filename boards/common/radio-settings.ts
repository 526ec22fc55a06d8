import type { BleSettings } from '../../firmware/radios/hardware';
import { loraChannel, type LoraSettings } from '../../firmware/radios/lora-bands';
import { InputError, messageOf } from '../../host-tools/errors';
import type { Board, RadioName } from '../board';
import { radioChipOf, transmitPowersDbm } from './radio-chips';

/** An nRF52 hears all the time, but for moments. docs/radios.md has the comparison. */
const COPIES_AMONG_NRF52 = 2;

export interface RadioChoice {
  board: Board;
  radio: RadioName;
  lora?: LoraSettings;
  txPowerDbm?: number;
  /** The boards of all the network's motes. Left out, any of them may be an ESP32. */
  networkBoards?: Board[];
}

/** How often a network of these boards sends each BLE fragment, if not the driver's default. */
export function bleCopies(boards: Board[] | undefined): number | undefined {
  return boards?.every(({ family }) => family === 'nrf52') ? COPIES_AMONG_NRF52 : undefined;
}

function checkPower({ board, radio, lora }: RadioChoice, txPowerDbm: number): void {
  let powers = transmitPowersDbm(radioChipOf(board, radio));
  if (powers.length === 0) throw new InputError(`Espruino cannot set the transmit power of ${board.name}'s Bluetooth`);
  let choices = `one of ${powers.join(', ')} dBm`;
  if (radio === 'lora') {
    const { name, powerDbm } = loraChannel(lora);
    powers = powers.filter((power) => power <= powerDbm);
    choices = `a whole number from ${powers[0]} to ${powers.at(-1)} dBm in the band ${name}`;
  }
  if (!powers.includes(txPowerDbm)) throw new InputError(`${board.name}'s transmit power must be ${choices}`);
}

/** The `radio` of a mote's stored settings. Throws for a power that the chip or the band does not allow. */
export function radioSettings(choice: RadioChoice): BleSettings | LoraSettings | undefined {
  const { board, radio, lora, txPowerDbm, networkBoards } = choice;
  try {
    if (txPowerDbm !== undefined) checkPower(choice, txPowerDbm);
  } catch (error) {
    throw new InputError(messageOf(error));
  }
  // An nRF52840 would keep the power that it had before it was flashed.
  const power = txPowerDbm ?? (radioChipOf(board, radio) === 'nrf52840' ? 0 : undefined);
  const settings = { ...(radio === 'lora' ? lora : { copies: bleCopies(networkBoards) }), txPowerDbm: power };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}
