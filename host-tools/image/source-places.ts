// From a place in a running script back to the line of the user's source.
import { spellOut, TOKENS } from './tokens';

export interface SourceLine {
  /** An absolute path. */
  file: string;
  line: number;
}

export interface SourcePlaces {
  /** As it runs. */
  script: string;
  files: string[];
  /** Each holds until the next one's offset. Without a file, the code is not the user's. */
  runs: [offset: number, fileIndex?: number, line?: number][];
}

/** From 1, in bytes, as a stack trace gives it. */
export interface Position {
  line: number;
  column: number;
}

export function sourcePlaces(pieces: { bytes: string; path: string; line: number }[], files: string[]): SourcePlaces {
  const runs: SourcePlaces['runs'] = [];
  let script = '';
  for (const { bytes, path, line } of files.length > 0 ? pieces : []) {
    const place: [number?, number?] = files.includes(path) ? [files.indexOf(path), line] : [];
    if (String(runs.at(-1)?.slice(1)) !== String(place)) runs.push([script.length, ...place]);
    script += bytes;
  }
  return { script, files, runs };
}

function lineAt({ files, runs }: SourcePlaces, offset: number): SourceLine | undefined {
  const [, fileIndex, line] = runs.findLast(([start]) => start <= offset) ?? [];
  return fileIndex === undefined ? undefined : { file: files[fileIndex], line: line as number };
}

/** For a position that is counted from the script's start. An image is one line, which Espruino may call 0. */
export function lineInScript(places: SourcePlaces, { line, column }: Position): SourceLine | undefined {
  const linesBefore = places.script.split('\n', Math.max(line - 1, 0));
  const lineStart = linesBefore.reduce((bytes, text) => bytes + text.length + 1, 0);
  return lineAt(places, lineStart + column - 1);
}

/** Espruino keeps a function's code without its brace or arrow, and without a `return` at its start. */
const BEFORE_FUNCTION_CODE = new RegExp(`[{${TOKENS.get('=>')}${TOKENS.get('return')}]`, 'g');
/** The excerpt of a long line starts this many bytes before the error. */
const EXCERPT_LEAD_BYTES = 27;
const EXCERPT_BYTES = 64;

const visible = (text: string): string => text.replace(/[^!-~]/g, '');

/**
 * Where code is not run from a file that Espruino can name, as on an ESP32, positions count from the start of some
 * function. The excerpt that is printed with the position tells which. If several fit, there is no answer.
 */
export function lineInFunction(places: SourcePlaces, at: Position, excerpt: string): SourceLine | undefined {
  const { script } = places;
  const wanted = visible(excerpt.replace(/^\.{3}|\.{3}\s*$/g, ''));
  const found = new Map<string, SourceLine | undefined>();
  for (const { index } of wanted ? script.matchAll(BEFORE_FUNCTION_CODE) : []) {
    const offset = index + at.column;
    const from = excerpt.startsWith('...') ? offset - EXCERPT_LEAD_BYTES : index + 1;
    if (!visible(spellOut(script.slice(from, from + EXCERPT_BYTES))).startsWith(wanted)) continue;
    const line = lineAt(places, offset);
    found.set(JSON.stringify(line), line);
  }
  return found.size === 1 ? [...found.values()][0] : undefined;
}
