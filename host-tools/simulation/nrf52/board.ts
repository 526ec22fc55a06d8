import { printedText } from '../../formats/console/wire';
import type { ChipSite } from '../chips/air';
import type { Timer } from '../clock';
import type { MoteResources } from '../motes';
import { advertIn, airtimeMs, packetOf } from './air';
import { Chip, SLICE_MS } from './chip';
import { CONSOLE_RX_PINS, type Interpreter } from './interpreter';
import { BOOT_SCRIPT, COMMAND_SCRIPT, HOST_PORT, RESET_PIN } from './memory-map';
import { Meter } from './meter';
import { serialEdges } from './pins';
import type { Advert } from './softdevice';
import { type Files, writeFiles } from './storage';
import { VariablePool } from './variables';

/** No application can use it: it is the MDBT42Q's reset pin, and an input from a Puck.js's compass. */
const BUSY_PIN = RESET_PIN;
const BOOT_LIMIT_MS = 60_000;
const ANSWER_LIMIT_MS = 60_000;
/** A board that never sleeps is spoken to after this long. */
const PATIENCE_MS = 1000;
/** Espruino stops a script when less than this is left. */
const STACK_MARGIN_BYTES = 512;

const ANSWER = 0;
const BEFORE_LISTENING = 1;
const AFTER_LISTENING = 2;
const FIRST_CHANNEL = 3;

/** JavaScript that hands the host a value. The host reads it where it lies, so the board builds no text. */
function portWrite(word: number, value: string): string {
  const write = (name: string): string => `poke32(${HOST_PORT + 4 * word},E.getAddressOf(${name},0))`;
  // A value without a name is freed as soon as its address has been taken.
  return /^\w+$/.test(value) ? write(value) : `(v=>${write('v')})(${value})`;
}

/** JavaScript that gives `value` to `onReport`. */
export const report = (channel: number, value: string): string => portWrite(FIRST_CHANNEL + channel, value);

export interface BoardOptions extends ChipSite {
  interpreter: Interpreter;
  files: Files;
  /** What Storage held at the last power-off. */
  storage?: Buffer;
  /** JavaScript that runs at power-on, and then JavaScript whose variables are not counted. */
  bootCode: string;
  listeningCode?: string;
  clockRate?: number;
  onReport?(channel: number, value: unknown): void;
  onAdvert?(advert: Advert): void;
  onPrint?(line: string): void;
  /** Espruino's lines about an error that nothing caught. */
  onUncaught?(text: string): void;
  /** The board has stopped for good. */
  onFailure(error: Error): void;
}

/**
 * An emulated board on a testbed's clock and air. While it works, its time is up to a slice ahead of the testbed's, and
 * further after its boot or a call. What it does meanwhile is held back until the testbed's clock gets there.
 */
export class EmulatedBoard {
  readonly chip: Chip;
  readonly pool: VariablePool;
  readonly meter: Meter;
  readonly storage: Buffer;
  failure?: Error;
  private timer?: Timer;
  private isOn = true;
  private line = '';
  private uncaught?: string[];
  private answer?: unknown[];
  private variablesBeforeListening = 0;

  constructor(private readonly options: BoardOptions) {
    const { interpreter, clock, random, clockRate } = options;
    const chip = (this.chip = new Chip({ flash: interpreter.flash, random, powerOnMs: clock.now(), clockRate }));
    this.pool = new VariablePool(chip, interpreter.variablesAddress, interpreter.variables);
    this.meter = new Meter(chip, this.pool, interpreter);
    this.storage = chip.flash.subarray(
      interpreter.storageAddress,
      interpreter.storageAddress + interpreter.storageBytes,
    );
    chip.pins.drive(CONSOLE_RX_PINS[interpreter.board], 1);
    chip.observer = {
      onAdvert: (advert) => this.later(() => this.transmit(advert)),
      onConsoleByte: (byte) => this.onConsoleByte(byte),
      onPinOutput: (pins, level) => pins === 1 << BUSY_PIN && this.onBusyIndicator(level === 1),
      onHostPort: (word, address) => this.onHostPort(word, address),
      onSlice: () => this.onSlice(),
    };
  }

