// Two ways to read a receiver. An image holds the one for its board, if it was built with GPS.
import type { Mote } from '../api';
import { cutNmeaReader } from '../position/cut-nmea';
import { followGps } from '../position/gps';
import { nmeaReader } from '../position/nmea';
import type { Uart } from './globals';
import type { GpsStatus } from './handle';
import { espruinoPlatform } from './platform';

/** Software serial holds 64 characters, which take 66 ms at 9600 baud, and does not wake the interpreter itself. */
const WAKE_MS = 40;
/** For at most 3 s. */
const WAKES_PER_SAMPLE = 75;
/** Receivers repeat themselves each second, so the next sample starts just before the same sentence. */
const REST_MS = 4800;

/** For an ESP32, whose UART must be set up only once: a task of Espruino's reads it all the time. */
export function streamGps(mote: Mote, uart: Uart): GpsStatus {
  const follow = followGps(mote);
  const status = { fix: false, stop: () => uart.removeAllListeners('data') };
  uart.on(
    'data',
    cutNmeaReader(espruinoPlatform, (fix) => {
      status.fix = !!fix;
      if (fix) follow(fix);
    }),
  );
  return status;
}

/**
 * For an nRF52, which all of a receiver's output would keep busy. It listens until one sentence has told it the place,
 * and then rests. Only while the mote seems to be moving does it listen on.
 */
export function sampleGps(mote: Mote, uart: Uart, open: () => void, close: () => void): GpsStatus {
  const follow = followGps(mote);
  const status = {
    fix: false,
    stop() {
      uart.removeAllListeners('data');
      close();
    },
  };
  let wakesLeft = 0;
  const wake = (): void => {
    setTimeout(wake, wakesLeft === 1 ? REST_MS : WAKE_MS);
    if (!wakesLeft) {
      wakesLeft = WAKES_PER_SAMPLE;
      open();
    } else if (!--wakesLeft) close();
  };
  uart.on(
    'data',
    nmeaReader(espruinoPlatform, (fix) => {
      status.fix = !!fix;
      wakesLeft = fix && follow(fix) ? WAKES_PER_SAMPLE : 1;
    }),
  );
  wake();
  return status;
}
