import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import type { Application } from '../../firmware/api';
import { polygons } from '../../firmware/geometry/polygon';
import { hmacSigner } from '../../firmware/link/tag';
import { startMote } from '../../firmware/mote';
import type { Platform } from '../../firmware/platform';
import type { Radio } from '../../firmware/radios/radio';
import { backbone } from '../../firmware/routing/backbone';
import { tree } from '../../firmware/tree/tree';
import { tapSends } from './guest/tap-sends';
import { MOCK_FRAME_MS, mockRadio } from './mock-radio';
import type { MoteContext, MoteKind, RunningMote } from './motes';
import { nodePlatform } from './node-platform';
import type { Launcher } from './virtual/application';
import { fileApplication } from './virtual/file-application';
import { functionApplication } from './virtual/function-application';

export interface VirtualMoteOptions {
  /** Runs on each mote at each boot. Given as a file, it has its own variables and `Storage` on each, as on boards. */
  app?: Application | string;
  frameMs?: number;
  /** In place of the mock radio: a real driver on a model of its chip, say. */
  radio?: (context: MoteContext, platform: Platform) => Radio;
}

const sha256 = (bytes: string): string => createHash('sha256').update(bytes, 'latin1').digest().toString('latin1');

function reportingFrames(radio: Radio, onFrameSent: (frame: string) => void): Radio {
  return {
    frameMs: radio.frameMs,
    listen: (onFrame) => radio.listen(onFrame),
    close: () => radio.close(),
    requestTurn(take, done) {
      radio.requestTurn(() => {
        const frame = take();
        if (frame !== undefined) onFrameSent(frame);
        return frame;
      }, done);
    },
  };
}

/** The firmware's own code, run in Node on the testbed's clock. */
export function virtualMotes(options: VirtualMoteOptions = {}): MoteKind {
  const app = typeof options.app === 'string' ? resolve(options.app) : options.app;
  let loading: Promise<Launcher> | undefined;
  return {
    realTime: false,
    frameMs: options.frameMs ?? MOCK_FRAME_MS,
    hasPins: true,
    onMockRadio: options.radio ? undefined : { motes: 'virtual', app },

    async start(context): Promise<RunningMote> {
      const launch =
        typeof app === 'string' ? await (loading ??= fileApplication(app)) : app && functionApplication(app);
      const platform = nodePlatform(context.clock, context.random, context.clockRate, context.clockOffsetMs);
      let isOn = true;
      // An application's file is written for a board, where its listeners run after the call that caused the event.
      if (typeof app === 'string')
        platform.defer = (job, input) => void context.clock.after(0, () => isOn && job(input));
      const mote = startMote(context.settings, {
        platform,
        radio: reportingFrames((options.radio ?? mockRadio)(context, platform), context.onFrameSent),
        signer: context.key === undefined ? undefined : hmacSigner(context.key, sha256),
        backbone: context.backbone ? backbone : undefined,
        polygons,
        tree: context.settings.tree && tree,
      });
      for (const name of ['delivery', 'receipt', 'conflict'] as const) {
        mote.on(name, (event) => context.onEvent(name, event));
      }
      if (context.traced) mote.on('decision', (decision) => context.onEvent('decision', decision, mote.queue()));
      if (context.traced && context.onSend) tapSends(mote, context.onSend);
      const stopApplication = launch?.(mote, context);

      return {
        send: async (region, payload, sendOptions) => mote.send(region, payload, sendOptions),
        status: async () => ({
          position: mote.position(),
          neighbours: mote.neighbours(),
          queue: mote.queue(),
          counters: { ...mote.counters },
          ...(mote.tree && { tree: mote.tree() }),
        }),
        moveTo: async (position) => mote.moveTo(position),
        async stop() {
          isOn = false;
          stopApplication?.();
          mote.stop();
        },
      };
    },
  };
}
