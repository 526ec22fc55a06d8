import { findBoard, radioChipOf, radioCurrents, type RadioName } from '../../boards';
import { BLE_CHANNELS, frameAirtimeMs } from './chips/airtime';
import type { RadioCurrents } from './motes';

/** How a mote's radio spent some time. It listens whenever the mote is on and it is not sending. */
export interface RadioUse {
  chip: string;
  sendingMs: number;
  listeningMs: number;
  /** In milliampere-hours, for the radio alone. */
  chargeMah: number;
}

/** The mock radio has the bit rate of this chip, so it is charged by its data sheet, sending at 0 dBm. */
export const MOCK_CURRENTS: RadioCurrents = { chip: 'cc2420', sendMa: 17.4, listenMa: 18.8 };

const HOUR_MS = 3_600_000;

const toMicroseconds = (ms: number): number => Math.round(ms * 1000) / 1000;

/** `airtimeMs` is of one channel, and `poweredMs` is how long the mote was on. */
export function radioUse(currents: RadioCurrents, airtimeMs: number, poweredMs: number): RadioUse {
  const { chip, sendMa, listenMa, channels = 1 } = currents;
  const sendingMs = airtimeMs * channels;
  const listeningMs = Math.max(0, poweredMs - sendingMs);
  return {
    chip,
    sendingMs: toMicroseconds(sendingMs),
    listeningMs: toMicroseconds(listeningMs),
    chargeMah: Number(((sendingMs * sendMa + listeningMs * listenMa) / HOUR_MS).toPrecision(6)),
  };
}

/** For a physical board, from the lengths of the frames that it sent. `network` may be a testbed file. */
export function boardRadioUse(
  board: string,
  network: { radio: RadioName; lora?: object; ble?: object },
  frameLengths: readonly number[],
  elapsedMs: number,
): RadioUse {
  const { radio } = network;
  const chip = radioChipOf(findBoard(board), radio);
  const airtimeMs = frameLengths.reduce((sum, bytes) => sum + frameAirtimeMs(radio, network[radio], bytes), 0);
  return radioUse({ chip, ...radioCurrents(chip), channels: radio === 'ble' ? BLE_CHANNELS : 1 }, airtimeMs, elapsedMs);
}
