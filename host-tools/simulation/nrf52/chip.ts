import type { Random } from '../random';
import { FIRST_VECTOR, InterruptController } from './interrupts';
import * as map from './memory-map';
import { Peripherals } from './peripherals';
import { Pins } from './pins';
import { Processor, REGISTER } from './processor';
import { type Advert, SoftDevice, WAIT_FOR_EVENT } from './softdevice';

/** 64 MHz, and the 2.5 cycles an instruction that fit the timings in Espruino's README_JIT.md. */
const INSTRUCTIONS_PER_MS = 64_000 / 2.5;
/** The longest that the processor runs without the host having a look. */
export const SLICE_MS = 1;
/** The engine does not tell when interrupts are unmasked, so it is asked this often. */
const MASKED_INSTRUCTIONS = 24;
/** Enough to leave an IT block. */
const FEWEST_INSTRUCTIONS = 5;
const EXCEPTION_FRAME_BYTES = 32;
const SVC_INSTRUCTION = 0xdf00;
const SOFTDEVICE_EVENT_LINE = 22;
const SOFTDEVICE_EVENT_PRIORITY = 6 << 5;
const ASIDE_SLOT = 0;

/** What can be seen of a chip from outside. */
export interface ChipObserver {
  onAdvert?(advert: Advert): void;
  onConsoleByte?(byte: number): void;
  onPinOutput?(pins: number, level: number): void;
  onHostPort?(word: number, value: number): void;
  /** After each stretch of instructions. */
  onSlice?(): void;
}

export interface ChipOptions {
  flash: Buffer;
  random: Random;
  powerOnMs?: number;
  clockRate?: number;
}

/** An nRF52832. It has a time of its own, which passes as it runs instructions or sleeps. */
export class Chip {
  observer: ChipObserver = {};
  readonly flash: Buffer;
  readonly ram: Buffer;
  readonly pins = new Pins((pins, level) => this.observer.onPinOutput?.(pins, level));
  readonly peripherals: Peripherals;
  readonly softDevice: SoftDevice;
  private readonly interrupts = new InterruptController(() => this.endSlice());
  private readonly processor: Processor;
  private state = { nowMs: 0, sleptMs: 0, isAsleep: false, wasInterrupted: false };
  private random: Random;
  private isInSlice = false;

  constructor({ flash, random, powerOnMs = 0, clockRate = 1 }: ChipOptions) {
    this.state.nowMs = this.state.sleptMs = powerOnMs;
    this.random = random;
    this.interrupts.state.priorities[SOFTDEVICE_EVENT_LINE] = SOFTDEVICE_EVENT_PRIORITY;
    const nowMs = (): number => this.nowMs;
    this.peripherals = new Peripherals({
      interrupts: this.interrupts,
      pins: this.pins,
      clockRate,
      nowMs,
      onRescheduled: () => this.endSlice(),
      onConsoleByte: (byte) => this.observer.onConsoleByte?.(byte),
    });
    this.softDevice = new SoftDevice({
      random: () => this.random(),
      nowMs,
      memoryAt: (address) => this.memoryAt(address),
      stall: (durationMs) => (this.state.nowMs += durationMs),
      signal: () => this.interrupts.request(SOFTDEVICE_EVENT_LINE),
      onAdvert: (advert) => this.observer.onAdvert?.(advert),
    });
    const processor = (this.processor = new Processor({
      read: (address) => (address >> 12 === map.HOST_PORT >> 12 ? 0 : this.deviceAt(address).read(address)),
      write: (address, _, value) => {
        if (address >> 12 === map.HOST_PORT >> 12) this.observer.onHostPort?.((address - map.HOST_PORT) >> 2, value);
        else this.deviceAt(address).write(address, value);
      },
    }));
    this.flash = processor.mapMemory(0, map.FLASH_BYTES);
    flash.copy(this.flash);
    this.flash.writeUInt16LE(SVC_INSTRUCTION, map.HANDLER_RETURN);
    this.ram = processor.mapMemory(map.RAM_START, map.RAM_BYTES);
    this.writeFactoryInformation(processor.mapMemory(map.FACTORY_INFORMATION, 2 * map.PAGE_BYTES));
    processor.mapMemory(map.ROM_TABLE, map.PAGE_BYTES);
    processor.mapBus(map.PERIPHERALS, map.PERIPHERALS_BYTES);
    for (const page of [map.GPIO, map.SYSTEM_CONTROL, map.HOST_PORT]) processor.mapBus(page, map.PAGE_BYTES);
    processor.set(REGISTER.sp, this.vector(0));
    processor.set(REGISTER.pc, this.vector(1));
  }

  get nowMs(): number {
    return this.state.nowMs + (this.isInSlice ? this.processor.executed / INSTRUCTIONS_PER_MS : 0);
  }

  /** How long the processor has run since power-on. */
  get busyMs(): number {
    return this.nowMs - this.state.sleptMs;
  }

  get isAsleep(): boolean {
    return this.state.isAsleep && this.interrupts.due() === undefined;
  }

  /** When it next has something to do, if nothing comes from outside. */
  get dueMs(): number {
    return this.isAsleep ? Math.max(this.nowMs, this.timersDueMs) : this.nowMs;
  }

  get stackTop(): number {
    return this.vector(0);
  }

  get stackPointer(): number {
    return this.processor.get(REGISTER.sp);
  }

  /** The flash or RAM from this address on. */
  memoryAt(address: number): Buffer {
    return address < map.RAM_START ? this.flash.subarray(address) : this.ram.subarray(address - map.RAM_START);
  }

