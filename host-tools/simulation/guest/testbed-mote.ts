// Runs after the image in an `espruino` mote, and joins it to the testbed. The host's half is espruino-mote.ts.
import type { Mote, MoteSettings, Region, SendOptions } from '../../../firmware/api';
import type { Handle } from '../../../firmware/espruino/handle';
import type { Radio } from '../../../firmware/radios/radio';
import type { HostLink } from './host-link';

declare const global: { geocast: Handle; host: HostLink };

const handle = global.geocast;
const host = global.host;

const report = (mote: Mote, isTraced: boolean): void => {
  mote.on('delivery', (delivery) => host.tell('event', 'delivery', delivery));
  mote.on('conflict', (id) => host.tell('event', 'conflict', id));
  mote.on('error', (error) => host.tell('event', 'error', '' + error));
  if (isTraced) mote.on('decision', (decision) => host.tell('event', 'decision', decision, mote.queue()));
};

const hostRadio = (frameMs: number): Radio => ({
  frameMs,
  listen: (onFrame) => host.on('frame', onFrame),
  requestTurn(take, done) {
    host.on('take', take);
    host.on('done', done);
    host.tell('requestTurn');
  },
  close() {
    for (const name of ['frame', 'take', 'done']) host.on(name, () => undefined);
  },
});

host.on(
  'useHostRadio',
  (isTraced: boolean, frameMs: number, settings: MoteSettings, key: string, backbone: boolean) => {
    handle.onStart = (mote) => report(mote, isTraced);
    handle.restart({ radio: hostRadio(frameMs), settings, key: key || undefined, backbone });
    return handle.faults;
  },
);

host.on('useOwnRadio', (isTraced: boolean) => {
  const radio = handle.driver;
  if (!handle.mote || !radio) return handle.faults;
  report(handle.mote, isTraced);
  const requestTurn = radio.requestTurn;
  radio.requestTurn = (take, done) =>
    requestTurn(() => {
      const frame = take();
      if (frame) host.tell('sent', frame);
      return frame;
    }, done);
  return handle.faults;
});

host.on('send', (region: Region, payload: string, options: SendOptions) =>
  (handle.mote as Mote).send(region, payload, options),
);
