import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import AdmZip from 'adm-zip';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { readLinks } from '../../../host-tools/formats/layout/read-links';
import { layoutFiles, zip } from './files';

const { read, warningsOf, refusalOf, write: writeFile } = layoutFiles(readLayout);
const links = layoutFiles(readLinks);

const CSV = 'id,x,y\n007,1.234,0.3\nb,20,-4\n';
const SITES = [
  { id: '007', x: 1.234, y: 0.3 },
  { id: 'b', x: 20, y: -4 },
];

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
const relations = (...targets) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets.map(([type, target], index) => `<Relationship Id="rId${index}" Type="${RELATION}/${type}" Target="${target}"/>`).join('')}</Relationships>`;
const part = (name, type) =>
  `<Override PartName="/xl/${name}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

const FORMATS = [0, '000', 9, 14, 'd\\.m\\.', '0.0\\ &quot;m&quot;', '[Red]0.0\\m', '0.0 %'];
const styled = (format, value) => ({ attributes: `s="${FORMATS.indexOf(format)}"`, body: `<v>${value}</v>` });
const STRINGS =
  '<si><t>x</t></si><si><r><t xml:space="preserve">Mast </t></r><r><t>_x0031_</t></r><rPh><t>masuto</t></rPh></si>';
const shared = (index) => ({ attributes: 't="s"', body: `<v>${index}</v>` });

/** Written from ECMA-376, and not by the library that reads it. Its styles are `FORMATS`. */
function xlsx(sheets, corner = { row: 1, column: 0 }) {
  const cell = (value, address) => {
    const place = corner.isImplied ? '' : `r="${address}"`;
    if (typeof value === 'string') return `<c ${place} t="inlineStr"><is><t>${value}</t></is></c>`;
    return value === null ? '' : `<c ${place} ${value.attributes ?? ''}>${value.body ?? `<v>${value}</v>`}</c>`;
  };
  const row = (values, index) =>
    `<row ${corner.isImplied ? '' : `r="${corner.row + index}"`}>${values.map((value, at) => cell(value, 'ABCDEFG'[corner.column + at] + (corner.row + index))).join('')}</row>`;
  const names = Object.keys(sheets);
  return zip({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">${part('workbook', 'sheet.main')}${part('styles', 'styles')}${part('sharedStrings', 'sharedStrings')}</Types>`,
    '_rels/.rels': relations(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': relations(
      ...names.map((_, index) => ['worksheet', `${index ? '/xl/' : ''}worksheets/s${index}.xml`]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ),
    'xl/sharedStrings.xml': `<sst ${MAIN}>${STRINGS}</sst>`,
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATION}"><sheets>${names.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="rId${index}" state="${name === 'Old' ? 'hidden' : 'visible'}"/>`).join('')}</sheets></workbook>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts>${FORMATS.map((code, at) => (typeof code === 'string' ? `<numFmt numFmtId="${164 + at}" formatCode="${code}"/>` : '')).join('')}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${FORMATS.map((code, at) => `<xf numFmtId="${typeof code === 'string' ? 164 + at : code}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, index) => [
        `xl/worksheets/s${index}.xml`,
        `<worksheet ${MAIN}><sheetData>${sheets[name].map(row).join('')}</sheetData><hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks></worksheet>`,
      ]),
    ),
  });
}

const HEADER = ['id', 'x', 'y'];
const ROWS = [
  [styled('000', 7), 1.234, { body: '<f>0.1+0.2</f><v>0.30000000000000004</v>' }],
  ['b', 20, '-4'],
];
const LINKS = [
  ['from', 'to', 'pdr (%)'],
  ['a', 'b', styled(9, 0.856)],
  ['b', 'a', 100],
  ['a', 'c', styled('0.0 %', 0.5)],
];
const saved = (bookType) => {
  const book = utils.book_new(utils.aoa_to_sheet([HEADER, ...SITES.map(Object.values)]));
  return write(book, { type: 'buffer', bookType });
};

test.each([
  ['an old Excel workbook', saved('xls')],
  ['gzip', gzipSync(CSV)],
  ['a zip archive of one file', zip({ 'motes.csv': CSV, '__MACOSX/._motes.csv': 'x' })],
  ['a workbook', xlsx({ Motes: [HEADER, ...ROWS] })],
  ['a sheet without a header, away from its corner', xlsx({ Motes: ROWS }, { row: 4, column: 2 })],
  ['a sheet with a note beside its table', xlsx({ Motes: [HEADER, ROWS[0], [...ROWS[1], null, 'moved in May']] })],
  ['a sheet with a title', xlsx({ Motes: [['Lab "B", 2025'], [], HEADER, ...ROWS] })],
  ['the one visible sheet of motes', xlsx({ Notes: [['Hello']], Old: [HEADER], Links: LINKS, M: [HEADER, ...ROWS] })],
  ['a sheet whose cells have no addresses', xlsx({ Motes: [HEADER, ...ROWS] }, { isImplied: true })],
])('%s reads like a clean file', (_, content) => {
  expect(read(content)).toEqual({ sites: SITES });
  expect(warningsOf(content)).toEqual([]);
});

