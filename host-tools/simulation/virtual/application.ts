import type { Mote } from '../../../firmware/api';
import { printedText } from '../../formats/console/wire';
import { payloadToText } from '../../formats/text';
import { type ApplicationError, applicationError } from '../../image/application-error';
import type { SourcePlaces } from '../../image/source-places';
import type { MoteContext } from '../motes';
import { notOnVirtualMotes } from './unsupported';

/** Starts an application on a mote, and returns the function that switches it off. */
export type Launcher = (mote: Mote, context: MoteContext) => () => void;

export function reportThrown(context: MoteContext, thrown: unknown, sources?: SourcePlaces): void {
  const error: ApplicationError = applicationError(thrown, sources);
  error.message = error.message.replace(/(?<=ReferenceError: )(\w+) is not defined$/, (_, name) =>
    notOnVirtualMotes(name),
  );
  // The text of a bundle is UTF-8, as on a board.
  if (sources && typeof thrown !== 'string') error.message = payloadToText(error.message);
  context.onEvent('error', error);
}

function printed(value: unknown): string {
  if (typeof value !== 'object' || value === null || value instanceof Error || Object.hasOwn(value, 'toString')) {
    return String(value);
  }
  return JSON.stringify(ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value);
}

/** The lines that a console would show. */
export function printedLines(values: unknown[]): string[] {
  const lines = values.map(printed).join(' ').split('\n');
  return lines.flatMap((line) => printedText(line) ?? []);
}
