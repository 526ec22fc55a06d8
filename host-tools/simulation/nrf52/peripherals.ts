// The peripherals that Espruino needs, after the nRF52832's product specification.
import type { InterruptController } from './interrupts';
import { PERIPHERALS } from './memory-map';
import type { Edge, Pins } from './pins';

// A peripheral's number is its interrupt line, and the page of its registers.
const UART = 2;
const GPIOTE = 6;
const TIMER1 = 9;
const RTC0 = 11;
const WATCHDOG = 16;
const RTC1 = 17;
const MODELLED = [UART, GPIOTE, TIMER1, RTC0, WATCHDOG, RTC1];

// Registers that peripherals have in common. Event n is the nth word from `EVENTS`, and bit n of the interrupt mask.
const START = 0;
const STOP = 4;
const EVENTS = 0x100;
const EVENTS_END = 0x180;
const SHORTCUTS = 0x200;
const INTERRUPT_SET = 0x304;
const INTERRUPT_CLEAR = 0x308;

const UART_RECEIVED = 2;
const UART_SENT = 7;
const UART_STOPPED = 17;
const UART_RXD = 0x518;
const UART_TXD = 0x51c;
const GPIOTE_CHANNELS = 8;
const GPIOTE_CONFIG = 0x510;
const GPIOTE_PORT = 31;
const WATCHDOG_TICKS = 0x504;
const WATCHDOG_RELOAD = 0x600;
const COMPARE_EVENT = 16;
const COMPARE = 0x540;
const RTC_CLEAR = 8;
const RTC_COUNTER = 0x504;
const RTC_PRESCALER = 0x508;
const RTC_KHZ = 32.768;
const RTC_RANGE = 2 ** 24;
const TIMER_CLEAR = 0xc;
const TIMER_PRESCALER = 0x510;
const TIMER_KHZ = 16_000;

interface Counter {
  isRunning: boolean;
  /** Its count at `sinceMs`. */
  ticks: number;
  sinceMs: number;
  compareMs: number;
}

const stoppedCounter = (): Counter => ({ isRunning: false, ticks: 0, sinceMs: 0, compareMs: Infinity });

export interface PeripheralWiring {
  interrupts: InterruptController;
  pins: Pins;
  /** How fast the crystal runs: 1 is true time. */
  clockRate: number;
  nowMs(): number;
  /** Something is due at a new time. */
  onRescheduled(): void;
  onConsoleByte(byte: number): void;
}

/** The console's UART takes no time. Any peripheral that is not modelled finishes each task at once, and reads 0. */
export class Peripherals {
  state = {
    registers: new Map<number, number>(),
    events: new Array<number>(64).fill(0),
    interruptMasks: new Array<number>(64).fill(0),
    counters: { [RTC1]: stoppedCounter(), [TIMER1]: stoppedCounter() } as Record<number, Counter>,
    watchdogMs: Infinity,
    consoleInput: [] as number[],
    nextEdge: 0,
  };
  private edges: Edge[] = [];

  constructor(private readonly wiring: PeripheralWiring) {}

  get dueMs(): number {
    const { counters, watchdogMs, nextEdge } = this.state;
    const edgeMs = nextEdge < this.edges.length ? this.edges[nextEdge].atMs : Infinity;
    return Math.min(counters[RTC1].compareMs, counters[TIMER1].compareMs, watchdogMs, edgeMs);
  }

  /** Does what is due by now. */
  catchUp(nowMs: number): void {
    const { state } = this;
    if (state.watchdogMs <= nowMs) throw new Error('its watchdog fired: some code never returned');
    for (const id of [RTC1, TIMER1]) {
      if (state.counters[id].compareMs > nowMs) continue;
      this.raise(id, COMPARE_EVENT);
      this.setCounter(id, id === TIMER1 && this.stored(id, SHORTCUTS) & 1 ? { ticks: 0 } : {});
    }
    while (this.edges[state.nextEdge]?.atMs <= nowMs) this.onEdge(this.edges[state.nextEdge++]);
  }

  /** They must come after those given before. */
  addEdges(edges: Edge[]): void {
    this.edges = this.edges.slice(this.state.nextEdge).concat(edges);
    this.state.nextEdge = 0;
  }

  typeOnConsole(text: string): void {
    this.state.consoleInput.push(...Buffer.from(text, 'latin1'));
    this.raise(UART, UART_RECEIVED);
  }

  /** An interrupt is requested for as long as its event is set. */
  requestIfRaised(id: number): void {
    if (this.state.events[id] & this.state.interruptMasks[id]) this.wiring.interrupts.request(id);
  }

