import type { LatLon } from '../../../firmware/api';
import type { Clock, Timer } from '../../simulation/clock';

const FIX_INTERVAL_MS = 1000;
const MINUTE_DECIMALS = 6;

/** Degrees and minutes, rounded first so that no minute reads 60. */
function angle(degrees: number, digits: number, hemispheres: string): string {
  const minutes = Number((Math.abs(degrees) * 60).toFixed(MINUTE_DECIMALS));
  const whole = String(Math.floor(minutes / 60)).padStart(digits, '0');
  const rest = (minutes % 60).toFixed(MINUTE_DECIMALS).padStart(3 + MINUTE_DECIMALS, '0');
  return `${whole}${rest},${hemispheres[degrees < 0 ? 1 : 0]}`;
}

/** A receiver that stands still under open sky. */
export function playFixes(clock: Clock, { lat, lon }: LatLon, send: (sentence: string) => void): Timer {
  let timer: Timer;
  const wait = (): void => {
    timer = clock.after(FIX_INTERVAL_MS, () => {
      const time = new Date(clock.now()).toISOString().slice(11, 19).replaceAll(':', '');
      const body = `GPGGA,${time}.00,${angle(lat, 2, 'NS')},${angle(lon, 3, 'EW')},1,08,1.0,0.0,M,0.0,M,,`;
      const checksum = Buffer.from([Buffer.from(body).reduce((sum, byte) => sum ^ byte)]).toString('hex');
      send(`$${body}*${checksum.toUpperCase()}\r\n`);
      wait();
    });
  };
  wait();
  return { cancel: () => timer.cancel() };
}
