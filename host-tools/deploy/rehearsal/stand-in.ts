import { BOARDS, type Pins } from '../../../boards';
import type { LatLon } from '../../../firmware/api';
import { IMAGE_FILE, SETTINGS_FILE, type StoredSettings } from '../../../firmware/espruino/settings';
import { messageOf } from '../../errors';
import type { ChipSite } from '../../simulation/chips/air';
import { attachChips, type Chips } from '../../simulation/chips/attach';
import type { Timer, VirtualClock } from '../../simulation/clock';
import { LockStep } from '../../simulation/espruino/lock-step';
import { BOOT_FILE } from '../flash/storage';
import { playFixes } from './gps-receiver';

/** The files in a board's Storage, one byte a character. */
export type StorageFiles = Map<string, string>;

export interface StandInOptions extends ChipSite {
  name: string;
  /** What `getSerial()` gives. */
  chip: string;
  clock: VirtualClock;
  speed: number;
  /** From `lockStepDriver` and `chipStubs`. */
  driver: string;
  stubs: string;
  files: StorageFiles;
  /** Comes before the image starts, and says how the board is wired and, if it has a GPS, where it is. */
  onPowerOn(settings: StoredSettings | undefined): { pins?: Pins; fix?: LatLon };
  onWarning(text: string): void;
}

const QUIET_LINE = '\x10';
const MAX_LINE_CHARS = 65_536;

/** An interpreter in step with the host has no console, so this takes its lines, and the calls that restart it. */
const CONSOLE =
  'global.reset=()=>host.tell("restart",false);global.load=E.reboot=()=>host.tell("restart",true);' +
  'host.on("line",($line,$echo)=>{try{$line=eval($line);if($echo)print("="+E.toJS($line))}catch(e){print("Uncaught "+e)}});' +
  'host.on("files",()=>(s=>s.list().map(n=>[n,btoa(s.read(n)||"")]))(require("Storage")))';

/** Nor does it see what its timers throw. A board gives that to the listeners, and prints it only if there are none. */
const UNCAUGHT =
  'host.on("uncaught",t=>{try{[].concat(process["#onuncaughtException"]||(e=>print("Uncaught "+e))).forEach(f=>f(t))}catch(e){}})';

const RUN_BOOT_CODE = `try{eval(require("Storage").read("${BOOT_FILE}")||"")}catch(e){print("Uncaught "+e)}`;

const restoring = (files: StorageFiles): string =>
  [...files].map(([name, bytes]) => `require("Storage").write(atob("${btoa(name)}"),atob("${btoa(bytes)}"));`).join('');

/**
 * A board made of Espruino's Linux build and models of its chips. It runs whatever is flashed through its console, on
 * the rehearsal's clock, so a busy host makes it slower but never makes it miss a frame.
 */
export class StandIn {
  /** Gets what the board prints. */
  onOutput: (text: string) => void = () => undefined;
  private files: StorageFiles;
  private running?: { interpreter: LockStep; chips: Chips; gps?: Timer };
  private readonly stopping = new Set<Promise<void>>();
  private typed = '';

  constructor(private readonly options: StandInOptions) {
    this.files = options.files;
  }

  get isOn(): boolean {
    return this.running !== undefined;
  }

  /** As they were when it last started. */
  get settings(): StoredSettings | undefined {
    try {
      return JSON.parse(this.files.get(SETTINGS_FILE) ?? '') ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Bytes from its console's cable. */
  type(bytes: string): void {
    const lines = (this.typed + bytes).split(/\r\n?|\n/);
    this.typed = (lines.pop() as string).slice(-MAX_LINE_CHARS);
    for (const line of lines) {
      const isQuiet = line.includes(QUIET_LINE);
      this.running?.interpreter.tell('line', line.slice(line.lastIndexOf(QUIET_LINE) + 1), !isQuiet);
      this.options.clock.run(0);
      if (!isQuiet && this.isOn) this.onOutput('>');
    }
  }

  powerOn(): void {
    if (!this.running) this.start(true);
  }

  powerOff(): void {
    const { running } = this;
    if (!running) return;
    this.running = undefined;
    try {
      const files = running.interpreter.call('files') as [name: string, base64: string][] | undefined;
      if (files) this.files = new Map(files.map(([name, base64]) => [name, atob(base64)]));
    } catch {
      // An interpreter that has died keeps the files that it started with.
    }
    running.gps?.cancel();
    running.chips.close();
    const stopped: Promise<void> = running.interpreter.stop().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
  }

  powerCycle(): void {
    this.powerOff();
    this.powerOn();
  }

  async close(): Promise<void> {
    this.powerOff();
    await Promise.all(this.stopping);
  }

  private start(runsBootCode: boolean): void {
    const { name, chip, clock, random, speed, driver, stubs, onPowerOn, onWarning } = this.options;
    this.typed = '';
    const { pins, fix } = onPowerOn(this.settings);
    // It stands in for whichever board its image was built for.
    const [, boardName, radio] = /board:\W+([\w-]+)\W+radio:\W+(\w+)/.exec(this.files.get(IMAGE_FILE) ?? '') ?? [];
    const board = BOARDS.find((each) => each.name === boardName) ?? BOARDS[0];
    const chips = attachChips(board, radio, this.options, { tell: (...args) => interpreter.tell(...args) }, pins);
    const print = (text: string): void => this.onOutput(`${text}\r\n`);
    const restart = (withBootCode: boolean): void => {
      clock.after(0, () => {
        if (this.running?.interpreter !== interpreter) return;
        this.powerOff();
        this.start(withBootCode);
      });
    };
    const interpreter: LockStep = new LockStep({
      name,
      clock,
      clockRate: 1,
      driver,
      programs: [
        `E.srand(${Math.floor(random() * 2 ** 31)});global.$speed=${speed};global.getSerial=()=>"${chip}";${CONSOLE};${UNCAUGHT}`,
        restoring(this.files),
        stubs,
        runsBootCode ? RUN_BOOT_CODE : '',
      ].filter(Boolean),
      handlers: { ...chips.handlers, restart },
      onPrint: print,
      onThrow: (text) => clock.after(0, () => interpreter.tell('uncaught', text)),
      onFailure: (error) => {
        if (this.running?.interpreter !== interpreter) return;
        onWarning(`${name} has stopped, and starts again without its boot code: ${messageOf(error)}`);
        restart(false);
      },
    });
    this.running = { interpreter, chips, gps: fix && playFixes(clock, fix, chips.feedGps) };
  }
}
