import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { requireEspruino } from '../../host-tools/simulation/espruino/binary';

export interface ScriptOptions {
  /** Files for the script to read, one byte a character. */
  files?: Record<string, string>;
  /** Where to run. The same folder again is the same flash. Default: a temporary one. */
  folder?: string;
  /** A command to run the interpreter under. */
  under?: string[];
  timeoutMs?: number;
}

const START = '--- start ---';

/** Runs a script on Espruino's Linux build until it has no timers left, and gives the lines that it printed. */
export async function runScript(script: string, options: ScriptOptions = {}): Promise<string[]> {
  const { files = {}, under = [], timeoutMs = 200_000 } = options;
  const [command, ...args] = [...under, requireEspruino(), 'script.js'];
  const cwd = options.folder ?? mkdtempSync(join(tmpdir(), 'geocast-script-'));
  try {
    for (const [name, content] of Object.entries({ ...files, 'script.js': `print("${START}");${script}` })) {
      writeFileSync(join(cwd, name), content, 'latin1');
    }
    const output = await new Promise<string>((resolve, reject) => {
      const limits = { timeout: timeoutMs, killSignal: 'SIGKILL', maxBuffer: 1 << 28 } as const;
      // A script that throws exits with 1, and its output says why.
      execFile(command, args, { cwd, encoding: 'latin1', ...limits }, (error, stdout) =>
        error && error.code !== 1 ? reject(error) : resolve(stdout),
      ).stdin?.end();
    });
    // The console erases its prompt before each line.
    // eslint-disable-next-line no-control-regex
    const lines = output.split('\n').map((line) => line.replace(/^>?(\r\x1b\[J)?|\r$/g, ''));
    return lines.slice(lines.indexOf(START) + 1).filter((line) => line !== '');
  } finally {
    if (options.folder === undefined) rmSync(cwd, { recursive: true, force: true });
  }
}
