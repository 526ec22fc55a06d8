import type { SendResult } from '../../../firmware/api';
import type { Handler } from '../guest/host-link';
import type { Handle } from '../../../firmware/espruino/handle';
import { KEY_FILE, SETTINGS_FILE, SETTINGS_VERSION } from '../../../firmware/espruino/settings';
import { moteProgram } from '../../image/mote-program';
import { type PackedStatus, STATUS_EXPRESSION, unpackStatus } from '../../formats/console/status';
import { applicationError } from '../../image/application-error';
import { buildImage, type Image, type ImageOptions } from '../../image/build';
import type { Timer } from '../clock';
import { MOCK_FRAME_MS, mockRadio } from '../mock-radio';
import type { MoteContext, MoteKind, RunningMote } from '../motes';
import { payloadToText } from '../../formats/text';
import { Peripherals } from '../virtual/peripherals';
import { requireEspruino } from './binary';
import { boardPrograms, wirePins } from './board';
import { LockStep, lockStepDriver } from './lock-step';

/** Models of a board's chips, so that the image's own drivers run. */
export interface Hardware {
  image: Pick<ImageOptions, 'board' | 'radio' | 'gps'>;
  /** Added to the stored settings. */
  settings?: object;
  /** Runs before the image, and defines the board's globals in terms of `host` (../guest/host-link.ts). */
  stubs: string;
  attach(context: MoteContext, mote: Pick<LockStep, 'tell'>): { handlers: Record<string, Handler>; close?(): void };
}

export interface EspruinoMoteOptions {
  /** An application file, built into the image. */
  app?: string;
  frameMs?: number;
  /** In place of the mock radio. */
  hardware?: Hardware;
}

type Wiring = ReturnType<Hardware['attach']>;

/** The radio stays on the host, and asks the mote for each frame at the moment that the channel is clear. */
function wireMockRadio(context: MoteContext, mote: Pick<LockStep, 'call' | 'tell'>): Wiring {
  const radio = mockRadio(context);
  let request: Timer | undefined;
  const take = (): string | undefined => {
    const frame = mote.call('take') as string | undefined;
    if (frame) context.onFrameSent(frame);
    return frame;
  };
  radio.listen((frame) => mote.tell('frame', frame));
  return {
    handlers: {
      requestTurn: () => (request = context.clock.after(0, () => radio.requestTurn(take, () => mote.tell('done')))),
    },
    close() {
      request?.cancel();
      radio.close();
    },
  };
}

function storeProgram({ settings, key }: MoteContext, hardware: Hardware): string {
  const stored = { ...settings, version: SETTINGS_VERSION, ...hardware.settings };
  return Object.entries({ [SETTINGS_FILE]: JSON.stringify(stored), ...(key && { [KEY_FILE]: key }) })
    .map(([name, bytes]) => `require("Storage").write("${name}",atob("${btoa(bytes)}"));`)
    .join('');
}

/** The minified image in one Espruino Linux process a mote. They keep the testbed's time, so runs repeat. */
export function espruinoMotes({ app, frameMs = MOCK_FRAME_MS, hardware }: EspruinoMoteOptions = {}): MoteKind {
  requireEspruino();
  const images = new Map<string, Promise<Image>>();

  function imageFor(context: MoteContext): Promise<Image> {
    const { key, backbone, settings } = context;
    const parts = { key: key !== undefined, backbone, polygons: settings.polygons, tree: settings.tree !== undefined };
    const name = JSON.stringify(parts);
    const image = images.get(name) ?? buildImage({ board: 'esp32', radio: 'none', ...hardware?.image, ...parts, app });
    images.set(name, image);
    return image;
  }

  async function programsFor(context: MoteContext, image: Image): Promise<string[]> {
    return [
      `E.srand(${Math.floor(context.random() * 2 ** 31)});host.on("status",()=>${STATUS_EXPRESSION})`,
      ...(hardware ? [storeProgram(context, hardware), hardware.stubs] : []),
      ...(app ? await boardPrograms(image, hardware !== undefined) : [image.code]),
      await moteProgram('host-tools/simulation/guest/testbed-mote'),
    ];
  }

  async function start(context: MoteContext): Promise<RunningMote> {
    const { name, clock, clockRate, traced, settings, key = '', backbone } = context;
    const image = await imageFor(context);
    const [programs, driver] = [await programsFor(context, image), await lockStepDriver()];
    const link: Pick<LockStep, 'call' | 'tell'> = {
      tell: (...args) => mote.tell(...args),
      call: (...args) => mote.call(...args),
    };
    const wiring = (hardware?.attach ?? wireMockRadio)(context, link);
    const peripherals = app ? (context.peripherals?.() ?? new Peripherals()) : undefined;
    const onThrow = (text: string): void => {
      const error = applicationError(text, image.sources);
      // A timer that throws may be the application's, which must not stop the mote.
      if (app) context.onEvent('error', error);
      else context.onFailure(new Error(`mote ${name}: ${error.message}`));
    };
    const onEvent: MoteContext['onEvent'] = (eventName, event, queue) =>
      eventName === 'error' ? onThrow(event as string) : context.onEvent(eventName, event, queue);
    const mote: LockStep = new LockStep({
      name,
      clock,
      clockRate,
      driver,
      programs,
      flash: peripherals?.flash,
      handlers: {
        ...wiring.handlers,
        ...(peripherals && wirePins(peripherals.pins, clock, link)),
        event: onEvent,
        attempt: (attempt) => context.onSend?.(attempt),
        sent: context.onFrameSent,
      },
      onPrint: (text) => context.onPrint?.(payloadToText(text)),
      onThrow,
      onFailure: context.onFailure,
    });
    const stop = (): Promise<void> => {
      if (peripherals) peripherals.flash = mote.readFlash() ?? peripherals.flash;
      peripherals?.pins.powerOff();
      wiring.close?.();
      return mote.stop();
    };

    try {
      // Lets the other motes' interpreters start meanwhile.
      await new Promise(setImmediate);
      const faults = (
        hardware
          ? mote.call('useOwnRadio', traced)
          : mote.call('useHostRadio', traced, context.frameMs, settings, key, backbone)
      ) as Handle['faults'];
      const fault = faults.start ?? faults.radio;
      if (fault) throw new Error(`mote ${name} did not start: ${fault}`);
      if (faults.app) onThrow(faults.app);
    } catch (error) {
      await stop();
      throw error;
    }

    return {
      send: async (region, payload, options = {}) => mote.call('send', region, payload, options) as SendResult,
      async status() {
        const { position, neighbours, queue, counters, memory, tree } = unpackStatus(
          mote.call('status') as PackedStatus,
        );
        return { position, neighbours, queue, counters, memory, ...(tree && { tree }) };
      },
      moveTo: async (position) => void mote.call('moveTo', position),
      stop,
    };
  }

  return {
    realTime: false,
    frameMs,
    hasPins: true,
    onMockRadio: hardware ? undefined : { motes: 'espruino', app },
    start,
  };
}
