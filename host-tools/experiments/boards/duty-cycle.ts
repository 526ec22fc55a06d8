// The drivers keep the duty cycle. The host only needs to foresee their waits.
import { BURST_SHARE, timeOnAirMs } from '../../../firmware/radios/lora-airtime';
import { loraChannel } from '../../../firmware/radios/lora-bands';
import type { TestbedFile } from '../../formats/testbed-file/types';

/** How long a driver's budget of airtime takes to refill from nothing, in any band. */
export const REFILL_MS = (3_600_000 * BURST_SHARE) / (1 - BURST_SHARE);

/** How long the budget takes to make up for one frame. It is 0 where there is no duty cycle. */
export function refillMsFor({ lora }: TestbedFile, frameBytes: number): number {
  const channel = lora && loraChannel(lora);
  if (!channel || channel.dutyCycle === 1) return 0;
  return timeOnAirMs(channel, frameBytes) / (channel.dutyCycle * (1 - BURST_SHARE));
}
