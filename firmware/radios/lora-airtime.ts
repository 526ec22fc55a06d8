import type { Platform } from '../platform';
import type { LoraChannel } from './lora-bands';
import { MAX_FRAME_BYTES } from './radio';

const HOUR_MS = 3600000;
export const PREAMBLE_SYMBOLS = 8;
/** At coding rate 4/5. */
const SYMBOLS_PER_BLOCK = 5;
/** The part of an hour's allowance that may be spent at once, as discovery needs. The rest comes evenly. */
export const BURST_SHARE = 1 / 3;

const symbolMs = (channel: LoraChannel): number => (1 << channel.spreadingFactor) / channel.bandwidthKhz;

/** The chip needs its low data rate mode once a symbol lasts over 16 ms. */
export const isLowDataRate = (channel: LoraChannel): boolean => symbolMs(channel) > 16;

/** Semtech's formula, for a packet with an explicit header and a CRC. */
export function timeOnAirMs(channel: LoraChannel, bytes: number): number {
  const bits = 8 * bytes - 4 * channel.spreadingFactor + 28 + 16;
  const blocks = Math.ceil(bits / (4 * (channel.spreadingFactor - (isLowDataRate(channel) ? 2 : 0))));
  return (PREAMBLE_SYMBOLS + 4.25 + 8 + blocks * SYMBOLS_PER_BLOCK) * symbolMs(channel);
}

export interface AirtimeBudget {
  /** How long until a frame of any length may be sent. */
  waitMs(): number;
  refilledInMs(): number;
  spend(airtimeMs: number): void;
}

/**
 * A token bucket whose burst and hourly refill add up to the band's allowance, so that no hour, wherever it starts,
 * holds more. A mote that runs out slows down; it does not fall silent for the rest of the hour and lose its links.
 */
export function airtimeBudget(platform: Platform, channel: LoraChannel): AirtimeBudget {
  const refillRate = channel.dutyCycle < 1 ? channel.dutyCycle * (1 - BURST_SHARE) : 1;
  // The frame is not known until the turn has come, so there must be room for the longest.
  const headroomMs = channel.dutyCycle * HOUR_MS * BURST_SHARE - timeOnAirMs(channel, MAX_FRAME_BYTES);
  let fullAtMs = platform.nowMs();
  return {
    waitMs: () => Math.max(0, fullAtMs - headroomMs / refillRate - platform.nowMs()),
    refilledInMs: () => Math.max(0, fullAtMs - platform.nowMs()),
    spend(airtimeMs) {
      fullAtMs = Math.max(fullAtMs, platform.nowMs()) + airtimeMs / refillRate;
    },
  };
}
