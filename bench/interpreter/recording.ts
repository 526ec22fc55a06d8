import { crc32 } from 'node:zlib';
import type { Counters, Mote, MoteSettings, Point, Region } from '../../firmware/api';
import { startMote } from '../../firmware/mote';
import type { Platform } from '../../firmware/platform';
import { bleRadio } from '../../firmware/radios/ble';
import type { ScanReport } from '../../firmware/radios/hardware';
import type { Radio } from '../../firmware/radios/radio';
import { joinAdvert } from '../../host-tools/simulation/chips/nrf';
import { idealRadio, type TinyClock, tinyClock } from './scripts/ideal-network';
import { bleAddress, FIXED_RANDOM, type Input, START_MS } from './scripts/inputs';

/** All that one mote of a network in Node was given, to be played to the image on the interpreter. */
export interface Recording {
  settings: MoteSettings;
  inputs: Input[];
  /** For each input, the counters that it raised. */
  effects: Counters[];
  /** The frames or adverts that the mote sent. */
  outputs: string[];
}

export interface RecordedNetwork {
  clock: TinyClock;
  motes: Mote[];
  /** Of the first mote. It grows as the clock advances. */
  recording: Recording;
  send(from: number, region: Region, payload: string): void;
}

const toBuffer = (bytes: string): Buffer => Buffer.from(bytes, 'latin1');
const toText = (bytes: ArrayLike<number>): string => Buffer.from(Uint8Array.from(bytes)).toString('latin1');

function plainPlatform(clock: TinyClock, random: () => number): Platform {
  return {
    nowMs: () => (clock.now / 1000) * 1000,
    startTimer: clock.startTimer,
    stopTimer: clock.stopTimer,
    random,
    crc32: (bytes) => crc32(toBuffer(bytes)),
    toWords: (bytes) => new Uint16Array(Uint8Array.from(toBuffer(bytes)).buffer, 0, bytes.length >> 1),
    toBytes: (words) => toText(new Uint8Array(Uint16Array.from(words).buffer)),
  };
}

type Hear = (bytes: string, senderId: number) => void;
type Attach = (platform: Platform, broadcast: (bytes: string) => void) => { radio: Radio; hear: Hear };

const RADIOS: Record<'ideal' | 'ble', Attach> = {
  ideal(platform, broadcast) {
    const radio = idealRadio(platform.startTimer, broadcast);
    return { radio, hear: (frame) => radio.onFrame(frame) };
  },
  ble(platform, broadcast) {
    let onReport: ((report: ScanReport) => void) | undefined;
    const radio = bleRadio(
      platform,
      {
        setAdvertising: (parts) => broadcast(joinAdvert(parts).slice(4)),
        setScan: (listener) => (onReport = listener),
        sleep() {},
        wake() {},
      },
      { toString: toText },
    );
    return { radio, hear: (advert, id) => onReport?.({ id: bleAddress(id), manufacturerData: toBuffer(advert) }) };
  },
};

/** Starts a mote at each place, on a unit disk, and records the first. Their ids are 1, 2, 3 and so on. */
export function recordedNetwork(
  places: Point[],
  range: number,
  radioName: keyof typeof RADIOS,
  random: () => number,
): RecordedNetwork {
  const clock = tinyClock();
  clock.advance(START_MS);
  const settingsOf = (index: number): MoteSettings => ({ id: index + 1, boot: 1, position: places[index] });
  const recording: Recording = { settings: settingsOf(0), inputs: [], effects: [], outputs: [] };
  const motes: Mote[] = [];
  const ears: Hear[] = [];

  function record(input: Input, act: () => void): void {
    const before = { ...motes[0].counters };
    recording.inputs.push(input);
    act();
    const raised = Object.entries(motes[0].counters).filter(
      ([name, count]) => count !== before[name as keyof Counters],
    );
    recording.effects.push(Object.fromEntries(raised));
  }

  function recordedPlatform(): Platform {
    let lastTimer = 0;
    return {
      ...plainPlatform(clock, () => FIXED_RANDOM),
      startTimer(callback, delayMs) {
        const timer = ++lastTimer;
        return clock.startTimer(() => record({ at: clock.now, timer }, callback), delayMs);
      },
    };
  }

  places.forEach((place, index) => {
    const hearers = [...places.keys()].filter(
      (other) => other !== index && Math.hypot(places[other].x - place.x, places[other].y - place.y) <= range,
    );
    const platform = index === 0 ? recordedPlatform() : plainPlatform(clock, random);
    const { radio, hear } = RADIOS[radioName](platform, (bytes) => {
      if (index === 0) recording.outputs.push(bytes);
      clock.startTimer(() => hearers.forEach((hearer) => ears[hearer](bytes, index + 1)), 0);
    });
    const recordedHear: Hear = (bytes, from) =>
      record({ at: clock.now, heard: toBuffer(bytes).toString('base64'), from }, () => hear(bytes, from));
    ears.push(index === 0 ? recordedHear : hear);
    motes.push(startMote(settingsOf(index), { platform, radio }));
  });

  function send(from: number, region: Region, payload: string): void {
    const act = (): void => void motes[from].send(region, payload);
    if (from === 0) record({ at: clock.now, region, payload }, act);
    else act();
  }

  return { clock, motes, recording, send };
}
