import type { Platform, Words } from '../../firmware/platform';
import type { Clock, Timer } from './clock';
import type { Random } from './random';

// zlib's CRC would need a Buffer for every frame, which takes longer than the sum itself.
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

// Every mote in range checks the same beacon, one after another.
let lastSummed = '';
let lastSum = 0;

function crc32(bytes: string): number {
  if (bytes === lastSummed) return lastSum;
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes.charCodeAt(i)) & 0xff];
  lastSummed = bytes;
  return (lastSum = ~crc >>> 0);
}

export function toWords(bytes: string): number[] {
  const words: number[] = [];
  for (let i = 1; i < bytes.length; i += 2) {
    words.push((bytes.charCodeAt(i - 1) & 0xff) | ((bytes.charCodeAt(i) & 0xff) << 8));
  }
  return words;
}

export function toBytes(words: Words): string {
  const bytes: number[] = [];
  for (let i = 0; i < words.length; i++) bytes.push(words[i] & 0xff, (words[i] >> 8) & 0xff);
  return String.fromCharCode(...bytes);
}

// Lets a timer that is due on a tick fire after that tick has begun, whatever the rounding.
const TIMER_SLACK_MS = 1e-4;

/** The firmware's machine in Node. `clockRate` above 1 is a fast crystal, and `offsetMs` is its reading at time 0. */
export function nodePlatform(clock: Clock, random: Random, clockRate = 1, offsetMs = 0): Platform {
  return {
    nowMs: () => offsetMs + clock.now() * clockRate,
    startTimer: (callback, delayMs) => clock.after(delayMs / clockRate + TIMER_SLACK_MS, callback),
    stopTimer: (timer) => (timer as Timer).cancel(),
    random,
    crc32,
    toWords,
    toBytes,
  };
}
