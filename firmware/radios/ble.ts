import type { Platform } from '../platform';
import type { AdvertParts, BleSettings, ByteTools, Nrf, ScanReport } from './hardware';
import { MAX_FRAME_BYTES, type Radio } from './radio';

// An advert is one manufacturer field, of Espruino's company id. Its 27 bytes are:
//   MAGIC | the frame's serial | the fragment's index, plus LAST on a frame's last | up to 24 bytes of the frame

const MAGIC = 0xd6;
/** What follows the field's length: its type, the company id and `MAGIC`. */
const FIELD_HEAD = '\xff\x90\x05\xd6';
const LAST = 0x10;
export const HEADER_BYTES = 3;
export const FRAGMENT_BYTES = 24;
/** A field's length counts its type and the company id too. */
const EMPTY_FIELD_BYTES = 6;

// An ESP32 may be deaf for 50 ms in every 100. Of three copies a third of that period apart, one is always heard.
export const DEFAULT_COPIES = 3;
/** Fewer copies are spread over the same time, which leaves a receiver more of it for each. */
const FRAGMENT_MS = 96;
/** While a frame is being heard, a turn waits up to so many times: for over a fragment's time, and at random. */
const MAX_WAITS = 12;
const WAIT_MS = 115;
const WAIT_SPREAD_MS = 350;
/** The nRF52832 refuses a shorter one. So each copy restarts advertising, which sends the first advert at once. */
const ADVERTISING_INTERVAL_MS = 100;
/** An nRF52 sends no advert until the scan window that is under way has ended. By default that is 100 ms. */
const SCAN_WINDOW_MS = 10;

/** Three fragments, and the time that it takes to start each copy. */
export const BLE_FRAME_MS = 300;
/** How many senders' frames can be put together at once. The one that started longest ago gives way. */
export const MAX_SENDERS = 8;
/** A sender goes by the last 36 bits of its address, which as a key take two variables and not four. */
const KEY_START = 4;
const KEY_CHARACTERS = 13;
/** With seven bits of the serial and the five of the index, a place is small enough to need no variable of its own. */
const INDEX_BITS = 5;
const LEAST_PLACE = -2048;

/**
 * BLE advertising as a datagram radio, alike on nRF52 and ESP32. Neighbours take turns, since a board cannot keep up
 * with many at once. This code runs for every advert, and on a board each built-in call or `length` costs as much as
 * ten other tokens.
 */
export function bleRadio(platform: Platform, nrf: Nrf, bytes: ByteTools, settings?: BleSettings): Radio {
  const copies = (settings && settings.copies) || DEFAULT_COPIES;
  const advertising = { interval: ADVERTISING_INTERVAL_MS, connectable: false, scannable: false };
  let serial = platform.random() * 256;
  let timer: unknown;
  /** Whether a fragment has come since the last look, and the latest was not its frame's last. */
  let isBusy = false;
  let waits = 0;
  if (settings && settings.txPowerDbm !== undefined) nrf.setTxPower!(settings.txPowerDbm);

  // It calls itself directly, since an instrument may have wrapped the radio's method.
  function requestTurn(take: () => string | undefined, done: () => void): void {
    if (isBusy && waits++ < MAX_WAITS) {
      isBusy = false;
      timer = platform.startTimer(() => requestTurn(take, done), WAIT_MS + WAIT_SPREAD_MS * platform.random());
      return;
    }
    timer = waits = 0;
    const frame = take();
    if (!frame) return;
    let bytesLeft = frame.length;
    let index = 0;
    let copiesSent = 0;
    let advert: AdvertParts;
    // Espruino finds a global only after it has searched every scope.
    const advertise = nrf.setAdvertising.bind(nrf);
    const sendCopy = (): void => {
      if (!(copiesSent++ % copies)) {
        if (bytesLeft <= 0) {
          // An advert repeats until it is stopped.
          nrf.sleep();
          timer = undefined;
          return done();
        }
        bytesLeft -= FRAGMENT_BYTES;
        advert = [
          bytesLeft > 0 ? EMPTY_FIELD_BYTES + FRAGMENT_BYTES : EMPTY_FIELD_BYTES + FRAGMENT_BYTES + bytesLeft,
          FIELD_HEAD,
          serial,
          bytesLeft > 0 ? index : index + LAST,
          frame.substr(FRAGMENT_BYTES * index++, FRAGMENT_BYTES),
        ];
      }
      timer = platform.startTimer(sendCopy, FRAGMENT_MS / copies);
      advertise(advert, advertising);
    };
    serial = (serial + 1) & 0xff;
    sendCopy();
    nrf.wake();
  }

  return {
    frameMs: BLE_FRAME_MS,

    listen(onFrame) {
      // By sender: the place, by serial and index, of the latest fragment taken, and the unfinished frame.
      const places: Record<string, number> = {};
      const unfinished: Record<string, string> = {};
      const onReport = (report: ScanReport): void => {
        const data = report.manufacturerData;
        if (!data || data[0] !== MAGIC) return;
        const sender = report.id.substr(KEY_START, KEY_CHARACTERS);
        const place = LEAST_PLACE + ((data[1] & 0x7f) << INDEX_BITS) + data[2];
        const latest = places[sender];
        let frame = latest !== place && bytes.toString(data).substr(HEADER_BYTES);
        if (!frame) return;
        if (place % LAST) {
          frame = unfinished[sender] + frame;
          // A sender's fragments come in order, so one that is not the next follows a loss.
          if (latest + 1 !== (place & ~LAST) || frame[MAX_FRAME_BYTES]) return;
        } else {
          // Keys keep their order: a new sender may push the oldest out, and a known one becomes the newest.
          const others = latest === undefined && Object.keys(places);
          const leaving = others && others[MAX_SENDERS - 1] ? others[0] : sender;
          delete places[leaving];
          delete unfinished[leaving];
        }
        places[sender] = place;
        if ((isBusy = !(place & LAST))) {
          unfinished[sender] = frame;
        } else {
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

    requestTurn,
    isInTurn: () => !!timer,

    close() {
      if (timer) platform.stopTimer(timer);
      timer = undefined;
      nrf.setScan();
      nrf.sleep();
    },
  };
}
