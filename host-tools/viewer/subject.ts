import type { SendRefusal } from '../../firmware/api';
import { InputError } from '../errors';
import type { Trace } from '../formats/trace/events';
import { EventLog } from './event-log';
import type { SendRequest, ViewInfo } from './protocol';

/** What a viewer shows: a simulation, a live testbed or a trace. */
export interface Subject {
  info: ViewInfo;
  log: EventLog;
  /** Rejects, with words for the user, if the geocast did not start. A trace has none. */
  send?(request: SendRequest): Promise<void>;
  close(): Promise<void>;
}

const REFUSALS: Record<SendRefusal, string> = {
  'queue-full': 'has a full send queue',
  'rate-limit': 'has sent too many geocasts within one lifetime',
  'no-position': 'has no position yet',
  'no-neighbours': 'has no neighbours',
  'not-ready': 'has just started or moved, and is still finding its neighbours',
};

export function refusalError(mote: string, reason: SendRefusal): InputError {
  return new InputError(`mote ${mote} ${REFUSALS[reason]}`);
}

export function recorded({ header, events }: Trace, title: string): Subject {
  const log = new EventLog(Infinity);
  events.forEach(log.add);
  return { info: { kind: 'trace', title, header }, log, close: async () => {} };
}
