import { bleCopies, findBoard } from '../../../boards';
import type { Decision, Delivery, QueueEntry, SendResult } from '../../../firmware/api';
import type { Handle } from '../../../firmware/espruino/handle';
import { IMAGE_FILE, KEY_FILE, SETTINGS_FILE, SETTINGS_VERSION } from '../../../firmware/espruino/settings';
import type { BleSettings } from '../../../firmware/radios/hardware';
import { InputError } from '../../errors';
import { moteJson } from '../../formats/console/wire';
import { payloadToText } from '../../formats/text';
import { applicationError } from '../../image/application-error';
import { buildImage, type Image } from '../../image/build';
import { motesWithRadio } from '../chips/kinds';
import type { MoteContext, MoteKind, MoteStatus, RunningMote } from '../motes';
import type { SendAttempt } from '../tracer';
import { frameSniffer } from './air';
import { EmulatedBoard, report } from './board';
import { requireInterpreter } from './interpreter';
import type { Files } from './storage';
import { playForeignAdverts, playNmea } from './surroundings';
import { requireUnicorn } from './unicorn';

export interface Nrf52MoteOptions {
  /** `puckjs` or `mdbt42q`. Default: the one that the interpreter is built for. */
  board?: string;
  /** Espruino's `.hex` or `.elf` for the board. Default: from `ESPRUINO_NRF52`. */
  interpreter?: string;
  /** An application file, built into the image. */
  app?: string;
  /** The stored settings of the BLE driver. Default: those of a network that has only nRF52 boards. */
  radio?: BleSettings;
  /** How many adverts of other makers each board hears. */
  foreignAdvertsPerSecond?: number;
  /** A GPS receiver's output. The image is then built with GPS, and takes its position from this. */
  nmea?: string;
  /** Called with each board just before it boots, for measuring it more closely. */
  onBoard?(board: EmulatedBoard, context: MoteContext): void;
}

/** About as many full adverts as fit on one channel. */
const MAX_FOREIGN_ADVERTS_PER_SECOND = 2500;

const MOTE = 'geocast.mote';
const withStack = (error: string): string => `${error}+"\\n"+(${error}&&${error}.stack||"")`;

/** What is reported of each event, by channel. */
const EVENTS = [
  ['delivery', 'e'],
  ['conflict', 'e'],
  ['receipt', 'e'],
  ['error', withStack('e')],
  ['decision', `[e,${MOTE}.queue()]`],
] as const;

/** Reports each `send` and `reply` on the channel after the events'. */
const TAP_SENDS =
  `((m,s,r,t)=>{m.send=(g,p,o)=>t(s(g,p,o),g,p,o,0);` +
  `m.reply=(d,p,o)=>t(r(d,p,o),Object.assign({radius:0},d.returnAddress),p,o,d.source)})` +
  `(${MOTE},${MOTE}.send,${MOTE}.reply,(e,g,p,o,n)=>{${report(EVENTS.length, '[e,g,p,o||{},n]')};return e});`;

function listeningCode({ traced, settings }: MoteContext, hasApp: boolean): string {
  const isWanted = (name: string): boolean =>
    (name !== 'decision' || traced) && (name !== 'receipt' || !!settings.tree);
  const listeners = EVENTS.map(([name, value], channel) =>
    isWanted(name) ? `${MOTE}.on("${name}",e=>${report(channel, value)});` : '',
  );
  return `if(global.geocast&&${MOTE}){${listeners.join('')}${traced && hasApp ? TAP_SENDS : ''}}`;
}

function storedFiles({ settings, key }: MoteContext, image: Image, radio: BleSettings, nmea?: string): Files {
  const stored = { ...settings, version: SETTINGS_VERSION, radio, ...(nmea !== undefined && { position: undefined }) };
  return { [IMAGE_FILE]: image.code, [SETTINGS_FILE]: JSON.stringify(stored), ...(key && { [KEY_FILE]: key }) };
}

/** Each list is asked for apart, since both together may not fit in the board's memory. */
function statusOf(board: EmulatedBoard): MoteStatus {
  const ask = (expression: string): unknown => board.inspect(`(m=>${expression})(${MOTE})`);
  const summary = ask('{return{position:m.position(),counters:m.counters,depth:m.depth(),tree:m.tree&&m.tree()}}');
  const { position, counters = {}, depth = 0, tree } = (summary ?? {}) as Partial<MoteStatus> & { depth?: number };
  // A queue that is too long to list is told as one unknown message for each of its bundles.
  const unlisted = Array<QueueEntry>(depth).fill({ source: 0, serial: 0, to: 0, kind: 'flood', parked: false });
  return {
    position,
    counters,
    neighbours: (ask('m.neighbours()') ?? []) as MoteStatus['neighbours'],
    queue: depth === 0 ? [] : ((ask('m.queue()') ?? unlisted) as QueueEntry[]),
    memory: { usage: board.meter.liveVariables(), total: board.pool.size },
    ...(tree && { tree }),
  };
}