  get resources(): MoteResources {
    const { meter } = this;
    meter.measureJob();
    const { peakVariables, peakStackBytes, longestJobMs, errorFlags } = meter;
    const load = meter.load(this.options.clock.now());
    return { peakVariables, totalVariables: this.pool.size, peakStackBytes, longestJobMs, load, errorFlags };
  }

  /** Runs until the interpreter is first idle. Throws if the board fails on the way. */
  boot(): void {
    const { chip, options } = this;
    const listening = [portWrite(BEFORE_LISTENING, '0'), options.listeningCode, portWrite(AFTER_LISTENING, '0')];
    this.guarded(() => {
      options.storage?.copy(this.storage);
      const listen = this.script(BOOT_SCRIPT, listening.join(';'));
      const bootCode = `setBusyIndicator(D${BUSY_PIN});try{${options.bootCode}}finally{${listen}}`;
      writeFiles(this.storage, { ...options.files, '.bootcde': bootCode });
      if (!chip.runUntil(() => this.variablesBeforeListening > 0, BOOT_LIMIT_MS))
        throw new Error('its boot did not end');
      chip.runUntil(() => chip.isAsleep, PATIENCE_MS);
      this.meter.endBoot();
    });
    if (this.failure) throw this.failure;
    options.antenna.listen((packet, rssiDbm) => this.hear(advertIn(packet, rssiDbm)));
  }

  /** Takes an advert whose airtime ends now. */
  hear(advert: Advert | undefined): void {
    const nowMs = this.options.clock.now();
    if (advert) this.guarded(() => this.chip.softDevice.hear(advert, nowMs - airtimeMs(advert), nowMs));
  }

  /** Sends bytes to a pin, from the testbed's time `startMs`, which must come after the end of any earlier ones. */
  playSerial(pin: number, bytes: string, baudRate: number, startMs: number): void {
    this.guarded(() => this.chip.peripherals.addEdges(serialEdges(pin, bytes, baudRate, startMs)));
  }

  /** Evaluates JavaScript in a timer, as an application would, and gives its value. What it throws is thrown here. */
  call(expression: string): unknown {
    this.answer = undefined;
    this.guarded(() => {
      this.type(`setTimeout(()=>{${answering(expression)}},0)`);
      if (!this.chip.runUntil(() => this.answer !== undefined, ANSWER_LIMIT_MS)) throw new Error('it does not answer');
    });
    if (this.failure) throw this.failure;
    return valueIn(this.answer!);
  }

  /** The same, on a copy of the board, so that it changes nothing. Gives nothing if the copy runs out of memory. */
  inspect(expression: string): unknown {
    if (this.failure) throw this.failure;
    const { chip, pool } = this;
    let answer: unknown[] | undefined;
    const onHostPort = (word: number, address: number): void => {
      if (word === ANSWER) answer = pool.value(pool.referenceAt(address)) as unknown[];
    };
    chip.aside({ onHostPort }, () => {
      this.type(answering(expression));
      chip.runUntil(() => answer !== undefined || chip.isAsleep, ANSWER_LIMIT_MS);
    });
    return answer && valueIn(answer);
  }

  powerOff(): void {
    if (!this.isOn) return;
    this.isOn = false;
    this.timer?.cancel();
    this.options.antenna.listen(undefined);
    this.chip.close();
  }

  /** Puts JavaScript where it takes no variables, and gives the JavaScript that runs it. */
  private script(address: number, code: string): string {
    return `eval(E.memoryArea(${address},${this.chip.flash.write(code, address, 'latin1')}))`;
  }

