import type { RadioName } from '../../../boards';
import { DEFAULT_COPIES, FRAGMENT_BYTES, HEADER_BYTES } from '../../../firmware/radios/ble';
import type { BleSettings } from '../../../firmware/radios/hardware';
import { timeOnAirMs } from '../../../firmware/radios/lora-airtime';
import { loraChannel, type LoraSettings } from '../../../firmware/radios/lora-bands';
import { advertAirtimeMs } from './nrf';

export const BLE_CHANNELS = 3;
/** A manufacturer field's length, type and company. */
const FIELD_BYTES = 4;

/** How long a frame is on the air on one channel, with all its copies. `settings` is a mote's stored `radio`. */
export function frameAirtimeMs(radio: RadioName, settings: object | undefined, frameBytes: number): number {
  if (radio === 'lora') return timeOnAirMs(loraChannel(settings as LoraSettings), frameBytes);
  let totalMs = 0;
  for (let left = frameBytes; left > 0; left -= FRAGMENT_BYTES) {
    totalMs += advertAirtimeMs(FIELD_BYTES + HEADER_BYTES + Math.min(left, FRAGMENT_BYTES));
  }
  return totalMs * ((settings as BleSettings | undefined)?.copies ?? DEFAULT_COPIES);
}
