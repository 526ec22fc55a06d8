// Runs before an image that has an application. It gives the application pins that a test can reach, and a calendar
// on the testbed's clock. The host's half is ../espruino/board.ts.
import type { Require } from '../../../firmware/espruino/globals';
import { IMAGE_FILE } from '../../../firmware/espruino/settings';
import { useHostDate } from './host-date';
import { type HostLink, withStack } from './host-link';
import { createPins, pinName } from './pins';
import type { Timers } from './timers';
import { createWatches } from './watches';

type Global = (...args: unknown[]) => unknown;

declare const global: Record<string, Global> & Timers['globals'] & { host: HostLink };
declare const Pin: { prototype: object };
declare const require: Require;
declare function getTime(): number;

/** A driver gives its chip's pins as numbers, and those calls stay with the model. Its watches get negative ids. */
function leaveNumberedPins(ours: Record<string, Global>): void {
  const isNumber = (pin: unknown): boolean => '' + pin !== pinName(pin) && !isNaN(pin as number);
  const chip = { setWatch: global.setWatch, clearWatch: global.clearWatch };
  const board = Object.assign({}, ours);
  ['pinMode', 'digitalWrite', 'digitalRead'].forEach((name) => {
    const theirs = global[name];
    ours[name] = (pin, first, second) =>
      (typeof pin !== 'object' && isNumber(pin) ? theirs : board[name])(pin, first, second);
  });
  ours.setWatch = (callback, pin, options) =>
    isNumber(pin) ? -(chip.setWatch(callback, pin, options) as number) : board.setWatch(callback, pin, options);
  ours.clearWatch = (id) => {
    if (id !== undefined) return (id as number) < 0 ? chip.clearWatch(-(id as number)) : board.clearWatch(id);
    chip.clearWatch();
    board.clearWatch();
  };
}

/** `names` are the pins that the application uses. The Linux build has only some of them. */
export function start(names: string[], hasChips: boolean): void {
  const host = global.host;
  const pins = createPins(
    {
      configure: (name, mode, value) => host.tell('configurePin', name, mode, value),
      read: (name) => host.call('readPin', name) as number,
    },
    global,
    getTime,
  );
  const watches = createWatches({
    timers: global,
    getTime,
    digitalRead: pins.globals.digitalRead,
    run(callback, event) {
      try {
        (typeof callback === 'string' ? new Function(callback) : callback)(event);
      } catch (error) {
        host.tell('event', 'error', withStack(error));
      }
    },
  });
  host.on('pinEdge', watches.onEdge);

  const functions = Object.assign({}, pins.globals, watches.globals) as unknown as Record<string, Global>;
  if (hasChips) leaveNumberedPins(functions);
  Object.assign(global, functions);
  Object.assign(Pin.prototype, pins.methods);
  names.forEach((name) => {
    if (global[name] === undefined)
      global[name] = Object.assign({ toString: () => pinName(name) }, pins.methods) as never;
  });
  useHostDate();
}

/**
 * Gives the image to evaluate. Some builds leave the excerpts out of stack traces, and then only a position in a file
 * leads to a line. Code in a file runs several times slower, so the others go without.
 */
export function traceable(image: string): string {
  // In 2v26 an error that has not been thrown has no stack.
  const stack = Error().stack;
  if (!stack || stack.split('\n')[1].includes('Error')) return image;
  require('Storage').write(IMAGE_FILE, image);
  return require('Storage').read(IMAGE_FILE) as string;
}
