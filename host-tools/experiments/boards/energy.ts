import { radioSettingsOf } from '../../formats/testbed-file/hardware';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { boardRadioUse, type RadioUse } from '../../simulation/energy';
import { sum } from '../statistics';

export function radioUseOf(file: TestbedFile, mote: TestbedMote, frameLengths: number[], elapsedMs: number): RadioUse {
  const network = { radio: file.radio, [file.radio]: radioSettingsOf(file, mote) };
  return boardRadioUse(mote.board as string, network, frameLengths, elapsedMs);
}

/** What sending these frames takes of their radios, in time and in microampere-hours. */
export function sendingCost(
  file: TestbedFile,
  sent: [mote: TestbedMote, frameLengths: number[]][],
): { sendingMs: number; sendingUah: number } {
  const uses = sent.map(([mote, frameLengths]) => radioUseOf(file, mote, frameLengths, 0));
  return {
    sendingMs: sum(uses.map(({ sendingMs }) => sendingMs)),
    sendingUah: 1000 * sum(uses.map(({ chargeMah }) => chargeMah)),
  };
}
