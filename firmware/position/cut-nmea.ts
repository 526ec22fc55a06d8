import type { LatLon } from '../api';
import type { Platform } from '../platform';
import { fixIn, type FixListener, latitudeField, MAX_SENTENCE_LENGTH, nmeaReader } from './nmea';

/** Bytes may be missing after a chunk of this size, and only then. */
const FULL_CHUNK_BYTES = 64;
/** So many cut sentences with no whole one between them mean that bytes are being lost. */
const CUTS_TO_FALL_BACK = 3;
/** About 50 m. */
const AGREEING_DEGREES = 0.0005;

const agree = (one: LatLon, other: LatLon): boolean =>
  Math.abs(one.lat - other.lat) < AGREEING_DEGREES && Math.abs(one.lon - other.lon) < AGREEING_DEGREES;

/**
 * `nmeaReader` for an ESP32. Espruino 2v26 to 2v29 keep only the first 64 bytes of each read from its UART, and a
 * sentence is longer. What is left of a second's first sentence still holds the place, but not the checksum. So while
 * no whole sentence comes, a cut one counts if it agrees with the one before.
 */
export function cutNmeaReader(platform: Platform, onReport: FixListener): (chunk: string) => void {
  let cuts = 0;
  let previous: LatLon | undefined;
  let unbroken = '';
  const readWhole = nmeaReader(platform, (fix) => {
    cuts = 0;
    onReport(fix);
  });

  return (chunk) => {
    readWhole(chunk);
    unbroken += chunk;
    const sentence = unbroken.substr(unbroken.lastIndexOf('$'), MAX_SENTENCE_LENGTH);
    unbroken = chunk.length < FULL_CHUNK_BYTES ? sentence : '';
    if (unbroken) return;
    const latField = latitudeField(sentence);
    const fields = sentence.split('*')[0].split(',');
    // The last field may be cut itself, and in all three sentences the first seven hold the place and the status.
    if (!latField || sentence.includes('\n') || fields.length <= 7) return;
    const fix = fixIn(fields, latField);
    if (++cuts >= CUTS_TO_FALL_BACK && (!fix || (previous && agree(fix, previous)))) onReport(fix);
    previous = fix;
  };
}
