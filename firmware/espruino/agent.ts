// @keep-property-names
// Loaded into a board's RAM while a host is attached, so it takes nothing of the image's budget.
import type { AnyRegion, Decision, Delivery, Mote, Point, SendOptions, SendResult } from '../api';
import type { Handle } from './handle';
import type { Radio } from '../radios/radio';
import type { Agent, AgentEvent, KeptEvent } from './agent-api';
import { hostLease, listen, type Tap } from './agent-taps';

declare const global: { geocast: Handle; $gc?: { say(text: string): void }; $ga?: Agent & { tap: Tap } };

declare const process: Record<'on' | 'removeListener', (name: string, listener: (error: unknown) => void) => void>;

const MAX_KEPT_EVENTS = 6;
const MAX_ERROR_CHARS = 600;

const handle = global.geocast;
const line = global.$gc;
const ownOnStart = handle.onStart;
let kept: KeptEvent[] = [];
let lastNumber = 0;
let leaseMs = 0;
let isTraced = false;
let isTakenOver = false;
let hear: ((frame: string) => void) | undefined;
let unwrap: (() => void) | undefined;
let held: AgentEvent[] | undefined;

const say = (event: AgentEvent): void => {
  if (held) held.push(event);
  else (line as NonNullable<typeof line>).say(JSON.stringify(event));
};

/** A geocast gets its name only when `send` returns, so the events that it causes wait until that is told. */
const reporting =
  <Target>(
    send: (target: Target, payload: string, options?: SendOptions) => SendResult,
    regionOf: (target: Target) => AnyRegion,
  ): typeof send =>
  (target, payload, options) => {
    const outer = held;
    const events: AgentEvent[] = (held = []);
    try {
      const result = send(target, payload, options);
      if (result.ok) events.unshift(['send', result.source, result.serial, regionOf(target), payload, options || {}]);
      return result;
    } finally {
      held = outer;
      for (const event of events) say(event);
    }
  };

const replyRegion = (delivery: Delivery): AnyRegion => {
  const address = delivery.returnAddress as Point;
  return { x: address.x, y: address.y, radius: 0 };
};

/** The host finds the line of the application's source in the stack. */
const sayError = (error: unknown): void => {
  const stack = error && (error as Error).stack;
  say(['error', (error + (stack ? '\n' + stack : '')).substr(0, MAX_ERROR_CHARS)]);
};

const tap: Tap = (name, event) => {
  if (name === 'delivery' || name === 'receipt') {
    const numbered = [name, ++lastNumber, event] as KeptEvent;
    if (kept.push(numbered) > MAX_KEPT_EVENTS) kept.shift();
    say(numbered);
  } else if (name === 'error') {
    sayError(event);
  } else if (name === 'conflict') {
    say([name, event as number]);
  } else if (name === 'decision' && isTraced) {
    const decision = event as Decision;
    say([
      name,
      decision.source,
      decision.serial,
      decision.outcome,
      decision.messages.map((message) => [message.peer, message.kind]),
      (handle.mote as Mote).queue().map((entry) => [entry.source, entry.serial, entry.to, entry.kind, entry.parked]),
    ]);
  }
};

const end = (): void => {
  lease.stop();
  process.removeListener('uncaughtException', sayError);
  if (unwrap) unwrap();
  handle.onStart = ownOnStart;
  delete global.$ga;
  if (isTakenOver) handle.restart();
};

const lease = hostLease(end);

/** Also after each restart of the mote, which clears every timer. */
const attach = (mote: Mote | undefined): void => {
  lease.start(leaseMs);
  listen(mote, 'delivery');
  if (mote && mote.tree) listen(mote, 'receipt');
  listen(mote, 'conflict');
  listen(mote, 'error');
  if (isTraced) listen(mote, 'decision');
  if (unwrap) unwrap();
  const radio = handle.driver;
  if (!mote || !radio) return;
  const send = mote.send;
  const reply = mote.reply;
  const requestTurn = radio.requestTurn;
  unwrap = () => {
    mote.send = send;
    mote.reply = reply;
    radio.requestTurn = requestTurn;
  };
  mote.send = reporting(send, (region) => region);
  mote.reply = reporting(reply, replyRegion);
  radio.requestTurn = (take, done) =>
    requestTurn(() => {
      const frame = take();
      // A mote's events come by a timer, and a frame must not overtake the decision that led to it.
      if (frame && isTraced) setTimeout(say, 0, ['frame', btoa(frame)]);
      else if (frame) say(['frame', btoa(frame)]);
      return frame;
    }, done);
};

/** The host sends what `attach` reports, so this radio only keeps the pace. */
const hostRadio = (frameMs: number): Radio => ({
  frameMs,
  listen: (onFrame) => (hear = onFrame),
  requestTurn(take, done) {
    if (take()) setTimeout(() => hear && done(), frameMs);
  },
  close: () => (hear = undefined),
});

global.$ga = {
  tap,
  end,
  watch(givenLeaseMs) {
    leaseMs = givenLeaseMs;
    process.on('uncaughtException', sayError);
    handle.onStart = (mote) => {
      if (ownOnStart) ownOnStart(mote);
      attach(mote);
    };
    attach(handle.mote);
  },
  trace(on) {
    if ((isTraced = on)) listen(handle.mote, 'decision');
  },
  poll(lastKept) {
    lease.stop();
    lease.start(leaseMs);
    return (kept = kept.filter((event) => event[1] > lastKept));
  },
  send(region, payload, options) {
    if (!handle.mote) throw new Error('its mote has not started: ' + handle.faults.start);
    return handle.mote.send(region, payload, options);
  },
  silence() {
    isTakenOver = true;
    if (handle.mote) handle.mote.stop();
  },
  takeOver(frameMs, settings, key, backbone) {
    lease.stop();
    const mote = handle.restart({ radio: hostRadio(frameMs), settings, key: key || undefined, backbone });
    if (handle.faults.app) sayError((handle as { thrown?: unknown }).thrown || handle.faults.app);
    if (mote) return;
    const fault = handle.faults.start;
    end();
    throw new Error(fault);
  },
  receive(frames) {
    for (let at = 0; at < frames.length && hear; at += frames.charCodeAt(at) + 1) {
      hear(frames.substr(at + 1, frames.charCodeAt(at)));
    }
  },
};
