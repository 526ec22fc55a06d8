import { accessSync, constants, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, messageOf } from '../errors';
import type { Trace } from '../formats/trace/events';
import { writeTrace } from '../formats/trace/writer';
import { reportHtml } from '../viewer/report';
import { stillSvg } from '../viewer/still';

export interface ReplayFlags {
  report?: string;
  svg?: string;
  trace?: string;
}

const OPENING_CHARACTERS = 1024;

/** An earlier report or still can be made again from its command. Anything else may be the user's only copy. */
function isReplaceable(flag: keyof ReplayFlags, path: string): boolean {
  if (flag === 'trace' || !statSync(path).isFile()) return false;
  const opening = readFileSync(path, 'latin1').slice(0, OPENING_CHARACTERS);
  return opening === '' || (opening.startsWith('<') && /geocast/i.test(opening));
}

/** Fails before a long run, rather than after it. */
export function checkReplayFiles(flags: ReplayFlags): void {
  const taken = new Set<string>();
  for (const flag of ['report', 'svg', 'trace'] as const) {
    const path = flags[flag];
    if (path === undefined) continue;
    if (taken.has(resolve(path))) throw new InputError(`--${flag} ${path}: another option writes that file`);
    taken.add(resolve(path));
    if (existsSync(path) && !isReplaceable(flag, path))
      throw new InputError(`--${flag} ${path} exists; name a new file`);
    try {
      mkdirSync(dirname(path), { recursive: true });
      accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
    } catch (error) {
      throw new InputError(`--${flag} ${path} cannot be written: ${messageOf(error)}`);
    }
  }
}

/** Returns a line for each file, saying where it is. */
export function writeReplayFiles(
  { report, svg, trace: tracePath }: ReplayFlags,
  trace: Trace,
  title: string,
): string[] {
  if (report !== undefined) writeFileSync(report, reportHtml(trace, title));
  if (svg !== undefined) writeFileSync(svg, stillSvg(trace));
  if (tracePath !== undefined) writeTrace(tracePath, trace);
  return Object.entries({ report, still: svg, trace: tracePath }).flatMap(([name, path]) => {
    return path === undefined ? [] : `${name}: ${resolve(path)}`;
  });
}
