// The baseline: about the least that a relay can do. It sends each frame on once, after a random wait, and keeps the
// ids of the latest frames to know a repeat. It has no neighbours, no acks, no check sum and no region.
// It runs as an application that takes the radio from the mote, so its driver is the image's own.
import type { Mote } from '../../firmware/api';
import type { Radio } from '../../firmware/radios/radio';

declare const global: { geocast: { driver: Radio } };

const ID_BYTES = 4;
const CACHE_SIZE = 32;

export default function floodingRelay(mote: Mote): void {
  mote.stop();
  const radio = global.geocast.driver;
  const seen: string[] = [];
  const queue: string[] = [];
  const take = (): string | undefined => queue.shift();
  const done = (): void => {};
  const sendNext = (): void => radio.requestTurn(take, done);
  radio.listen((frame) => {
    const id = frame.substr(0, ID_BYTES);
    if (seen.includes(id)) return;
    if (seen.push(id) > CACHE_SIZE) seen.shift();
    queue.push(frame);
    setTimeout(sendNext, Math.random() * radio.frameMs);
  });
}
