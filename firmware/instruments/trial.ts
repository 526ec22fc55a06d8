// Records what one geocast costs on this board, and relays classic flooding. `geocast compare` loads it into RAM.
import type { Delivery } from '../api';
import { listen } from '../espruino/agent-taps';
import { boardTimeMs, install, runningMote as mote, runningRadio as radio } from './install';
import { LABEL_BYTES, type Sighting, type TrialInstrument } from './instrument-api';
import { shareRadio } from './shared-radio';

/** Empty between trials. */
let ownLabel = '';
let sourceId = 0;
let nearIds: number[] | null = null;
const frameLengths: number[] = [];
const beaconLengths: number[] = [];
const sightings: Sighting[] = [];
/** Flooding's cache: one geocast is under way at a time. */
let hasFlood = false;
let isRelaying = false;

/** A flood's head is the label, the longest wait before a relay in frame times, and its frame's length. */
const HEAD_BYTES = LABEL_BYTES + 2;

/** The sender's id follows the head, as text. */
const relay = (head: string, waitFrames: number): void => {
  const body = head + mote.settings.id;
  hasFlood = isRelaying = true;
  const send = (): void => shared.sendPadded(body, body.charCodeAt(LABEL_BYTES + 1), () => (isRelaying = false));
  setTimeout(send, waitFrames * radio.frameMs);
};

const shared = shareRadio(
  mote,
  radio,
  (body) => {
    if (hasFlood || body.substr(0, LABEL_BYTES) !== ownLabel) return;
    if (nearIds && nearIds.indexOf(parseInt(body.substr(HEAD_BYTES), 10)) < 0) return;
    sightings.push([-1, boardTimeMs(), false]);
    relay(body.substr(0, HEAD_BYTES), Math.random() * body.charCodeAt(LABEL_BYTES));
  },
  (length, isBeacon) => {
    if (ownLabel) (isBeacon ? beaconLengths : frameLengths).push(length);
  },
);

const instrument: TrialInstrument & { tap(name: string, event: Delivery): void } = {
  tap(name, delivery) {
    if (ownLabel && name === 'delivery' && delivery.source === sourceId) {
      sightings.push([delivery.serial, boardTimeMs(), delivery.maybeRepeat]);
    }
  },
  beginTrial(label, source, near) {
    instrument.reading();
    ownLabel = label;
    sourceId = source;
    nearIds = near;
    hasFlood = false;
    return mote.position();
  },
  sendGeocast(region, payloadBytes, options) {
    const payload = 'x'.repeat(payloadBytes);
    return [boardTimeMs(), mote.send(region, payload, options)];
  },
  sendFlood(floodBytes, relayJitterFrames) {
    relay(ownLabel + String.fromCharCode(relayJitterFrames, floodBytes), 0);
    return boardTimeMs();
  },
  reading() {
    const isQueued = mote.depth() > 0 && mote.queue().some((entry) => entry.source === sourceId && !entry.parked);
    return [
      boardTimeMs(),
      isRelaying || isQueued,
      frameLengths.splice(0),
      beaconLengths.splice(0),
      sightings.splice(0),
    ];
  },
  endTrial() {
    ownLabel = '';
  },
};

listen(mote, 'delivery');
install(instrument, shared.giveBack);
