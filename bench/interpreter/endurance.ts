import { buildImage } from '../../host-tools/image/build';
import { scriptCode } from './play';
import { runScript } from './run-script';
import type { FuzzResult, SoakResult } from './scripts/endurance';

async function runEndurance<Result>(name: string, ...args: unknown[]): Promise<Result> {
  const { code } = await buildImage({ board: 'puckjs', radio: 'none', key: true });
  const call = `script.${name}(() => eval(require("fs").readFileSync("image")), ${args.join()})`;
  const script = `${await scriptCode('endurance')}print(JSON.stringify(${call}));`;
  const lines = await runScript(script, { files: { image: code }, timeoutMs: 3_600_000 });
  // An exception anywhere in a mote ends the script, and its trace is printed in place of the result.
  if (lines.length !== 1) throw new Error(`the interpreter printed:\n${lines.join('\n')}`);
  return JSON.parse(lines[0]);
}

export const soak = (geocasts: number): Promise<SoakResult> => runEndurance('soak', geocasts);
export const fuzz = (frames: number, authentic: boolean): Promise<FuzzResult> =>
  runEndurance('fuzz', frames, authentic);
