import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { NO_SOCAT, pseudoTerminal } from '../../host-tools/deploy/rehearsal/pseudo-terminal';
import { findEspruino, NO_ESPRUINO, requireEspruino } from '../../host-tools/simulation/espruino/binary';
import { describeIf } from './conditions';
import { favourInputThread } from './input-thread';

export const hasProgram = (name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status === 0;

export { pseudoTerminal };
export const describeWithPtys = describeIf(hasProgram('socat'), NO_SOCAT);
export const describeOnPtyBoards = describeIf(
  findEspruino() !== undefined && hasProgram('socat'),
  findEspruino() ? NO_SOCAT : NO_ESPRUINO,
);

export async function until(condition, what = 'a condition') {
  for (const deadline = Date.now() + 60_000; !(await condition()); await sleep(20)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
  }
}

async function end(child, signal) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, 'exit');
}

/** Passes bytes on no faster than a UART does, at ten bits a byte. */
function uart(baud, deliver) {
  if (!baud) return deliver;
  let waiting = Buffer.alloc(0);
  // By the clock, so that a late timer on a busy machine does not slow the line down.
  async function drain() {
    const startMs = performance.now();
    for (let sent = 0; waiting.length > 0;) {
      await sleep(10);
      const due = waiting.subarray(0, Math.floor(((performance.now() - startMs) * baud) / 10_000) - sent);
      waiting = waiting.subarray(due.length);
      sent += due.length;
      if (due.length > 0) deliver(due);
    }
  }
  return (bytes) => {
    const isIdle = waiting.length === 0;
    waiting = Buffer.concat([waiting, bytes]);
    if (isIdle) void drain();
  };
}

const BOOT_NOISE = Buffer.from(
  '\x00\xfe\x80\xf8ets Jun  8 2016 00:22:57\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)\r\n\xe0',
  'latin1',
);

/**
 * Espruino's Linux build behind a pseudo-terminal, with flash of its own. Call `close()` when done.
 *
 * - `baud`: the board's UART runs at this rate. It is that slow, and a host set to another rate gets garbage.
 * - `noise`: a boot ROM's chatter at each power-on, and stray bytes between lines.
 */
export async function ptyBoard({ baud = 0, noise = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'geocast-pty-'));
  const path = join(folder, 'tty');
  let interpreter;
  let cable;
  let cut;
  let lines = 0;
  let hostRate = { baud, checkedAt: 0 };

  function rateMatches() {
    if (baud && cable && Date.now() - hostRate.checkedAt > (hostRate.baud === baud ? 3000 : 200)) {
      hostRate = { baud: Number(execFileSync('stty', ['-F', path, 'speed'])), checkedAt: Date.now() };
    }
    return hostRate.baud === baud;
  }
  const garbled = (bytes) => bytes.map((byte) => 0x80 | (byte * 7));
  const toBoard = uart(baud, (bytes) => interpreter?.stdin.write(bytes));
  const toHost = uart(baud, (bytes) => cable?.write(bytes));

  function fromHost(bytes) {
    // At the wrong rate the board echoes nonsense, and understands none of it.
    if (!rateMatches()) return toHost(garbled(bytes.subarray(0, 16)));
    if (cut?.text) {
      const pieces = (board.written + bytes.toString('latin1')).slice(cut.from).split(cut.text);
      if (pieces.length > cut.count) {
        cut = { action: cut.action, at: cut.from + pieces.slice(0, cut.count).join(cut.text).length + cut.text.length };
      }
    }
    const action = cut && board.written.length + bytes.length > cut.at ? cut.action : undefined;
    if (action) bytes = bytes.subarray(0, cut.at - board.written.length);
    board.written += bytes.toString('latin1');
    toBoard(bytes);
    if (action) {
      cut = undefined;
      action();
    }
  }

  function fromBoard(bytes) {
    board.printed += bytes.toString('latin1');
    toHost(rateMatches() ? bytes : garbled(bytes));
    if (noise && bytes.at(-1) === 10 && ++lines % 3 === 0) toHost(Buffer.from([0x13, 0xf8, 0x00, 0x11]));
  }

  const board = {
    path,
    folder,
    /** Everything that the host has sent, and everything that the board has printed. */
    written: '',
    printed: '',
    async powerOn() {
      const from = board.printed.length;
      if (noise) toHost(BOOT_NOISE);
      const started = (interpreter = spawn(requireEspruino(), { cwd: folder, stdio: ['pipe', 'pipe', 'ignore'] }));
      started.stdin.on('error', () => {});
      started.stdout.on('data', fromBoard);
      // `E.reboot()` ends the Linux build with 1.
      started.on('exit', (code) => code === 1 && interpreter === started && void board.powerOn());
      await until(() => board.printed.length > from, 'the interpreter to start');
      favourInputThread(started.pid);
    },
    async powerOff() {
      const running = interpreter;
      interpreter = undefined;
      if (running) await end(running, 'SIGKILL');
    },
    /** The port stays, as with a USB bridge that has its own supply. */
    async powerCycle() {
      await board.powerOff();
      await board.powerOn();
    },
    /** The port goes away, and the board runs on. */
    async unplug() {
      const pulled = cable;
      cable = undefined;
      await pulled?.close();
    },
    async plug() {
      cable ??= await pseudoTerminal(path, fromHost);
    },
    /** Calls `action` once the host has sent that many more bytes. The rest of that write is lost. */
    afterBytes(count, action) {
      cut = { at: board.written.length + count, action };
    },
    /** The same, once the host has sent `text` that many more times. */
    afterText(text, count, action) {
      cut = { text, count, from: board.written.length, action };
    },
    /** The value of an expression on the board, asked behind the host's back. */
    async evaluate(expression) {
      const from = board.printed.length;
      interpreter.stdin.write(`\x1b[2H\x10print("[["+JSON.stringify([${expression}])+"]"+"]")\n`);
      const answer = () => /\[\[(\[.*\])\]\]\r\n/.exec(board.printed.slice(from));
      await until(answer, `the value of ${expression}`);
      return JSON.parse(answer()[1])[0] ?? undefined;
    },
    async close() {
      await Promise.all([board.unplug(), board.powerOff()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await board.plug();
  await board.powerOn();
  return board;
}