  /** Lets a sleeping chip's time pass, up to `untilMs` or until it has something to do. */
  sleepUntil(untilMs: number): void {
    const wakeMs = Math.max(this.nowMs, Math.min(untilMs, this.dueMs));
    this.state.sleptMs += wakeMs - this.state.nowMs;
    this.state.nowMs = wakeMs;
  }

  /** Does what is due, and runs instructions for at most a slice. */
  step(): void {
    const { state, processor } = this;
    if (this.timersDueMs <= state.nowMs) {
      this.peripherals.catchUp(state.nowMs);
      this.softDevice.catchUp(state.nowMs);
    }
    const line = this.interrupts.due();
    const isMasked = line !== undefined && this.masks(line);
    if (line !== undefined && !isMasked) this.enterHandler(line);
    if (line !== undefined) state.isAsleep = false;
    if (state.isAsleep) return;
    const sliceMs = Math.min(SLICE_MS, this.timersDueMs - state.nowMs);
    this.isInSlice = true;
    let stop;
    try {
      stop = processor.run(
        isMasked ? MASKED_INSTRUCTIONS : Math.max(FEWEST_INSTRUCTIONS, Math.ceil(sliceMs * INSTRUCTIONS_PER_MS)),
      );
    } finally {
      state.nowMs = this.nowMs;
      this.isInSlice = false;
    }
    if (stop === 'svc') this.supervisorCall();
    this.observer.onSlice?.();
  }

  /** Runs, sleep included, until `isDone` or for `limitMs`. Returns `isDone`. */
  runUntil(isDone: () => boolean, limitMs: number): boolean {
    for (const endMs = this.nowMs + limitMs; !isDone() && this.nowMs < endMs; this.step()) this.sleepUntil(endMs);
    return isDone();
  }

  /** Runs `experiment` with another observer, and then puts the chip back as it was, time included. */
  aside<Result>(observer: ChipObserver, experiment: () => Result): Result {
    // The experiment would overwrite the registers that a running handler has put away.
    this.runUntil(() => this.interrupts.state.active.length === 0, Infinity);
    const parts = [this, this.interrupts, this.pins, this.peripherals, this.softDevice] as unknown as {
      state: object;
    }[];
    const states = structuredClone(parts.map((part) => part.state));
    const [ram, flash] = [Buffer.from(this.ram), Buffer.from(this.flash)];
    const { observer: ownObserver, random } = this;
    this.processor.save(ASIDE_SLOT);
    [this.observer, this.random] = [observer, () => 0.5];
    try {
      return experiment();
    } finally {
      [this.observer, this.random] = [ownObserver, random];
      this.processor.restore(ASIDE_SLOT);
      parts.forEach((part, index) => (part.state = states[index]));
      ram.copy(this.ram);
      flash.copy(this.flash);
    }
  }

  close(): void {
    this.processor.close();
  }

  private get timersDueMs(): number {
    return Math.min(this.peripherals.dueMs, this.softDevice.dueMs);
  }

  private vector(number: number): number {
    return this.flash.readUInt32LE(map.APPLICATION_START + 4 * number);
  }

  private deviceAt(address: number): InterruptController | Pins | Peripherals {
    if (address >= map.SYSTEM_CONTROL) return this.interrupts;
    return address >= map.GPIO ? this.pins : this.peripherals;
  }

  private endSlice(): void {
    if (this.isInSlice) this.processor.pause();
  }

  private masks(line: number): boolean {
    if (this.processor.itMask !== 0) return true;
    const floor = this.processor.get(REGISTER.basepri);
    return (
      this.processor.get(REGISTER.primask) !== 0 || (floor !== 0 && this.interrupts.state.priorities[line] >= floor)
    );
  }

  /** The registers are kept by the engine, but their room on the stack is taken as on the chip. */
  private enterHandler(line: number): void {
    const { processor, interrupts } = this;
    interrupts.enter(line);
    processor.save(interrupts.state.active.length);
    processor.set(REGISTER.sp, (this.stackPointer - EXCEPTION_FRAME_BYTES) & ~7);
    processor.set(REGISTER.lr, map.HANDLER_RETURN + 1);
    processor.set(REGISTER.pc, this.vector(FIRST_VECTOR + line));
    this.state.wasInterrupted = !this.state.isAsleep;
  }

  private supervisorCall(): void {
    const { processor, state } = this;
    const address = processor.get(REGISTER.pc) - 2;
    if (address === map.HANDLER_RETURN) {
      const { active } = this.interrupts.state;
      processor.restore(active.length);
      this.peripherals.requestIfRaised(active.pop()!);
      return;
    }
    const number = this.memoryAt(address)[0];
    if (number === WAIT_FOR_EVENT) [state.isAsleep, state.wasInterrupted] = [!state.wasInterrupted, false];
    const parameters = [0, 1, 2].map((index) => processor.get(REGISTER.r0 + index));
    processor.set(REGISTER.r0, this.softDevice.call(number, parameters));
  }

  private writeFactoryInformation(information: Buffer): void {
    information.fill(0xff);
    information.writeUInt32LE(map.PAGE_BYTES, 0x10);
    information.writeUInt32LE(map.FLASH_BYTES / map.PAGE_BYTES, 0x14);
    // An MDBT42Q's first start would write these, and reset.
    for (const resetPinSelection of [0x1200, 0x1204]) information.writeUInt32LE(map.RESET_PIN, resetPinSelection);
    const address = Buffer.from(this.softDevice.state.address, 'latin1').reverse();
    for (const deviceIdOrAddress of [0x60, 0xa4]) address.copy(information, deviceIdOrAddress);
  }
}
