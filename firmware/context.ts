import type { CounterName, Counters, MoteEvents, MoteSettings, Outcome } from './api';
import type { Polygons } from './geometry/polygon';
import { inRange, wholeInRange } from './in-range';
import {
  DEFAULT_LIFETIME_FRAMES,
  DEFAULT_NEIGHBOURS,
  DEFAULT_QUEUE,
  DEFAULT_SLOW_BEACON_FRAMES,
  MAX_ID,
  MAX_LIFETIME_FRAMES,
  MAX_NEIGHBOURS,
  MAX_QUEUE,
  MAX_SLOW_BEACON_FRAMES,
  MIN_LIFETIME_FRAMES,
  MIN_NEIGHBOURS,
  MIN_SLOW_BEACON_FRAMES,
  TICKS_PER_FRAME,
} from './limits';
import type { MoteParts } from './parts';
import type { Platform } from './platform';
import type { Backbone } from './routing/backbone';
import { kindOf, type Message, PEER_BITS } from './routing/message';
import { identify } from './link/geocast-key';
import type { Tree } from './tree/hooks';

/** What the parts of one mote share. Times are in ticks of the mote's own clock, and are never 0. */
export interface Context extends Pick<Platform, 'toWords' | 'toBytes' | 'random'> {
  readonly id: number;
  readonly boot: number;
  readonly network: number;
  readonly tickMs: number;
  readonly lifetime: number;
  readonly slowBeacon: number;
  readonly maxNeighbours: number;
  readonly maxQueue: number;
  /** In grid steps. */
  readonly maxRangeSquared: number;
  readonly backbone?: Backbone;
  readonly polygons?: Polygons;
  /** The part fills it in before the first event. */
  readonly tree?: Tree;
  readonly counters: Counters;
  readonly listeners: Record<string, ((event: never) => void)[] | undefined>;
  /** When the event in hand began. Reading the clock is costly on a mote, so it is done once an event. */
  now: number;
  isStopped: boolean;
  readClock(): void;
  defer<Input>(job: (input: Input) => void, input: Input): void;
  isShortOfMemory(): boolean;
  /** Asks for a turn on the radio no later than this. The scheduler provides it. */
  wakeBy(time: number): void;
  count(name: CounterName): void;
  emit<Name extends keyof MoteEvents>(name: Name, event: MoteEvents[Name]): void;
  /** Counts an outcome and tells the application. Call it once the queue is in order: the application may send. */
  decide(outcome: Outcome, key: string, messages: Message[]): void;
}

/** How much putting two positions on the grid can add to their distance. */
const ROUNDING_STEPS = 1.5;

/** Throws if a setting is past its limit. */
export function createContext(settings: MoteSettings, parts: MoteParts, unitMetres: number): Context {
  const platform = parts.platform;
  const setting = (name: keyof MoteSettings, min: number, max: number, fallback?: number): number =>
    wholeInRange(name, (settings[name] ?? fallback) as number, min, max);
  const maxRange = inRange('maxRange', settings.maxRange ?? Infinity, 0, Infinity) / unitMetres + ROUNDING_STEPS;
  if ((settings.polygons && !parts.polygons) || (!parts.tree && settings.tree)) {
    throw Error('built without polygons or tree');
  }

  function callListeners(named: [keyof MoteEvents, unknown]): void {
    for (const listener of context.listeners[named[0]] ?? []) {
      try {
        listener(named[1] as never);
      } catch (error) {
        context.count('appErrors');
        if (named[0] !== 'error') context.emit('error', error);
      }
    }
  }

  const context = {
    id: setting('id', 1, MAX_ID),
    boot: setting('boot', 0, Infinity) & 0xffff,
    network: setting('network', 0, 0xffff, 0),
    tickMs: parts.radio.frameMs / TICKS_PER_FRAME,
    lifetime:
      TICKS_PER_FRAME * setting('lifetimeFrames', MIN_LIFETIME_FRAMES, MAX_LIFETIME_FRAMES, DEFAULT_LIFETIME_FRAMES),
    slowBeacon:
      TICKS_PER_FRAME *
      setting('slowBeaconFrames', MIN_SLOW_BEACON_FRAMES, MAX_SLOW_BEACON_FRAMES, DEFAULT_SLOW_BEACON_FRAMES),
    maxNeighbours: setting('maxNeighbours', MIN_NEIGHBOURS, MAX_NEIGHBOURS, DEFAULT_NEIGHBOURS),
    maxQueue: setting('maxQueue', 1, MAX_QUEUE, DEFAULT_QUEUE),
    maxRangeSquared: maxRange * maxRange,
    backbone: parts.backbone,
    polygons: parts.polygons && settings.polygons ? parts.polygons : undefined,
    tree: parts.tree ? {} : undefined,
    defer: platform.defer ? platform.defer : (job, input) => job(input),
    isShortOfMemory: platform.isShortOfMemory ? platform.isShortOfMemory : () => false,
    toWords: platform.toWords,
    toBytes: platform.toBytes,
    random: platform.random,
    counters: {},
    listeners: {},
    now: 0,
    isStopped: false,

    readClock() {
      context.now = Math.floor(platform.nowMs() / context.tickMs) + 1;
    },
    count(name) {
      context.counters[name] = (context.counters[name] ?? 0) + 1;
    },
    emit(name, event) {
      if (context.listeners[name]) context.defer(callListeners, [name, event]);
    },
    decide(outcome, key, messages) {
      context.count(outcome);
      if (!context.listeners.decision) return;
      const described = messages.map((message) => ({
        peer: message & PEER_BITS,
        kind: context.tree ? context.tree.kindOf(key, message) : kindOf(message),
      }));
      context.emit('decision', identify(context.toWords(key), { outcome, messages: described }));
    },
  } as Context;
  return context;
}
