import { join } from 'node:path';
import { readTrace } from '../../host-tools/formats/trace/reader';

/** Four frames of SF from gate, through pump, to weir and mühle. Island is in the region, out of reach. */
export const SAMPLE_TRACE = join(__dirname, '..', 'formats', 'trace', 'version-1.jsonl');
export const sampleTrace = () => readTrace(SAMPLE_TRACE);

export const MARKUP = '</script><img src=x onerror="document.title=1"><!-- scripts -->$&\u0001';

/** The sample, with markup for pump's id and for the text. */
export function traceWithMarkup() {
  const swap = (_, value) => (value === 'pump' || value === 'Pegel 3 m ↑' ? MARKUP : value);
  return JSON.parse(JSON.stringify(sampleTrace()), swap);
}
