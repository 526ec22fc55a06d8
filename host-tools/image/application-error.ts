import { isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { IMAGE_FILE } from '../../firmware/espruino/settings';
import { payloadToText } from '../../firmware/text';
import { PACKAGE_ROOT } from '../package-root';
import { lineInFunction, lineInScript, type SourceLine, type SourcePlaces } from './source-places';

/** What an application threw. Only an `Error` knows its place: `throw 'text'` has none. */
export interface ApplicationError extends Partial<SourceLine> {
  message: string;
}

/** A frame of Espruino's stack trace, in today's form and an older one. An excerpt of the code follows it. */
const ESPRUINO_FRAMES = [
  /^ +at (?:.* \()?(?<file>[^ :]*):(?<line>\d+):(?<column>\d+)\)?$/,
  /^(?: at|in function .*called from) line (?<line>\d+) col (?<column>\d+)(?: in (?<file>.+))?$/,
];
const NODE_FRAME = /^ +at (?:.*? \()?(.+):(\d+):(\d+)\)?$/gm;
const OWN_FOLDERS = ['firmware', 'host-tools', 'dist'].map((folder) => join(PACKAGE_ROOT, folder) + sep);

function fromEspruino(output: string, sources: SourcePlaces | undefined): ApplicationError {
  const lines = output.split(/\r?\n/);
  const frames = lines.flatMap((text, index) => {
    const frame = ESPRUINO_FRAMES.map((pattern) => pattern.exec(text)?.groups).find(Boolean);
    return frame ? [{ index, file: frame.file, line: Number(frame.line), column: Number(frame.column) }] : [];
  });
  const text = lines
    .slice(0, frames[0]?.index)
    .join('\n')
    .replace(/^Uncaught /, '')
    .trimEnd();
  const message = /[^\0-\xff]/.test(text) ? text : payloadToText(text);
  for (const frame of sources ? frames : []) {
    const place =
      frame.file === IMAGE_FILE
        ? lineInScript(sources!, frame)
        : lineInFunction(sources!, frame, lines[frame.index + 1] ?? '');
    if (place) return { message, ...place };
  }
  return { message };
}

/** The innermost frame that is the user's. A bundle that runs in Node goes by the name of the image's file. */
function placeInNode(stack: string, sources: SourcePlaces | undefined): SourceLine | undefined {
  for (const [, name, line, column] of stack.matchAll(NODE_FRAME)) {
    if (sources) {
      const place = name === IMAGE_FILE && lineInScript(sources, { line: Number(line), column: Number(column) });
      if (place) return place;
      continue;
    }
    const file = name.startsWith('file:') ? fileURLToPath(name) : name;
    const isLibrary =
      OWN_FOLDERS.some((folder) => file.startsWith(folder)) || file.includes(`${sep}node_modules${sep}`);
    if (isAbsolute(file) && !isLibrary) return { file, line: Number(line) };
  }
  return undefined;
}

/**
 * Finds the line of the user's source. `thrown` is a value that was thrown in Node, or Espruino's text of an error
 * followed by its stack, or the result of an earlier call. `sources` come from the image that ran.
 */
export function applicationError(thrown: unknown, sources?: SourcePlaces): ApplicationError {
  if (typeof thrown === 'string') return fromEspruino(thrown, sources);
  // Not by `instanceof`, which fails between Jest's realm and Node's.
  const { message, stack } = Object(thrown) as Partial<Error>;
  if (typeof stack === 'string') return { message: String(thrown), ...placeInNode(stack, sources) };
  if (typeof message !== 'string') return { message: String(thrown) };
  const { file, line } = thrown as ApplicationError;
  return typeof file === 'string' && typeof line === 'number' ? { message, file, line } : { message };
}

/** `app.ts:12: TypeError: …`, with the file named as briefly as the working folder allows. */
export function describeError({ message, file, line }: ApplicationError): string {
  if (file === undefined) return message;
  const near = relative(process.cwd(), file);
  return `${near.startsWith('..') ? file : near}:${line}: ${message}`;
}
