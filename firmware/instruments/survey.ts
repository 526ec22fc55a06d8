// Sends bursts of probes, and counts those of other boards. `geocast survey` loads it into RAM.
import { boardTimeMs, install, runningMote as mote, runningRadio as radio } from './install';
import { LABEL_BYTES, type SurveyInstrument } from './instrument-api';
import { shareRadio } from './shared-radio';

let ownLabel = '';
let probesLeft = 0;
/** A bit for each probe, since a radio may repeat a frame. */
let heardBits = 0;
let probesHeard = 0;
let dbmSum = 0;
/** Raised when the host moves on, which ends a burst that is still under way. */
let burst = 0;
let isSending = false;
let probeLength = 0;

const shared = shareRadio(mote, radio, (body, dbm) => {
  const bit = 1 << body.charCodeAt(LABEL_BYTES);
  if (body.substr(0, LABEL_BYTES) !== ownLabel || heardBits & bit) return;
  heardBits |= bit;
  probesHeard++;
  dbmSum += dbm ?? NaN;
});

const sendNext = (): void => {
  isSending = probesLeft > 0;
  if (!isSending) return;
  const ownBurst = burst;
  shared.sendPadded(ownLabel + String.fromCharCode(probesLeft - 1), probeLength, () => {
    // The pause lets listeners finish, and is random so that probes do not keep step with a scan window.
    setTimeout(
      () => {
        if (ownBurst === burst) probesLeft--;
        sendNext();
      },
      radio.frameMs * (0.25 + Math.random() / 2),
    );
  });
};

const instrument: SurveyInstrument = {
  listenFor(label) {
    ownLabel = label;
    burst++;
    probesLeft = heardBits = probesHeard = dbmSum = 0;
  },
  sendProbes(probes, probeBytes) {
    probesLeft = probes;
    probeLength = probeBytes;
    if (!isSending) sendNext();
  },
  // JSON turns an unknown mean into null.
  reading: () => [
    boardTimeMs(),
    probesLeft,
    probesHeard,
    dbmSum / probesHeard,
    radio.refilledInMs ? radio.refilledInMs() : 0,
  ],
};

install(instrument, shared.giveBack);