  /** A busy board's input queue may be full. */
  private type(code: string): void {
    const { chip } = this;
    chip.runUntil(() => chip.isAsleep, PATIENCE_MS);
    chip.peripherals.typeOnConsole(`\x10${this.script(COMMAND_SCRIPT, code)}\n`);
  }

  /** Brings the chip up to the testbed's time, acts on it, and sets the timer for what it does next. */
  private guarded(action: () => void, nowMs = this.options.clock.now()): void {
    if (!this.isOn || this.failure) return;
    const { chip } = this;
    const { clock } = this.options;
    this.timer?.cancel();
    try {
      chip.sleepUntil(nowMs);
      action();
    } catch (error) {
      this.meter.measureJob();
      this.failure = error as Error;
      this.options.onFailure(this.failure);
      return;
    }
    const { dueMs } = chip;
    if (dueMs < Infinity) this.timer = clock.after(dueMs - clock.now(), () => this.guarded(() => this.work(), dueMs));
  }

  private work(): void {
    const { chip } = this;
    const endMs = chip.nowMs + SLICE_MS;
    do chip.step();
    while (!chip.isAsleep && chip.nowMs < endMs);
  }

  private later(action: () => void): void {
    const { clock } = this.options;
    clock.after(this.chip.nowMs - clock.now(), () => this.isOn && action());
  }

  private transmit(advert: Advert): void {
    this.options.onAdvert?.(advert);
    this.options.antenna.transmit(packetOf(advert), airtimeMs(advert));
  }

  private onBusyIndicator(isBusy: boolean): void {
    this.meter.onBusyIndicator(isBusy);
    this.endUncaught();
  }

  /** The lines about an error end when the interpreter turns to something else. */
  private endUncaught(): void {
    const text = this.uncaught?.join('\n');
    this.uncaught = undefined;
    if (text !== undefined) this.later(() => this.options.onUncaught?.(text));
  }

  private onSlice(): void {
    this.meter.sample();
    if (this.uncaught && this.chip.isAsleep) this.endUncaught();
    if (!this.meter.isOutOfMemory) return;
    throw new Error(`it ran out of memory: Espruino has ${this.pool.size} variables on this board`);
  }

  private onHostPort(word: number, address: number): void {
    const { pool } = this;
    if (word === BEFORE_LISTENING) return void (this.variablesBeforeListening = pool.countLive());
    if (word === AFTER_LISTENING) return this.meter.discount(this.variablesBeforeListening);
    const value = pool.value(pool.referenceAt(address));
    this.checkStack(value);
    if (word === ANSWER) this.answer = value as unknown[];
    else this.later(() => this.options.onReport?.(word - FIRST_CHANNEL, value));
  }

  private onConsoleByte(byte: number): void {
    this.line += String.fromCharCode(byte);
    if (!this.line.endsWith('\n')) return;
    const text = printedText(this.line.trimEnd());
    this.line = '';
    this.checkStack(text);
    if (text === undefined) return;
    if (text.startsWith('Uncaught ')) this.uncaught = [];
    if (this.uncaught) this.uncaught.push(text);
    else this.later(() => this.options.onPrint?.(text));
  }

  /** Espruino has no flag for this. It says so in an error, or only that it was interrupted if that is caught. */
  private checkStack(said: unknown): void {
    const { meter } = this;
    if (!/Too much recursion|Insufficient stack|Execution Interrupted/.test(String(said))) return;
    meter.measureJob();
    if (meter.peakStackBytes < meter.totalStackBytes - STACK_MARGIN_BYTES) return;
    throw new Error(`it ran out of stack: Espruino has ${meter.totalStackBytes} bytes on this board`);
  }
}

const answering = (expression: string): string =>
  `try{${portWrite(ANSWER, `[0,${expression}]`)}}catch(e){${portWrite(ANSWER, '[1,""+(e&&e.message||e)]')}}`;

function valueIn([threw, value]: unknown[]): unknown {
  if (threw) throw new Error(value as string);
  return value;
}
