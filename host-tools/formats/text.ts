import type { NetworkSettings } from '../../firmware/api';
import { DEFAULT_NEIGHBOURS, maxPayloadBytes } from '../../firmware/limits';
import { InputError } from '../errors';

/** Text as a payload: its UTF-8 bytes, one a character. */
export function textToPayload(text: string): string {
  return Buffer.from(text, 'utf8').toString('latin1');
}

export function payloadToText(payload: string): string {
  return Buffer.from(payload, 'latin1').toString('utf8');
}

/** Throws if the text is too long for this network. */
export function checkedPayload(text: string, settings: NetworkSettings): string {
  const payload = textToPayload(text);
  const limit = maxPayloadBytes(settings.maxNeighbours ?? DEFAULT_NEIGHBOURS);
  if (payload.length <= limit) return payload;
  throw new InputError(`the text is ${payload.length} bytes as UTF-8, and a payload is at most ${limit}`);
}
