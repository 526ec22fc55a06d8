import type { LatLon } from '../api';
import type { Platform } from '../platform';

/** The standard allows 82 characters; receivers that print many decimals go past that. */
export const MAX_SENTENCE_LENGTH = 128;

/** From `ddmm.mmm` and its hemisphere, or NaN. `letters` names the positive hemisphere, then the negative one. */
function degrees(text: string, hemisphere: string, letters: string): number {
  // Without a point, Espruino reads a number with a leading zero as octal.
  const packed = parseFloat(text + '.');
  const sign = hemisphere === letters[0] ? 1 : hemisphere === letters[1] ? -1 : NaN;
  return (sign * (packed - 40 * Math.floor(packed / 100))) / 60;
}

/** With the place if the receiver has a fix, and otherwise with nothing. */
export type FixListener = (fix: LatLon | undefined) => void;

/** The number of the field that holds the latitude, which also tells the sentences apart. 0 for any other sentence. */
export const latitudeField = (sentence: string): number => ['GLL,', 'GGA,', 'RMC,'].indexOf(sentence.substr(3, 4)) + 1;

export function fixIn(fields: string[], latField: number): LatLon | undefined {
  const status = fields[latField > 2 ? 2 : 6];
  // GGA's quality, or the others' mode letter, which older receivers leave out.
  const mode = fields[latField > 2 ? 12 : 8 - latField];
  const lat = degrees(fields[latField], fields[latField + 1], 'NS');
  const lon = degrees(fields[latField + 2], fields[latField + 3], 'EW');
  // Without a fix, some receivers still print a plausible place. It may also be estimated, typed in or simulated.
  const hasFix = (status === 'A' || +status > 0) && !(mode && '678EMSN'.includes(mode));
  return hasFix && Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? { lat, lon } : undefined;
}

/**
 * Returns a function to be fed a receiver's output, in chunks of any size. It calls `onReport` for each intact GGA, RMC
 * or GLL sentence, from any talker.
 */
export function nmeaReader(platform: Platform, onReport: FixListener): (chunk: string) => void {
  let unfinished = '';

  const readLine = (line: string): void => {
    // From the last `$`, since a sentence that was cut short runs into the next one.
    const sentence = line.substr(line.lastIndexOf('$'));
    const latField = latitudeField(sentence);
    if (!latField || sentence.length > MAX_SENTENCE_LENGTH) return;
    const halves = sentence.split('*');
    // Two characters a round halve the loop. The `$` is no part of the checksum, so it cancels itself.
    let sum = 0x24;
    for (const word of platform.toWords(halves[0] + '\0') as number[]) sum ^= word;
    if (((sum ^ (sum >> 8)) & 0xff) !== parseInt(halves[1], 16)) return;
    onReport(fixIn(halves[0].split(','), latField));
  };

  return (chunk) => {
    unfinished += chunk;
    // An idle mote is handed one character at a time.
    if (!chunk.includes('\n') && unfinished.length <= MAX_SENTENCE_LENGTH) return;
    const lines = unfinished.split('\n');
    unfinished = (lines.pop() as string).slice(-MAX_SENTENCE_LENGTH);
    lines.forEach(readLine);
  };
}
