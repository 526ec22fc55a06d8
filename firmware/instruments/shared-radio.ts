// Lets an instrument use the radio of a running mote, which keeps its links, its application and its duty cycle.
import type { Mote } from '../api';
import type { Nrf, ScanReport } from '../radios/hardware';
import type { Radio } from '../radios/radio';

declare const NRF: Nrf | undefined;

/** No mote's frame starts like this. */
const MARK = '\xff\xff';
/** A radio that cannot say whether it is in a turn has ended one by then. */
const LONGEST_TURN_FRAMES = 5;

type Take = () => string | undefined;
type Turn = [take: Take, done: () => void];

export interface SharedRadio {
  /** Sends `body`, padded to a frame of this length, in the next free turn. Call it again only after `done`. */
  sendPadded(body: string, length: number, done: () => void): void;
  /** Gives the radio back to the mote, as soon as the frame on the air has ended. */
  giveBack(): void;
}

/** `onBody` gets the frames of other boards' instruments. `onSent` hears of every frame that leaves this board. */
export function shareRadio(
  mote: Mote,
  radio: Radio,
  onBody: (body: string, dbm: number | undefined) => void,
  onSent?: (length: number, isBeacon: boolean) => void,
): SharedRadio {
  const moteListener = radio.listener;
  if (!moteListener) throw Error('its image is too old for this: flash it again');
  const requestTurn = radio.requestTurn;
  const setScan = !radio.signalDbm && typeof NRF !== 'undefined' && NRF.setScan;
  const turns: Turn[] = [];
  let advertDbm: number | undefined;
  let isGivenBack = false;
  /** The mote may have asked for a turn before now, and a radio has one turn at a time. */
  let unsureFrames = radio.isInTurn ? 0 : LONGEST_TURN_FRAMES;

  const unwrap = (): void => {
    if (isGivenBack && !turns.length && radio.requestTurn === queueTurn) radio.requestTurn = requestTurn;
  };

  const endTurn = (): void => {
    turns.shift();
    if (turns.length) setTimeout(startTurn, 0);
    unwrap();
  };

  const startTurn = (): void => {
    const turn = turns[0];
    requestTurn(
      () => {
        const beacons = mote.counters.beacons;
        const frame = turn[0]();
        if (!frame) endTurn();
        else if (onSent) onSent(frame.length, mote.counters.beacons !== beacons);
        return frame;
      },
      () => {
        endTurn();
        turn[1]();
      },
    );
  };

  const queueTurn = (take: Take, done: () => void): void => {
    unsureFrames = 0;
    if (turns.push([take, done]) === 1) startTurn();
  };

  const sendPadded: SharedRadio['sendPadded'] = (body, length, done) => {
    if (isGivenBack) return;
    if (unsureFrames || (!turns.length && radio.isInTurn && radio.isInTurn())) {
      setTimeout(() => sendPadded(body, length, done), radio.frameMs);
    } else {
      queueTurn(() => (isGivenBack ? undefined : (MARK + body).padEnd(length, 'x')), done);
    }
  };

  if (unsureFrames) setTimeout(() => (unsureFrames = 0), unsureFrames * radio.frameMs);
  radio.requestTurn = queueTurn;
  if (setScan) {
    // The BLE driver has no bytes to spare for the signal strength.
    (NRF as Nrf).setScan = (onReport, options) => {
      if (!onReport) return setScan();
      setScan((report: ScanReport & { rssi?: number }) => {
        advertDbm = report.rssi;
        onReport(report);
      }, options);
    };
  }
  radio.listen((frame) => {
    if (frame.substr(0, MARK.length) !== MARK) moteListener(frame);
    else onBody(frame.substr(MARK.length), radio.signalDbm ? radio.signalDbm() : advertDbm);
  });

  return {
    sendPadded,
    giveBack() {
      isGivenBack = true;
      if (setScan) (NRF as Nrf).setScan = setScan;
      radio.listen(moteListener);
      unwrap();
    },
  };
}
