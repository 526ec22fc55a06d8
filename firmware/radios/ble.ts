import type { Platform } from '../platform';
import type { BleSettings, ByteTools, Nrf, ScanReport } from './hardware';
import { MAX_FRAME_BYTES, type Radio } from './radio';

// An advert is one manufacturer field, of Espruino's company id. Its 27 bytes are:
//   MAGIC | the frame's serial | the fragment's index, plus LAST on a frame's last | up to 24 bytes of the frame

const COMPANY_ID = 0x0590;
const MANUFACTURER_FIELD = 0xff;
const MAGIC = 0xd6;
const LAST = 0x10;
export const HEADER_BYTES = 3;
export const FRAGMENT_BYTES = 24;

// An ESP32 may be deaf for 50 ms in every 100. Of three copies a third of that period apart, one is always heard.
export const DEFAULT_COPIES = 3;
const COPY_MS = 32;
/** The nRF52832 refuses a shorter one. So each copy restarts advertising, which sends the first advert at once. */
const ADVERTISING_INTERVAL_MS = 100;
/** An nRF52 sends no advert until the scan window that is under way has ended. By default that is 100 ms. */
const SCAN_WINDOW_MS = 10;

/** Three fragments, and the time that it takes to start each copy. */
export const BLE_FRAME_MS = 300;
/** How many senders' frames can be put together at once. The one that started longest ago gives way. */
export const MAX_SENDERS = 12;

/** BLE advertising as a datagram radio, alike on nRF52 and ESP32. There is no carrier sense. */
export function bleRadio(platform: Platform, nrf: Nrf, bytes: ByteTools, settings?: BleSettings): Radio {
  const copies = (settings && settings.copies) || DEFAULT_COPIES;
  let serial = platform.random() * 256;
  let timer: unknown;
  if (settings && settings.txPowerDbm) nrf.setTxPower!(settings.txPowerDbm);

  return {
    frameMs: BLE_FRAME_MS,

    listen(onFrame) {
      // By sender: the two header bytes after `MAGIC` in the latest fragment taken, and the unfinished frame.
      const places: Record<string, number> = {};
      const unfinished: Record<string, string> = {};
      const onReport = (report: ScanReport): void => {
        const data = report.manufacturerData;
        if (!data || data[0] !== MAGIC) return;
        // The low half of the address tells neighbours apart, in half the memory.
        const sender = report.id.substr(9, 8);
        const place = (data[1] << 8) | data[2];
        if (places[sender] === place || data.length <= HEADER_BYTES) return;
        let frame = bytes.toString(data).substr(HEADER_BYTES);
        if (place % LAST) {
          // A sender's fragments come in order, so one that is not the next follows a loss.
          if (places[sender] + 1 !== (place & ~LAST)) return;
          frame = unfinished[sender] + frame;
          if (frame.length > MAX_FRAME_BYTES) return;
        } else {
          // Keys keep their order, so this makes the sender the newest.
          delete places[sender];
          const others = Object.keys(places);
          if (others.length >= MAX_SENDERS) {
            delete places[others[0]];
            delete unfinished[others[0]];
          }
        }
        places[sender] = place;
        unfinished[sender] = frame;
        if (place & LAST) {
          delete unfinished[sender];
          onFrame(frame);
        }
      };
      if (!timer) nrf.sleep();
      nrf.setScan(onReport, {
        // The filter runs natively, so other makers' adverts never reach JavaScript. Espruino has no computed keys.
        filters: [{ manufacturerData: { 0x0590: {} } }],
        window: SCAN_WINDOW_MS,
        interval: SCAN_WINDOW_MS,
      });
    },

    requestTurn(take, done) {
      const frame = take();
      if (!frame) return;
      let copiesSent = 0;
      let advert: Uint8Array;
      const sendCopy = (): void => {
        if (!(copiesSent % copies)) {
          const index = copiesSent / copies;
          const fragment = frame.substr(index * FRAGMENT_BYTES, FRAGMENT_BYTES);
          if (!fragment) {
            // An advert repeats until it is stopped.
            nrf.sleep();
            timer = undefined;
            return done();
          }
          advert = bytes.toUint8Array(
            3 + HEADER_BYTES + fragment.length,
            MANUFACTURER_FIELD,
            COMPANY_ID & 0xff,
            COMPANY_ID >> 8,
            MAGIC,
            serial,
            (index + 1) * FRAGMENT_BYTES < frame.length ? index : index + LAST,
            fragment,
          );
        }
        copiesSent++;
        timer = platform.startTimer(sendCopy, COPY_MS);
        nrf.setAdvertising(advert, { interval: ADVERTISING_INTERVAL_MS, connectable: false, scannable: false });
      };
      serial = (serial + 1) & 0xff;
      sendCopy();
      nrf.wake();
    },

    close() {
      if (timer) platform.stopTimer(timer);
      timer = undefined;
      nrf.setScan();
      nrf.sleep();
    },
  };
}
