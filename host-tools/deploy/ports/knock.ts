import type { Port } from './open-port';

/** Erases the input line, and asks for a product that an echo cannot give. */
const KNOCK = '\x1b[2H\x10print(613*137)\n';
const ANSWER = String(613 * 137);
const CTRL_C = '\x03';
const REPEAT_MS = 750;
const AFTER_INTERRUPT_MS = 3000;
const KEPT_CHARS = 4096;

export interface Knocked {
  isAnswered: boolean;
  /** The last of what the device sent. */
  text: string;
}

/**
 * Finds out whether Espruino's console is behind a port, typing as little as it can: the device may be something
 * else, and a board that is stuck in a loop still needs room in its input queue for Ctrl-C.
 */
export function knock(port: Port, timeoutMs: number, mayInterrupt = false): Promise<Knocked> {
  return new Promise((resolve) => {
    let text = '';
    let hasLeftDebugger = false;
    // Counted in knocks and not by the clock, so that time in which the host was busy is not held against the board.
    let knocksLeft = timeoutMs / REPEAT_MS;
    let hasInterrupted = false;
    const repeat = setInterval(() => {
      if (--knocksLeft > 0) return void port.write(KNOCK);
      if (!mayInterrupt || hasInterrupted) return giveUp();
      hasInterrupted = true;
      knocksLeft = AFTER_INTERRUPT_MS / REPEAT_MS;
      port.write(CTRL_C);
    }, REPEAT_MS);

    function finish(isAnswered: boolean): void {
      clearInterval(repeat);
      port.off('data', onData).off('close', giveUp);
      resolve({ isAnswered, text });
    }

    function giveUp(): void {
      finish(false);
    }

    function onData(bytes: Buffer): void {
      text = (text + bytes.toString('latin1')).slice(-KEPT_CHARS);
      if (mayInterrupt && !hasLeftDebugger && text.includes('debug>')) {
        // The first Ctrl-C only opens the debugger, on builds that have one.
        hasLeftDebugger = true;
        text = '';
        port.write(CTRL_C);
      } else if (text.includes(ANSWER)) finish(true);
    }

    port.on('data', onData).on('close', giveUp).write(KNOCK);
  });
}
