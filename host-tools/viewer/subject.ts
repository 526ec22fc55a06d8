import type { SendRefusal } from '../../firmware/api';
import { InputError } from '../errors';
import type { Trace } from '../formats/trace/events';
import { EventLog } from './event-log';
import type { Commands, ViewInfo } from './protocol';
import { REFUSALS } from './replay/words';

/** The commands that a subject takes. Each rejects, with words for the user, if it has not been carried out. */
export type Handlers = { [Name in keyof Commands]?: (command: Commands[Name]) => Promise<void> };

/** What a viewer shows: a simulation, a live testbed or a trace. */
export interface Subject extends Handlers {
  info: ViewInfo;
  log: EventLog;
  close(): Promise<void>;
}

export function refusalError(mote: string, reason: SendRefusal): InputError {
  return new InputError(`mote ${mote} ${REFUSALS[reason]}`);
}

export function recorded({ header, events }: Trace, title: string): Subject {
  const log = new EventLog(Infinity);
  events.forEach(log.add);
  return { info: { kind: 'trace', title, header }, log, close: async () => {} };
}
