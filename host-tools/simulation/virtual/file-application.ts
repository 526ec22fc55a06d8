// An application that is given as a file is bundled as for a board, and evaluated anew for each mote at each boot.
import { statSync } from 'node:fs';
import type { Application } from '../../../firmware/api';
import { IMAGE_FILE } from '../../../firmware/espruino/settings';
import { InputError } from '../../errors';
import { payloadToText } from '../../formats/text';
import { bundle } from '../../image/bundle';
import type { MoteContext } from '../motes';
import { type Launcher, printedLines, reportThrown } from './application';
import { VirtualBoard } from './board';
import { pinNamesIn } from './pins';
import { promiseClass } from './promise';
import { storageModule } from './storage';
import { notOnVirtualMotes, onlyMembers } from './unsupported';

/** A board's calendar starts in 1970 at power-on, in UTC. */
function dateClass(board: VirtualBoard): unknown {
  class MoteDate extends Date {
    static override now = (): number => board.nowMs();
    constructor(...args: number[]) {
      super(args.length > 1 ? Date.UTC(...(args as [number, number])) : (args[0] ?? board.nowMs()));
    }
    override getTimezoneOffset(): number {
      return 0;
    }
  }
  const methods = MoteDate.prototype as unknown as Record<string, unknown>;
  for (const name of Object.getOwnPropertyNames(Date.prototype)) {
    if (/^[gs]etUTC/.test(name)) methods[name.replace('UTC', '')] = methods[name];
  }
  return MoteDate;
}

function mathObject(random: () => number): object {
  return Object.assign(Object.create(Math), {
    random,
    randInt: (range: number) => Math.floor(random() * range),
    clip: (value: number, min: number, max: number) => Math.min(Math.max(value, min), max),
    wrap: (value: number, max: number) => value % max,
  });
}

/** Each name that Node lacks, or has in another sense. The build has refused those that Espruino lacks. */
function globalsOf(board: VirtualBoard, context: MoteContext, pinNames: string[]): object {
  const print = (...values: unknown[]): void =>
    printedLines(values).forEach((line) => context.onPrint?.(payloadToText(line)));
  const storage = storageModule(board.peripherals.storage);
  const globals: Record<string, unknown> = {
    ...board.timers,
    ...board.functions,
    ...Object.fromEntries(pinNames.map((name) => [name, board.pin(name)])),
    Pin: function (pin: unknown) {
      return board.pin(pin);
    },
    print,
    console: onlyMembers('console', { log: print, debug: print, info: print, warn: print, error: print }),
    require(name: string) {
      if (name !== 'Storage') throw new Error(notOnVirtualMotes(`require(${JSON.stringify(name)})`));
      return storage;
    },
    E: onlyMembers('E', {}),
    process: onlyMembers('process', {}),
    Promise: promiseClass((job) => board.enqueue(job)),
    Date: dateClass(board),
    Math: mathObject(context.random),
  };
  return Object.assign(globals, { global: globals, globalThis: globals });
}

/** `path` is absolute. */
export async function fileApplication(path: string): Promise<Launcher> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`the application ${path} is not a file`);
  const generated = { main: `import application from ${JSON.stringify(path)}; export default application;` };
  const { text, sources } = await bundle({ entry: 'main', generated, name: 'application', forNode: true });
  const pinNames = pinNamesIn(text);
  // Evaluated here and not in a context of its own, so that the mote's arrays and errors pass `instanceof`.
  const load: (this: object) => Application = (0, eval)(
    `(function () { with (this) { ${text}\nreturn application; } })\n//# sourceURL=${IMAGE_FILE}`,
  );
  const evaluate = new Function('with (this) eval(arguments[0])');

  return (mote, context) => {
    const report = (thrown: unknown): void => reportThrown(context, thrown, sources);
    const run = (event: () => void): void => {
      try {
        event();
      } catch (error) {
        report(error);
      }
    };
    const board = new VirtualBoard(context, {
      run,
      evaluate: (code) => evaluate.call(globals, code),
      outside: (action) => action(),
    });
    const globals: object = globalsOf(board, context, pinNames);
    mote.on('error', report);
    run(() => load.call(globals)(mote));
    return () => board.powerOff();
  };
}
