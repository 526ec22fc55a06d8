import type { NetworkSettings } from '../../firmware/api';
import { DEFAULT_NEIGHBOURS, maxPayloadBytes } from '../../firmware/limits';
import { payloadToText, textToPayload } from '../../firmware/text';
import { InputError } from '../errors';

export { payloadToText, textToPayload };

/** Throws if the text is too long for this network. */
export function checkedPayload(text: string, settings: NetworkSettings): string {
  const payload = textToPayload(text);
  const limit = maxPayloadBytes(settings.maxNeighbours ?? DEFAULT_NEIGHBOURS);
  if (payload.length <= limit) return payload;
  throw new InputError(`the text is ${payload.length} bytes as UTF-8, and a payload is at most ${limit}`);
}
