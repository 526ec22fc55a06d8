// Runs after the image in an `espruino` mote, and joins it to the testbed. The host's half is espruino-mote.ts.
import type { AnyRegion, Mote, MoteSettings, Point, SendOptions } from '../../../firmware/api';
import type { Handle } from '../../../firmware/espruino/handle';
import type { Radio } from '../../../firmware/radios/radio';
import { type HostLink, withStack } from './host-link';
import { tapSends } from './tap-sends';

declare const global: { geocast: Handle; host: HostLink; '\xff': { sTrace?: string } };

const handle = global.geocast;
const host = global.host;

const report = (mote: Mote, isTraced: boolean): void => {
  mote.on('delivery', (delivery) => host.tell('event', 'delivery', delivery));
  mote.on('receipt', (receipt) => host.tell('event', 'receipt', receipt));
  mote.on('conflict', (id) => host.tell('event', 'conflict', id));
  mote.on('error', (error) => host.tell('event', 'error', withStack(error)));
  if (isTraced) mote.on('decision', (decision) => host.tell('event', 'decision', decision, mote.queue()));
  if (isTraced) tapSends(mote, (attempt) => host.tell('attempt', attempt));
};

// A rejected promise throws outside the host's calls, and its stack is among the interpreter's hidden variables.
process.on('uncaughtException', (error) => {
  host.tell('event', 'error', withStack(error) + '\n' + (global['\xff'].sTrace ?? ''));
});

const faults = (): Handle['faults'] =>
  handle.faults.app ? Object.assign({}, handle.faults, { app: withStack(handle.thrown) }) : handle.faults;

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
    return faults();
  },
);

host.on('useOwnRadio', (isTraced: boolean) => {
  const radio = handle.driver;
  if (!handle.mote || !radio) return faults();
  report(handle.mote, isTraced);
  const requestTurn = radio.requestTurn;
  radio.requestTurn = (take, done) =>
    requestTurn(() => {
      const frame = take();
      if (frame) host.tell('sent', frame);
      return frame;
    }, done);
  return faults();
});

host.on('send', (region: AnyRegion, payload: string, options: SendOptions) =>
  (handle.mote as Mote).send(region, payload, options),
);

host.on('moveTo', (position: Point) => (handle.mote as Mote).moveTo(position));