/**
 * A board's image on its stock interpreter, on an emulated nRF52832, with the real BLE driver. Simulated time passes
 * with the instructions run, and runs repeat. Virtual and Espruino motes in the same testbed get that driver too.
 */
export function nrf52Motes(options: Nrf52MoteOptions = {}): MoteKind {
  const { app, nmea, foreignAdvertsPerSecond = 0 } = options;
  if (!(foreignAdvertsPerSecond >= 0 && foreignAdvertsPerSecond <= MAX_FOREIGN_ADVERTS_PER_SECOND)) {
    throw new InputError(`foreign adverts must number from 0 to ${MAX_FOREIGN_ADVERTS_PER_SECOND} a second`);
  }
  requireUnicorn();
  const interpreter = requireInterpreter({ board: options.board, file: options.interpreter });
  const radio = { ...options.radio, copies: options.radio?.copies ?? bleCopies([findBoard(interpreter.board)]) };
  const images = new Map<string, Promise<Image>>();

  function imageFor({ key, backbone, settings }: MoteContext): Promise<Image> {
    const { polygons, tree } = settings;
    const parts = { key: key !== undefined, backbone, polygons, tree: tree !== undefined, gps: nmea !== undefined };
    const name = JSON.stringify(parts);
    if (!images.has(name)) images.set(name, buildImage({ board: interpreter.board, radio: 'ble', app, ...parts }));
    return images.get(name)!;
  }

  async function start(context: MoteContext): Promise<RunningMote> {
    const named = (error: Error): Error => new Error(`mote ${context.name} failed: ${error.message}`);
    const image = await imageFor(context);
    const peripherals = context.peripherals?.();
    const onThrow = (text: string): void => {
      // What throws may be the application, which must not stop the mote.
      if (app) context.onEvent('error', applicationError(text, image.sources));
      else context.onFailure(named(new Error(text)));
    };
    const board = new EmulatedBoard({
      ...context,
      interpreter,
      files: storedFiles(context, image, radio, nmea),
      storage: peripherals?.flash,
      bootCode: `eval(require("Storage").read("${IMAGE_FILE}"))`,
      listeningCode: listeningCode(context, app !== undefined),
      onReport(channel, value) {
        if (channel === EVENTS.length) return context.onSend?.(value as SendAttempt);
        const [name] = EVENTS[channel];
        if (name === 'error') onThrow(value as string);
        else if (name === 'decision') context.onEvent(name, ...(value as [Decision, QueueEntry[]]));
        else context.onEvent(name, value as Delivery);
      },
      onAdvert: frameSniffer(context.onFrameSent),
      onPrint: (line) => context.onPrint?.(payloadToText(line)),
      onUncaught: onThrow,
      onFailure: (error) => context.onFailure(named(error)),
    });
    const naming = <Result>(action: () => Result): Result => {
      try {
        return action();
      } catch (error) {
        throw board.failure ? named(board.failure) : error;
      }
    };

    try {
      options.onBoard?.(board, context);
      naming(() => board.boot());
      const faults = board.inspect('global.geocast&&geocast.faults') as Handle['faults'] | undefined;
      if (!faults) throw new Error(`mote ${context.name} did not start: its image did not run to its end`);
      const fault = faults.start ?? faults.radio ?? faults.gps;
      if (fault) throw new Error(`mote ${context.name} did not start: ${fault}`);
      if (faults.app) onThrow(board.inspect(withStack('geocast.thrown')) as string);
    } catch (error) {
      board.powerOff();
      throw error;
    }
    const surroundings = [
      foreignAdvertsPerSecond > 0 ? playForeignAdverts(board, context, foreignAdvertsPerSecond) : undefined,
      nmea === undefined ? undefined : playNmea(board, context, findBoard(interpreter.board).gps, nmea),
    ];
    const call = (method: string, ...args: unknown[]): unknown =>
      naming(() => board.call(`${MOTE}.${method}(${args.map(moteJson).join()})`));

    return {
      send: async (region, payload, sendOptions = {}) => call('send', region, payload, sendOptions) as SendResult,
      moveTo: async (position) => void call('moveTo', position),
      status: async () => naming(() => statusOf(board)),
      resources: () => board.resources,
      async stop() {
        for (const timer of surroundings) timer?.cancel();
        board.powerOff();
        if (peripherals) peripherals.flash = board.storage;
      },
    };
  }

  const model = { family: 'nrf52', copies: radio.copies } as const;
  const companions = new WeakMap<MoteKind, MoteKind>();

  function companionFor(other: MoteKind): MoteKind {
    if (!other.onMockRadio) return other;
    const { motes, app: itsApp } = other.onMockRadio;
    // Only virtual motes can have a function, and they take one here too.
    if (!companions.has(other))
      companions.set(other, motesWithRadio(motes, 'ble', { ...model, app: itsApp as string }));
    return companions.get(other)!;
  }

  const { frameMs, currents } = motesWithRadio('virtual', 'ble', model);
  return { realTime: false, frameMs, currents, companionFor, start };
}
