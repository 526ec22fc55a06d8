// Two ways to read a receiver. An image holds the one for its board, if it was built with GPS.
import type { Mote } from '../api';
import { cutNmeaReader } from '../position/cut-nmea';
import { followGps } from '../position/gps';
import { nmeaReader } from '../position/nmea';
import type { Uart } from './globals';
import type { GpsStatus } from './handle';
import { espruinoPlatform } from './platform';

declare const process: { env: { BOARD: string } };
declare function poke32(address: number, value: number): void;

/** Software serial holds 64 characters, which take 66 ms at 9600 baud, and does not wake the interpreter itself. */
const WAKE_MS = 40;
/** For at most 5 s. */
const WAKES_PER_SAMPLE = 125;
/** Receivers repeat themselves each second, so the next sample starts just before the same sentence. */
const REST_MS = 9800;
const GPIOTE_INTENCLR = 0x40006308;

/** For an ESP32, whose UART must be set up only once: a task of Espruino's reads it all the time. */
export function streamGps(mote: Mote, uart: Uart): GpsStatus {
  const follow = followGps(mote);
  const status = { fix: false, stop: () => uart.removeAllListeners() };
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
 * Switches the interrupt of the nRF52's first GPIOTE channel, which software serial has taken: INTENSET is the word
 * before INTENCLR. Espruino's own ways do not do. `unsetup` releases the wrong pin, and each `setup` leaks its buffer.
 */
export function switchSoftwareSerial(isOn: boolean): void {
  if (process.env.BOARD !== 'LINUX') poke32(GPIOTE_INTENCLR - 4 * (isOn as unknown as number), 1);
}

/**
 * For an nRF52, which all of a receiver's output would keep busy. It listens until one sentence has told it the place,
 * and then rests. Only while the mote seems to be moving does it listen on.
 */
export function sampleGps(mote: Mote, uart: Uart, switchUart: (isOn: boolean) => void): GpsStatus {
  const follow = followGps(mote);
  const status = {
    fix: false,
    stop() {
      uart.removeAllListeners();
      switchUart(false);
    },
  };
  let wakesLeft = 0;
  const wake = (): void => {
    setTimeout(wake, wakesLeft === 1 ? REST_MS : WAKE_MS);
    if (wakesLeft < 2) switchUart(!wakesLeft);
    wakesLeft = (wakesLeft || WAKES_PER_SAMPLE) - 1;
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
