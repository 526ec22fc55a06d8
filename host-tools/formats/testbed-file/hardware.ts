// What a testbed file asks of each board's pins and radio.
import { checkPins, findBoard, radioSettings } from '../../../boards';
import { messageOf } from '../../errors';
import type { Fail } from './fields';
import type { JsonPath } from './json-source';
import type { TestbedFile, TestbedMote } from './types';

/** The `radio` of a mote's stored settings. */
export function radioSettingsOf(testbed: TestbedFile, mote: TestbedMote): object | undefined {
  const { radio, lora, motes, isExcerpt } = testbed;
  const names = new Set(motes.map(({ board }) => board));
  const areKnown = !isExcerpt && !names.has(undefined);
  const networkBoards = areKnown ? [...names].map((name) => findBoard(name as string)) : undefined;
  const txPowerDbm = mote.txPowerDbm ?? testbed.txPowerDbm;
  return radioSettings({ board: findBoard(mote.board ?? ''), radio, lora, txPowerDbm, networkBoards });
}

/** A mote without a board is checked when it is given one. */
export function checkHardware(testbed: TestbedFile, fail: Fail): void {
  const { radio, lora } = testbed;
  const at = (path: JsonPath, check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      throw fail(path, messageOf(error));
    }
  };
  testbed.motes.forEach(({ board: name, pins, gps, txPowerDbm: ownPower }, index) => {
    if (name === undefined) return;
    const board = findBoard(name);
    if (pins) at(['motes', index, 'pins'], () => checkPins(board, pins, { radio, gps }));
    at([...(ownPower === undefined ? ['network'] : ['motes', index]), 'txPowerDbm'], () =>
      radioSettings({ board, radio, lora, txPowerDbm: ownPower ?? testbed.txPowerDbm }),
    );
  });
}
