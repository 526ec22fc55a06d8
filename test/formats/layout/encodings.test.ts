import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { readTextFile } from '../../../host-tools/formats/layout/text-file';
import { layoutFiles } from './files';

const text = layoutFiles((path) => readTextFile(path));
const layout = layoutFiles(readLayout);

const TEXT = 'id,x,y\ncafé,1,2\n';
const bytes = (latin1) => Buffer.from(latin1, 'latin1');
const utf16 = (content) => Buffer.from(content, 'utf16le');
const utf32 = (content) => Buffer.from(Uint32Array.from([...content], (letter) => letter.codePointAt(0)).buffer);
// "Узел" in Windows-1251.
const CYRILLIC = '\xd3\xe7\xe5\xeb';

afterEach(() => delete process.env.GEOCAST_ENCODING);

test.each([
  ['UTF-8', TEXT],
  ['UTF-8 with a mark', `\ufeff${TEXT}`],
  ['UTF-16LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16LE without a mark', utf16(TEXT)],
  ['UTF-16BE without a mark', utf16(TEXT).swap16()],
  ['UTF-32LE', utf32(`\ufeff${TEXT}`)],
  ['UTF-32BE', utf32(`\ufeff${TEXT}`).swap32()],
  ['Windows-1252', bytes(TEXT)],
  ['DOS line ends and Ctrl-Z', `${TEXT.replaceAll('\n', '\r\n')}\x1a`],
  ['old Mac line ends', TEXT.replaceAll('\n', '\r')],
])('%s', (_, content) => {
  expect(text.read(content)).toBe(TEXT);
});

test('an unknown code page does no harm in a column that is not used', () => {
  const content = bytes(`id,x,y,note\n1,2,3,${CYRILLIC}`);
  expect(layout.read(content).sites).toEqual([{ id: '1', x: 2, y: 3 }]);
  expect(layout.warningsOf(content)).toEqual([]);
});

test('an id that is read as Windows-1252 gets one warning', () => {
  expect(layout.warningsOf(bytes(`${TEXT}Zoë,3,4`))).toEqual([
    expect.stringMatching(/line 2: .*"café" as Windows-1252/),
  ]);
});

test('text in another code page is refused until the code page is named', () => {
  const content = bytes(`id,x,y\n${CYRILLIC},1,2`);
  for (const { refusalOf } of [text, layout]) expect(refusalOf(content)).toMatch(/line 2: .*unknown code page.*UTF-8/);
  process.env.GEOCAST_ENCODING = 'windows-1251';
  expect(layout.read(content).sites[0].id).toBe('Узел');
  expect(text.read(TEXT)).toBe(TEXT);
  process.env.GEOCAST_ENCODING = 'klingon';
  expect(text.refusalOf(content)).toMatch('the encoding "klingon" is unknown');
});

test('XML names its own code page', () => {
  const gpx = `<?xml version="1.0" encoding="windows-1251"?><gpx><wpt lat="1" lon="2"><name>${CYRILLIC}</name></wpt></gpx>`;
  expect(layout.read(bytes(gpx)).sites[0].id).toBe('Узел');
});

test('a stray byte in UTF-8 matters only in an id', () => {
  const start = Buffer.from('id,x,y,note\nΑθήνα-Αττική,1,2,');
  expect(layout.read(Buffer.concat([start, bytes('\xe9')])).sites[0].id).toBe('Αθήνα-Αττική');
  expect(layout.refusalOf(Buffer.concat([start, bytes('\n\xe9,3,4')]))).toMatch(/line 3: .*damaged character/);
});

test.each([
  [bytes('PK\x03\x04rest'), 'save the sheet as CSV'],
  [gzipSync(TEXT), 'gzip archive'],
  [`${TEXT}\0`, 'line 3: a zero byte'],
])('a binary file is named as one', (content, cause) => {
  expect(text.refusalOf(content)).toMatch(cause);
});

test('a missing file, a folder and a file past the limit are named', () => {
  expect(() => readTextFile(text.scratch.path('absent'))).toThrow('absent: no such file');
  expect(() => readTextFile(text.scratch.folder)).toThrow('this is a folder');
  const path = text.write('12345');
  expect(readTextFile(path, 5)).toBe('12345');
  expect(() => readTextFile(path, 4)).toThrow('larger than the limit of 4 bytes');
  truncateSync(path, 16 * 2 ** 20 + 1);
  expect(() => readLayout(path)).toThrow('larger than the limit of 16 MiB');
});
