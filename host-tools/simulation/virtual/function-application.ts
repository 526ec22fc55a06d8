// An application that is given as a function shares Node's globals with the test. So the mote's own are put in their
// place while its code runs, and only then.
import { format } from 'node:util';
import type { Application, Mote } from '../../../firmware/api';
import type { Callback } from '../guest/timers';
import type { MoteContext } from '../motes';
import { type Launcher, printedLines, reportThrown } from './application';
import { type Entrance, VirtualBoard } from './board';

type Globals = Record<string, unknown>;

const nodeGlobals = globalThis as Globals;
const numbered = (prefix: string, count: number): string[] => Array.from({ length: count }, (_, n) => prefix + n);
const PIN_NAMES = ['LED', 'BTN', ...numbered('LED', 5), ...numbered('BTN', 5), ...numbered('D', 49)];

interface Scope {
  /** In place of Node's. */
  replacements: Globals;
  /** The names that Node does not have. */
  additions: Globals;
  board: VirtualBoard;
}

/** The mote whose application is running. */
let current: Scope | undefined;
let setAside: Globals = {};

function within<Result>(scope: Scope | undefined, action: () => Result): Result {
  const enter = (next: Scope | undefined): void => {
    if (next === current) return;
    if (!current)
      setAside = Object.fromEntries(Object.keys(next!.replacements).map((name) => [name, nodeGlobals[name]]));
    Object.assign(nodeGlobals, next?.replacements ?? setAside);
    current = next;
  };
  const outer = current;
  enter(scope);
  try {
    return action();
  } finally {
    enter(outer);
  }
}

let poweredMotes = 0;
const addedGetters = new Map<string, () => unknown>();

/** These are too many to swap at each event, so they stay while any such mote is on. A test's own stand-ins win. */
function addGlobals(names: string[]): void {
  for (const name of [...names, ...PIN_NAMES].filter((it) => !(it in nodeGlobals))) {
    const get = (): unknown => (PIN_NAMES.includes(name) ? current?.board.pin(name) : current?.additions[name]);
    const set = (value: unknown): unknown =>
      Object.defineProperty(nodeGlobals, name, { value, configurable: true, enumerable: true, writable: true });
    Object.defineProperty(nodeGlobals, name, { get, set, configurable: true });
    addedGetters.set(name, get);
  }
}

function removeGlobals(): void {
  for (const [name, get] of addedGetters) {
    if (Object.getOwnPropertyDescriptor(nodeGlobals, name)?.get === get) delete nodeGlobals[name];
  }
  addedGetters.clear();
}

/** Stands for Espruino's number, with the methods that code written for Node calls. */
class TimerHandle {
  constructor(readonly id: number) {}
  [Symbol.toPrimitive] = (): number => this.id;
  ref = (): this => this;
  unref = (): this => this;
}

function nodeStyleTimers({ timers }: VirtualBoard): Globals {
  const start =
    (name: 'setTimeout' | 'setInterval') =>
    (callback: Callback, ...rest: number[]): TimerHandle =>
      new TimerHandle(timers[name](callback, ...rest));
  const clear = (timer: unknown): void => {
    if (timer instanceof TimerHandle || typeof timer === 'number') timers.clearTimeout(Number(timer));
    else within(undefined, () => clearTimeout(timer as NodeJS.Timeout));
  };
  return {
    setTimeout: start('setTimeout'),
    setInterval: start('setInterval'),
    clearTimeout: clear,
    clearInterval: clear,
  };
}

function scopeOf(board: VirtualBoard, context: MoteContext): Scope {
  const print = (...values: unknown[]): void =>
    within(undefined, () => printedLines(values).forEach((line) => context.onPrint?.(line)));
  const log = (...values: unknown[]): void => {
    print(format(...values));
    within(undefined, () => console.log(...values));
  };
  const changeInterval = (timer: unknown, everyMs: number): void => board.timers.changeInterval(Number(timer), everyMs);
  const nodeConsole = within(undefined, () => console);
  return {
    replacements: { ...nodeStyleTimers(board), console: Object.assign(Object.create(nodeConsole), { log }) },
    additions: { ...board.functions, changeInterval, print },
    board,
  };
}

/** The firmware runs with Node's globals, and the listeners that the application adds with the mote's. */
function guard(mote: Mote, scope: Scope): void {
  const members = mote as unknown as Record<string, (...args: unknown[]) => unknown>;
  for (const [name, member] of Object.entries(members)) {
    if (typeof member === 'function') members[name] = (...args) => within(undefined, () => member.apply(mote, args));
  }
  const { on } = mote;
  mote.on = (name, listener) => on(name, current ? (event) => within(scope, () => listener(event)) : listener);
}

export function functionApplication(application: Application): Launcher {
  return (mote, context) => {
    const report = (thrown: unknown): void => within(undefined, () => reportThrown(context, thrown));
    const entrance: Entrance = {
      run(event) {
        try {
          within(scope, event);
        } catch (error) {
          report(error);
        }
      },
      evaluate: (code) => (0, eval)(code),
      outside: (action) => within(undefined, action),
    };
    const scope: Scope = scopeOf(new VirtualBoard(context, entrance), context);
    const powerOff = (): void => {
      scope.board.powerOff();
      if (--poweredMotes === 0) removeGlobals();
    };
    mote.on('error', report);
    guard(mote, scope);
    if (poweredMotes++ === 0) addGlobals(Object.keys(scope.additions));
    try {
      within(scope, () => application(mote));
    } catch (error) {
      powerOff();
      throw error;
    }
    return powerOff;
  };
}
