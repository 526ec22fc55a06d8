import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../host-tools/errors';
import { isTraceFile, parseTrace, readTrace } from '../../../host-tools/formats/trace/reader';
import { MAX_TRACE_BYTES, openTraceWriter, traceHeader, writeTrace } from '../../../host-tools/formats/trace/writer';
import { scratchFolder } from '../../support/scratch';

// Users have traces like this one, so it is never edited: a new version gets a file of its own.
const RELEASED = join(__dirname, 'version-1.jsonl');
const text = readFileSync(RELEASED, 'utf8');
const lines = text.trimEnd().split('\n');
const [header, ...events] = lines.map((line) => JSON.parse(line));
const scratch = scratchFolder();
const withLine = (number, line) => lines.with(number - 1, line).join('\n');

describe('reading a trace', () => {
  test('version 1 opens, with every field of every type of event', () => {
    expect(readTrace(RELEASED)).toEqual({ header, events });
    expect(new Set(events.map(({ type }) => type)).size).toBe(8);
  });

  test('version 2 opens, with every field that it adds', () => {
    const path = join(__dirname, 'version-2.jsonl');
    const records = readFileSync(path, 'utf8').trimEnd().split('\n');
    const [first, ...rest] = records.map((line) => JSON.parse(line));
    expect(readTrace(path)).toEqual({ header: first, events: rest });
  });

  test('one that is cut off at any byte of an event keeps the whole lines, and warns', () => {
    const bytes = Buffer.from(text);
    const start = Buffer.byteLength(lines.slice(0, 7).join('\n')) + 1;
    for (let length = start + 1; length < start + Buffer.byteLength(lines[7]); length++) {
      const warnings = [];
      const trace = readTrace(scratch.write('cut.jsonl', bytes.subarray(0, length)), (line) => warnings.push(line));
      expect(trace).toEqual({ header, events: events.slice(0, 6) });
      expect(warnings).toEqual([expect.stringContaining('cut.jsonl, line 8 is cut off')]);
    }
  });

  test.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF and empty lines', text.replaceAll('\n', '\r\n\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['the zero bytes that a power cut leaves at the end', Buffer.concat([Buffer.from(text), Buffer.alloc(300)])],
    ['fields that it does not know', text.replaceAll('{"atMs"', '{"rssi":-70,"atMs"')],
  ])('with %s, it reads the same', (_, content) => {
    const path = scratch.write('variant.txt', content);
    expect(isTraceFile(path)).toBe(true);
    expect(readTrace(path)).toEqual({ header, events });
  });

  test.each([
    ['', /^t is empty/],
    ['id,x,y\n1,2,3', /line 1: a trace starts with a whole header/],
    [lines[0].slice(0, 60), /line 1: a trace starts with a whole header/],
    [text.replace('"version":1', '"version":3'), /line 1: the trace is version 3.*upgrade/],
    [text.replace('"id":"pump"', '"id":"gate"'), /line 1: two sites have the id "gate"/],
    [text.replace('"x":10', '"x":1e300'), /line 1: sites\.1\.x/],
    [withLine(4, lines[3].slice(0, 30)), /line 4: not JSON/],
    [withLine(5, 'null'), /line 5: .*expected object/],
    [withLine(6, '{"atMs":1,"mote":"gate","type":"dance"}'), /line 6: type/],
    [withLine(10, lines[9].replace('"flood"', '"X"')), /line 10: messages\.0\.kind/],
    [text + text, /line 26: a second trace starts here/],
  ])('fault %# is refused, with its line and cause', (content, message) => {
    expect(() => parseTrace(content, 't')).toThrow(InputError);
    expect(() => parseTrace(content, 't')).toThrow(message);
  });

  test('the example in the docs is a trace', () => {
    const [, example] = /```json\n([^`]*)```/.exec(readFileSync(join(__dirname, '../../../docs/viewer.md'), 'utf8'));
    expect(parseTrace(example, 'docs').events.map(({ type }) => type)).toEqual(['neighbours', 'frame']);
  });

  test('a file past the size limit is refused', () => {
    const path = scratch.write('huge.jsonl', text);
    truncateSync(path, MAX_TRACE_BYTES + 1);
    expect(() => readTrace(path)).toThrow(/huge\.jsonl.*256/);
  });

  test('a layout, a folder and a missing file are not traces', () => {
    const paths = [scratch.write('layout.csv', 'id,x,y\n'), scratch.folder, scratch.path('none')];
    expect(paths.map(isTraceFile)).toEqual([false, false, false]);
  });
});

describe('writing a trace', () => {
  test('gives the released format, byte for byte, but for the version', () => {
    writeTrace(scratch.path('copy.jsonl'), { header: traceHeader(header), events });
    expect(readFileSync(scratch.path('copy.jsonl'), 'utf8')).toBe(text.replace('"version":1', '"version":2'));
  });

  test('each event can be read before the recording is closed', () => {
    const writer = openTraceWriter(scratch.path('open.jsonl'), header);
    writer.write(events[0]);
    expect(readTrace(scratch.path('open.jsonl')).events).toEqual([events[0]]);
    writer.close();
    expect(() => writer.write(events[1])).toThrow(/closed/);
  });

  test('keeps a file that exists, unless told to replace it', () => {
    const path = scratch.write('mine.jsonl', 'mine');
    expect(() => writeTrace(path, { header, events })).toThrow(/mine\.jsonl exists/);
    expect(readFileSync(path, 'utf8')).toBe('mine');
    writeTrace(path, { header, events }, { overwrite: true });
    expect(readFileSync(path, 'utf8')).toBe(text);
  });

  test('stops at the size limit, and leaves a trace that opens', () => {
    const path = scratch.path('full.jsonl');
    const maxBytes = Buffer.byteLength(lines.slice(0, 4).join('\n')) + 10;
    expect(() => writeTrace(path, { header, events }, { maxBytes })).toThrow(/limit/);
    expect(readTrace(path).events).toEqual(events.slice(0, 3));
  });
});
