// Runs on the interpreter: long runs that must leave no trace in its memory.
import type { Algorithm, Counters } from '../../../firmware/api';
import { IDEAL_FRAME_MS } from './ideal-network';
import { type MoteLine, moteLine } from './mote-line';

declare const E: { getSizeOf(value: unknown): number; toString(bytes: number[]): string };
declare const Modules: { addCached(name: string, source: string): void };
declare const process: { memory(): { usage: number } };

const SPACING = 10;
const NETWORK = { lifetimeFrames: 600, slowBeaconFrames: 200 };
const LIFETIME_MS = NETWORK.lifetimeFrames * IDEAL_FRAME_MS;
/** Past the expiry of a neighbour that has fallen silent. */
const FORGET_MS = 25 * NETWORK.slowBeaconFrames * IDEAL_FRAME_MS;
const ALGORITHMS: Algorithm[] = ['sf', 'spg', 'sf+spg', 'sf+spg+g'];
const WARM_UP = 12;

const below = (limit: number): number => Math.floor(Math.random() * limit);

/** The least of a few readings, to miss beacons in the air. Counters, which appear at first use, are left out. */
function idleUsage(line: MoteLine): number {
  let least = Infinity;
  for (let i = 0; i < 5; i++) {
    line.advance(7 * IDEAL_FRAME_MS);
    const counters = line.motes.reduce((sum, mote) => sum + E.getSizeOf(mote.counters), 0);
    least = Math.min(least, process.memory().usage - counters);
  }
  // A whole number, which takes no variable of its own when it is kept.
  return least | 0;
}

/** From a mote to the farthest other. */
function sendAcross(line: MoteLine, turn: number): boolean {
  const from = turn % line.motes.length;
  const region = { x: from ? 0 : SPACING * (line.motes.length - 1), y: 0, radius: SPACING / 2 };
  return line.motes[from].send(region, 'geocast ' + turn, { algorithm: ALGORITHMS[turn % ALGORITHMS.length] }).ok;
}

export interface SoakResult {
  sent: number;
  delivered: number;
  retries: number;
  idleBefore: number;
  idleAfter: number;
}

/** Sends geocasts through three motes, two at a time, on links that lose one frame in ten. */
export function soak(loadImage: () => void, geocasts: number): SoakResult {
  const line = moteLine(loadImage, 3, SPACING, NETWORK);
  const total = (name: keyof Counters): number => line.motes.reduce((sum, mote) => sum + (mote.counters[name] || 0), 0);
  const result: SoakResult = { sent: 0, delivered: 0, retries: 0, idleBefore: 0, idleAfter: 0 };
  let isLossy = false;
  line.intercept = () => isLossy && below(10) === 0;

  function run(count: number): number {
    isLossy = true;
    for (let turn = 0; turn < count; turn++) {
      if (sendAcross(line, turn)) result.sent++;
      while (turn % 2 && line.motes.some((mote) => mote.depth() > 0)) line.advance(20 * IDEAL_FRAME_MS);
    }
    isLossy = false;
    line.advance(2 * LIFETIME_MS);
    return idleUsage(line);
  }

  line.advance(2 * LIFETIME_MS);
  // The interpreter makes each built-in class at its first use.
  result.idleBefore = run(WARM_UP);
  result.delivered = -total('delivered');
  result.sent = 0;
  result.idleAfter = run(geocasts);
  result.delivered += total('delivered');
  result.retries = total('retries');
  return result;
}

function randomBytes(count: number): string {
  const bytes: number[] = [];
  for (let i = 0; i < count; i++) bytes.push(below(3) ? below(256) : 255 * below(2));
  return E.toString(bytes);
}

/** Changes, cuts or lengthens a frame, or makes one up. */
function mutate(frame: string): string {
  const at = below(frame.length);
  const kind = below(8);
  if (kind < 3)
    return frame.substr(0, at) + String.fromCharCode(frame.charCodeAt(at) ^ (1 << below(8))) + frame.substr(at + 1);
  if (kind < 5) return frame.substr(0, at) + randomBytes(2) + frame.substr(at + 2);
  if (kind === 5) return frame.substr(0, at + 1);
  return (kind === 6 ? frame.substr(0, at) : '') + randomBytes(1 + below(below(4) ? 24 : 200));
}

export interface FuzzResult {
  fed: number;
  counters: Counters;
  idleBefore: number;
  peak: number;
  idleAfter: number;
  /** Whether a geocast still got through at the end. */
  stillRoutes: boolean;
}

/**
 * Feeds one of two motes mutations of the other's live frames. With `authentic`, SHA-256 is replaced by a constant,
 * so that the mutations carry a valid tag and reach the code behind the check. The image must be built for a key.
 */
export function fuzz(loadImage: () => void, frames: number, authentic: boolean): FuzzResult {
  const tag = authentic ? '\0'.repeat(8) : '';
  if (authentic) Modules.addCached('crypto', 'exports.SHA256 = () => new ArrayBuffer(32);');
  const line = moteLine(loadImage, 2, SPACING, NETWORK, authentic ? 'key' : undefined);
  const victim = line.motes[0];
  const result: FuzzResult = {
    fed: 0,
    counters: victim.counters,
    idleBefore: 0,
    peak: 0,
    idleAfter: 0,
    stillRoutes: false,
  };
  let limit = 0;
  line.intercept = (frame, sender) => {
    // A frame with a valid tag takes its original's place, since only one of the two could be fresh.
    const copies = !sender || result.fed >= limit ? 0 : authentic ? below(2) : Math.min(4, limit - result.fed);
    for (let i = 0; i < copies; i++) line.radios[0].onFrame(mutate(frame.substr(0, frame.length - tag.length)) + tag);
    result.fed += copies;
    return authentic && copies > 0;
  };

  function run(count: number): number {
    limit = count;
    result.fed = 0;
    for (let turn = 0; result.fed < limit; turn++) {
      sendAcross(line, below(2) ? 1 + 2 * below(2) : below(4));
      line.advance(40 * IDEAL_FRAME_MS);
      result.peak = Math.max(result.peak, process.memory().usage) | 0;
    }
    line.advance(FORGET_MS);
    return idleUsage(line);
  }

  line.advance(2 * LIFETIME_MS);
  for (let length = 0; length < 8; length++) line.radios[0].onFrame('\0'.repeat(length));
  result.idleBefore = run(40);
  result.idleAfter = run(frames);
  const before = victim.counters.delivered || 0;
  sendAcross(line, 1);
  line.advance(LIFETIME_MS);
  result.stillRoutes = victim.counters.delivered === before + 1;
  return result;
}
