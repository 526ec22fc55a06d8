import { join } from 'node:path';
import { bundle } from '../../host-tools/image/bundle';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import type { Recording } from './recording';
import { runScript, type ScriptOptions } from './run-script';

const INPUTS_PER_FILE = 20;

export function scriptPath(name: string): string {
  return join(PACKAGE_ROOT, 'bench', 'interpreter', 'scripts', `${name}.ts`);
}

/** One of the files in `scripts/`, with its exports in the global `script`. */
export async function scriptCode(name: string): Promise<string> {
  return (await bundle({ entry: scriptPath(name), name: 'script' })).text;
}

export interface PlayOptions extends ScriptOptions {
  /** JavaScript that runs the image. */
  load: string;
  /** Whether the recording was made on ideal radios, not on BLE. */
  ideal: boolean;
  /** JavaScript to run before the image loads, and after the last input. */
  inspect?: string;
}

/** Plays a recording to an image, and gives what was printed. It throws unless the image sends what Node sent. */
export async function play(recording: Recording, options: PlayOptions): Promise<string[]> {
  const files = { ...options.files };
  const chunks = Math.ceil(recording.inputs.length / INPUTS_PER_FILE);
  for (let chunk = 0; chunk < chunks; chunk++) {
    files[`inputs${chunk}`] = JSON.stringify(
      recording.inputs.slice(chunk * INPUTS_PER_FILE, (chunk + 1) * INPUTS_PER_FILE),
    );
  }
  const settings = options.ideal ? JSON.stringify(recording.settings) : 'undefined';
  // The image is loaded outside any function, as at boot. Inside one, each of its closures would cost more.
  const { inspect = '', load } = options;
  const call = `var playAll = script.prepare(${settings}, ${chunks}); ${inspect} ${load} playAll(); ${inspect}`;
  const lines = await runScript((await scriptCode('replay')) + call, { ...options, files });
  const sent = lines.filter((line) => line.startsWith('sent ')).map((line) => atob(line.slice(5)));
  const printed = lines.filter((line) => !line.startsWith('sent '));
  const count = Math.max(sent.length, recording.outputs.length);
  const wrong = [...Array(count).keys()].find((index) => sent[index] !== recording.outputs[index]);
  if (wrong !== undefined) {
    const [onEspruino, inNode] = [sent, recording.outputs].map((all) =>
      Buffer.from(all[wrong] ?? '', 'latin1').toString('hex'),
    );
    const complaints = printed.filter((line) => /^Uncaught|^\s+at /.test(line)).join('\n');
    throw new Error(`output ${wrong} is "${onEspruino}" on Espruino, but "${inNode}" in Node\n${complaints}`);
  }
  return printed;
}
