import type { Platform } from '../platform';
import { airtimeBudget, timeOnAirMs } from './lora-airtime';
import { type LoraChannel, loraChannel, type LoraSettings } from './lora-bands';
import { type LoraBus, type LoraChip, SET_UP_STEP_MS } from './lora-chip';
import type { Radio } from './radio';

/** Covers the reset pulse (0.1 ms), the start after it (5 ms) and the start after power-on (10 ms). */
const RESET_MS = 10;
const ABSENT_RETRY_MS = 10000;
/** For moving a frame over SPI at both ends. */
const HANDLING_MS = 10;

export function loraFrameMs(settings: LoraSettings | undefined): number {
  return Math.ceil(timeOnAirMs(loraChannel(settings), 64)) + HANDLING_MS;
}

/**
 * LoRa on the chip that `driver` drives, with listen-before-talk and the band's duty cycle.
 * Throws unless `settings` names a band. After each reset of the chip, `onFault` is told what is wrong with it, or
 * nothing if it answers.
 */
export function loraRadio<Bus extends LoraBus>(
  platform: Platform,
  driver: (bus: Bus, channel: LoraChannel, platform: Platform) => LoraChip,
  bus: Bus,
  settings: LoraSettings | undefined,
  onFault: (fault: string | undefined) => void,
): Radio {
  const channel = loraChannel(settings);
  const frameMs = loraFrameMs(settings);
  const chip = driver(bus, channel, platform);
  const budget = airtimeBudget(platform, channel);
  let state: 'closed' | 'starting' | 'receiving' | 'sending' = 'closed';
  let deliver: (frame: string) => void;
  /** `take` is absent once the frame has been taken. */
  let turn: { take?: () => string | undefined; done: () => void } | undefined;
  let timer: unknown;

  function cancelTimer(): void {
    if (timer) platform.stopTimer(timer);
    timer = undefined;
  }

  /** The radio waits for one thing at a time. */
  function after(delayMs: number, next: () => void): void {
    cancelTimer();
    timer = platform.startTimer(() => {
      timer = undefined;
      next();
    }, delayMs);
  }

  function resetChip(): void {
    state = 'starting';
    bus.holdInReset(true);
    after(RESET_MS, () => {
      bus.holdInReset(false);
      after(RESET_MS, () => {
        if (chip.answers()) setUp(0);
        else fail('no ' + chip.chipName + ' answers: check its wiring and its power');
      });
    });
  }

  function fail(fault: string): void {
    onFault(fault);
    after(ABSENT_RETRY_MS, resetChip);
  }

  function setUp(step: number): void {
    chip.setUpSteps[step]();
    if (step + 1 < chip.setUpSteps.length) return after(SET_UP_STEP_MS, () => setUp(step + 1));
    if (!chip.isReceiving()) return fail('the ' + chip.chipName + ' does not start receiving: check its oscillator');
    onFault(undefined);
    resume();
  }

  /** Goes on with the turn, now that the chip is receiving again. */
  function resume(): void {
    state = 'receiving';
    cancelTimer();
    if (turn && turn.take) {
      after(0, tryTurn);
    } else if (turn) {
      const done = turn.done;
      turn = undefined;
      done();
    }
  }

  function onInterrupt(): void {
    if (state === 'receiving') {
      const frame = chip.takePacket();
      if (frame) deliver(frame);
    } else if (state === 'sending' && chip.hasSent()) {
      chip.startReceiving();
      resume();
    }
  }

  function tryTurn(): void {
    if (!chip.isReceiving()) return resetChip();
    // A packet that waits in the FIFO may hold a mate, and sending would overwrite it.
    onInterrupt();
    if (state !== 'receiving' || !turn || !turn.take) return;
    const waitMs = budget.waitMs();
    // At random, or all who wait for the end of one packet would start together.
    if (waitMs || chip.isChannelBusy()) return after(waitMs + frameMs * (0.1 + platform.random()), tryTurn);
    const taken = turn;
    turn = undefined;
    const frame = (taken.take as () => string | undefined)();
    if (!frame || state !== 'receiving') return;
    const airtimeMs = timeOnAirMs(channel, frame.length);
    turn = { done: taken.done };
    state = 'sending';
    budget.spend(airtimeMs);
    chip.startSending(frame);
    // In case the interrupt never comes.
    after(airtimeMs + frameMs, resetChip);
  }

  return {
    frameMs,
    signalDbm: chip.packetDbm,
    refilledInMs: budget.refilledInMs,
    isInTurn: () => !!turn,
    listen(onFrame) {
      deliver = onFrame;
      if (state !== 'closed') return;
      bus.onInterrupt(onInterrupt);
      resetChip();
    },
    requestTurn(take, done) {
      turn = { take, done };
      if (state === 'receiving') resume();
    },
    close() {
      state = 'closed';
      turn = undefined;
      cancelTimer();
      bus.onInterrupt(undefined);
      chip.powerDown();
    },
  };
}