  read(address: number): number {
    const [id, offset] = [(address - PERIPHERALS) >> 12, address & 0xfff];
    const { events, interruptMasks, consoleInput } = this.state;
    if (offset >= EVENTS && offset < EVENTS_END) {
      return MODELLED.includes(id) ? (events[id] >> ((offset - EVENTS) >> 2)) & 1 : 1;
    }
    if (offset === INTERRUPT_SET || offset === INTERRUPT_CLEAR) return interruptMasks[id];
    if (offset === RTC_COUNTER && id === RTC0) return (this.wiring.nowMs() * this.kilohertz(id)) % RTC_RANGE;
    if (offset === RTC_COUNTER && id === RTC1) return this.ticks(id) % RTC_RANGE;
    if (offset === UART_RXD && id === UART) {
      if (consoleInput.length > 1) this.raise(UART, UART_RECEIVED);
      return consoleInput.shift() ?? 0;
    }
    return this.stored(id, offset);
  }

  write(address: number, value: number): void {
    const [id, offset] = [(address - PERIPHERALS) >> 12, address & 0xfff];
    const { state } = this;
    if (offset >= EVENTS && offset < EVENTS_END) {
      state.events[id] &= ~(1 << ((offset - EVENTS) >> 2));
    } else if (offset === INTERRUPT_CLEAR) {
      state.interruptMasks[id] &= ~value;
    } else if (offset === INTERRUPT_SET) {
      state.interruptMasks[id] |= value;
      this.requestIfRaised(id);
    } else {
      state.registers.set(address, value);
      if (id === UART) this.writeUart(offset, value);
      else if (id === WATCHDOG) this.writeWatchdog(offset);
      else if (id === RTC1 || id === TIMER1) this.writeCounter(id, offset);
    }
  }

  private stored(id: number, offset: number): number {
    return this.state.registers.get(PERIPHERALS + (id << 12) + offset) ?? 0;
  }

  private raise(id: number, event: number): void {
    this.state.events[id] |= 1 << event;
    this.requestIfRaised(id);
  }

  private writeUart(offset: number, value: number): void {
    if (offset === STOP) this.raise(UART, UART_STOPPED);
    if (offset !== UART_TXD) return;
    this.wiring.onConsoleByte(value & 0xff);
    this.raise(UART, UART_SENT);
  }

  private writeWatchdog(offset: number): void {
    if (offset !== START && !(offset === WATCHDOG_RELOAD && this.state.watchdogMs < Infinity)) return;
    this.state.watchdogMs = this.wiring.nowMs() + this.stored(WATCHDOG, WATCHDOG_TICKS) / this.kilohertz(RTC0);
  }

  private writeCounter(id: number, offset: number): void {
    if (offset === START || offset === STOP) this.setCounter(id, { isRunning: offset === START });
    else if (offset === (id === RTC1 ? RTC_CLEAR : TIMER_CLEAR)) this.setCounter(id, { ticks: 0 });
    else if (offset === COMPARE) this.setCounter(id, {});
  }

  private kilohertz(id: number): number {
    const nominal =
      id === TIMER1
        ? TIMER_KHZ / 2 ** this.stored(id, TIMER_PRESCALER)
        : RTC_KHZ / (this.stored(id, RTC_PRESCALER) + 1);
    return nominal * this.wiring.clockRate;
  }

  private ticks(id: number): number {
    const { isRunning, ticks, sinceMs } = this.state.counters[id];
    return isRunning ? ticks + (this.wiring.nowMs() - sinceMs) * this.kilohertz(id) : ticks;
  }

  private setCounter(id: number, change: Partial<Counter>): void {
    const sinceMs = this.wiring.nowMs();
    const counter = Object.assign(this.state.counters[id], { ticks: this.ticks(id), sinceMs }, change);
    const range = id === RTC1 ? RTC_RANGE : 2 ** 32;
    // A little past the tick, so that rounding cannot leave the counter short of it.
    const ticksToGo = range - ((counter.ticks + range - this.stored(id, COMPARE)) % range) + 0.01;
    counter.compareMs = counter.isRunning ? sinceMs + ticksToGo / this.kilohertz(id) : Infinity;
    this.wiring.onRescheduled();
  }

  private onEdge({ pin, level }: Edge): void {
    const { pins } = this.wiring;
    pins.drive(pin, level);
    if (pins.senses(pin)) this.raise(GPIOTE, GPIOTE_PORT);
    for (let channel = 0; channel < GPIOTE_CHANNELS; channel++) {
      const config = this.stored(GPIOTE, GPIOTE_CONFIG + 4 * channel);
      const watchesPin = (config & 3) === 1 && ((config >> 8) & 31) === pin;
      if (watchesPin && (config >> 16) & (level ? 1 : 2)) this.raise(GPIOTE, channel);
    }
  }
}
