// @keep-property-names
// Loaded into a board's RAM while a host is attached, so it takes nothing of the image's budget.
import type { Decision, Delivery, Mote } from '../api';
import type { Handle } from './handle';
import type { Radio } from '../radios/radio';
import type { Agent, AgentEvent, DeliveryEvent } from './agent-api';

type Tap = (name: string, event: unknown) => void;
type TappedMote = Mote & { taps?: Record<string, boolean> };

declare const global: { geocast: Handle; $gc?: { say(text: string): void }; $ga?: Agent & { tap: Tap } };

const MAX_KEPT_DELIVERIES = 6;

const handle = global.geocast;
const line = global.$gc;
const ownOnStart = handle.onStart;
let kept: DeliveryEvent[] = [];
let deliveries = 0;
let leaseMs = 0;
let lease: ReturnType<typeof setTimeout> | undefined;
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
const reportingSend =
  (send: Mote['send']): Mote['send'] =>
  (region, payload, options) => {
    const outer = held;
    const events: AgentEvent[] = (held = []);
    try {
      const result = send(region, payload, options);
      if (result.ok) events.unshift(['send', result.source, result.serial, region, payload, options || {}]);
      return result;
    } finally {
      held = outer;
      for (const event of events) say(event);
    }
  };

/** A listener cannot be removed. This one is added once, and has no scope that would keep the agent in memory. */
const listen = (mote: TappedMote | undefined, name: 'delivery' | 'decision' | 'conflict' | 'error'): void => {
  if (!mote) return;
  const taps = mote.taps || (mote.taps = {});
  if (!taps[name]) mote.on(name, new Function('e', `global.$ga&&$ga.tap("${name}",e)`) as () => void);
  taps[name] = true;
};

const tap: Tap = (name, event) => {
  if (name === 'delivery') {
    const numbered: DeliveryEvent = [name, ++deliveries, event as Delivery];
    if (kept.push(numbered) > MAX_KEPT_DELIVERIES) kept.shift();
    say(numbered);
  } else if (name !== 'decision') {
    say(name === 'error' ? [name, '' + event] : ['conflict', event as number]);
  } else if (isTraced) {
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

const stopLease = (): void => {
  if (lease) clearTimeout(lease);
  lease = undefined;
};

const end = (): void => {
  stopLease();
  if (unwrap) unwrap();
  handle.onStart = ownOnStart;
  delete global.$ga;
  if (isTakenOver) handle.restart();
};

const startLease = (): void => {
  lease = setTimeout(() => {
    lease = undefined;
    if (global.$gc === line) delete global.$gc;
    end();
  }, leaseMs);
};

/** Also after each restart of the mote, which clears every timer. */
const attach = (mote: Mote | undefined): void => {
  startLease();
  listen(mote, 'delivery');
  listen(mote, 'conflict');
  listen(mote, 'error');
  if (isTraced) listen(mote, 'decision');
  if (unwrap) unwrap();
  const radio = handle.driver;
  if (!mote || !radio) return;
  const send = mote.send;
  const requestTurn = radio.requestTurn;
  unwrap = () => {
    mote.send = send;
    radio.requestTurn = requestTurn;
  };
  mote.send = reportingSend(send);
  radio.requestTurn = (take, done) =>
    requestTurn(() => {
      const frame = take();
      if (frame) say(['frame', btoa(frame)]);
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
    handle.onStart = (mote) => {
      if (ownOnStart) ownOnStart(mote);
      attach(mote);
    };
    attach(handle.mote);
  },
  trace(on) {
    if ((isTraced = on)) listen(handle.mote, 'decision');
  },
  poll(lastDelivery) {
    stopLease();
    startLease();
    return (kept = kept.filter((event) => event[1] > lastDelivery));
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
    stopLease();
    if (handle.restart({ radio: hostRadio(frameMs), settings, key: key || undefined, backbone })) return;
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