test('a workbook may keep its parts outside xl/', () => {
  const parts = new AdmZip(xlsx({ Motes: [HEADER, ...ROWS] })).getEntries();
  const flat = (text) => text.replace(/xl\/|worksheets\//g, '');
  const moved = parts.map((entry) => [flat(entry.entryName), flat(entry.getData().toString())]);
  expect(read(zip(Object.fromEntries(moved)))).toEqual({ sites: SITES });
});

test('shared strings are joined from their runs, and a unit in a format makes no date', () => {
  const row = [shared(1), styled(FORMATS[5], 1.25), styled(FORMATS[6], 2)];
  expect(read(xlsx({ Motes: [['id', shared(0), 'y'], row] }))).toEqual({ sites: [{ id: 'Mast 1', x: 1.25, y: 2 }] });
});

test('one workbook may hold the motes and the links', () => {
  expect(links.read(xlsx({ Motes: [HEADER, ...ROWS], Links: LINKS })).map(({ pdr }) => pdr)).toEqual([0.856, 1, 0.5]);
});

test('a second sheet of motes is warned of', () => {
  const content = xlsx({ A: [HEADER, ...ROWS], B: [HEADER, ['c', 1, 1]] });
  expect(warningsOf(content)).toEqual([expect.stringMatching('sheet "A": left out the other sheets')]);
});

const PAST_LIMIT = Buffer.alloc(16 * 2 ** 20 + 1, ' ');
const BOMB = zip({ 'doc.kml': PAST_LIMIT });

function statingSize(archive, size) {
  const copy = Buffer.from(archive);
  copy.writeUInt32LE(size, 22);
  copy.writeUInt32LE(size, copy.lastIndexOf('PK\x01\x02') + 24);
  return copy;
}

test.each([
  [xlsx({ Motes: [HEADER, ['a', 1, null]] }, { row: 3, column: 1 }), 'sheet "Motes", line 4: y is missing'],
  [xlsx({ Motes: [HEADER, ['a', 1, { attributes: 't="e"', body: '<v>#REF!</v>' }]] }), 'y is "#REF!"'],
  [xlsx({ Motes: [] }), 'the workbook is empty'],
  [zip({ 'xl/workbook.xml': 'x' }), 'cannot be read as a workbook'],
  [xlsx({ Motes: [HEADER, ['a', 1, styled(14, 45778)]] }), 'y is "2025-05-01"'],
  [xlsx({ Motes: [HEADER, ['a', 1, styled(FORMATS[4], 45778)]] }), 'y is "2025-05-01"'],
  [xlsx({ Motes: [HEADER, ['a', 1, { body: '<f>B2*2</f><v/>' }]] }), 'y is missing'],
  [
    xlsx({
      Motes: [
        [...HEADER, 'z'],
        ['a', null, 2, 3, 4],
        ['b', 1, 2, 3],
      ],
    }),
    'line 2: x is missing',
  ],
  [saved('ods'), 'save it as .xlsx or CSV'],
  [zip({ 'a.csv': CSV, 'b.csv': CSV }), 'the archive has 2 files'],
  [zip({ 'a.csv': CSV }).subarray(0, 60), 'the archive is damaged'],
  [gzipSync(CSV).subarray(0, 20), 'the archive is damaged'],
  [gzipSync(gzipSync(CSV)), 'this is a gzip archive'],
  [gzipSync(PAST_LIMIT), 'unpacked, the file is larger than the limit of 16 MiB'],
  [BOMB, 'unpacked, the file is larger than the limit of 16 MiB'],
  [statingSize(BOMB, 100), 'larger than it says'],
  [statingSize(BOMB, 0), 'larger than it says'],
])('faulty file %# is refused', (content, cause) => {
  expect(refusalOf(content)).toMatch(cause);
});

test('a library is loaded only for a file that needs it', () => {
  const loadedFor = (content) => {
    const loaded = new Set();
    jest.isolateModules(() => {
      for (const name of ['sax', 'adm-zip', '@e965/xlsx']) {
        jest.doMock(name, () => loaded.add(name) && jest.requireActual(name));
      }
      jest.requireActual('../../../host-tools/formats/layout/read-layout').readLayout(writeFile(content));
    });
    jest.resetModules();
    return [...loaded];
  };
  expect(loadedFor(CSV)).toEqual([]);
  expect(loadedFor('<gpx><wpt lat="1" lon="2"/></gpx>')).toEqual(['sax']);
  expect(loadedFor(zip({ 'a.csv': CSV }))).toEqual(['adm-zip']);
});
