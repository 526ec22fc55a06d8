import fc from 'fast-check';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { layoutFiles } from './files';

const { read, warningsOf, refusalOf, write } = layoutFiles(readLayout);

const SITES = [
  { id: '007', x: -12.5, y: 3 },
  { id: 'm3-1', x: 1234.5, y: 0 },
  { id: '__proto__', x: 20, y: -7.25 },
];
const ROWS = '007,-12.5,3\nm3-1,1234.5,0\n__proto__,20,-7.25\n';
const SPACED = ROWS.replaceAll(',', ' ');
const EUROPEAN = ROWS.replaceAll(',', ';').replaceAll('.', ',');

test.each([
  ['CSV', `id,x,y\n${ROWS}`],
  ['CSV without a header', ROWS],
  ['TSV', `id,x,y\n${ROWS}`.replaceAll(',', '\t')],
  ['plain columns', SPACED],
  ['columns lined up with spaces and tabs', '  007   -12.5\t\t3\n m3-1\t1234.5   0  \n__proto__ 20 -7.25'],
  ['plain columns with decimal commas', SPACED.replaceAll('.', ',')],
  ['plain columns with units in the header', `Node ID  x (m)  y (m)\n${SPACED}`],
  ['plain columns with notes', `id x y note\n007 -12.5 3 by the door\nm3-1 1234.5 0\n__proto__ 20 -7.25 roof\n`],
  ['a Markdown table', '| id | x | y |\n|---|--:|--:|\n' + ROWS.replaceAll(',', ' | ').replace(/.+/g, '| $& |')],
  ['a Markdown fence', '```csv\nid,x,y\n' + ROWS + '```\n'],
  ['semicolons with decimal commas', `id;x;y\n${EUROPEAN}`],
  ['the same without a header', EUROPEAN],
  ["Excel's delimiter line", `sep=;\nid;x;y\n${EUROPEAN}`],
  ['quoted decimal commas', 'id,x,y\n007,"-12,5",3\nm3-1,"1234,5",0\n__proto__,20,"-7,25"'],
  ['thousands with points', `id;x;y\n${EUROPEAN.replace('1234', '1.234')}`],
  ['thousands with spaces', `id;x;y\n${EUROPEAN.replace('1234', '1\u202f234')}`],
  ['thousands with commas', `id,x,y\n${ROWS.replace('1234.5', '"1,234.5"')}`],
  ['typographic minus signs', `id,x,y\n${ROWS.replace('-12', '\u221212').replace('-7', '\u20137')}`],
  ['exponents, plus signs and units', 'id,x,y\n007,-1.25E+01,+3\nm3-1,1.2345 km,-0\n__proto__,20m,-725 cm'],
  ['other units in the header', 'id,x_cm,Y [mm]\n007,-1250,3000\nm3-1,123450,0\n__proto__,2000,-7250'],
  ['spaces around cells', `id , x , y\n${ROWS.replaceAll(',', ' ,\u00a0')}`],
  ['quotes everywhere', `id,x,y\n${ROWS}`.replace(/[^,\n]+/g, '"$&"').replaceAll(',', ', ')],
  ['zeros kept by a formula', `id,x,y\n${ROWS.replace('007', '="007"')}`],
  ['another order and case', 'Y,Room,NodeID,X\n3,a,007,-12.5\n0,,m3-1,1234.5\n-7.25,"b, ""c""\nd",__proto__,20'],
  ['a header in a comment', '# made by hand\n# id y x\n007 3 -12.5\nm3-1 0 1234.5\n__proto__ -7.25 20'],
  ['a comment that is a sentence', `# x y positions\n# x and y are in metres\n${SPACED}`],
  ['title rows', `Lab "B, floor 2\nExported:,2024,12\n\nid,x,y\n${ROWS}`],
  ['a title that names the axes', `Motes by x and y\nid x y\n${SPACED}`],
  ['empty rows', `\n,,\nid,x,y\n\n,,\n${ROWS.replace('\n', '\n  \n')},,\n\n`],
  ['a row of units', `id,x,y\n,m,m\n${ROWS}`],
  ['a repeated header', `id,x,y\n${ROWS.replace('\n', '\n\ufeffID,X,Y\n')}`],
  ['delimiters at the end', `id,x,y\n${ROWS}`.replaceAll('\n', ',\n')],
  ['an index column without a name', ',id,x,y\n0,007,-12.5,3\n1,m3-1,1234.5,0\n2,__proto__,20,-7.25'],
  ['empty lat and lon columns', `id,x,y,lat,lon\n${ROWS}`],
  ...['Mote,Pos X,Pos Y', 'name,Easting,Northing', 'PoleID,x_coord,y_coord', 'Sensor No.,X in m,Y in m'].map(
    (header) => [header, `${header}\n${ROWS}`],
  ),
])('%s reads like a clean file', (_, text) => {
  expect(read(text)).toEqual({ sites: SITES });
  expect(warningsOf(text)).toEqual([]);
});

test.each([
  ['a title above plain columns', `Lab positions 2004\n${SPACED}`, 'line 1: left out a title'],
  ['a title above CSV', `2024 survey,,\n${ROWS}`, 'line 1: left out a title'],
  ['a total', `id,x,y\n${ROWS}Total,1242,-4.25`, 'line 5: left out a total'],
  ['a footnote', `id,x,y\n${ROWS}\nSource: tape measure`, 'line 6: left out a total or a note'],
  ['a row that is commented out', `id,x,y\n#9,1,1\n${ROWS}`, 'line 2: left out a row that is commented out'],
  ...['Front door,,', '2', '2,NA,NA', '2,NaN,nan', '2,-,-'].map((row) => {
    return [`the row ${row}`, `id,x,y\n${row}\n${ROWS}`, 'line 2: left out a mote with no position'];
  }),
  ['an id column with another name', `pole,x,y\n${ROWS}`, 'line 1: no column is named id'],
  ['more columns without a header', SPACED.replaceAll('\n', ' 2.5\n'), 'line 1: no header, so the first three of 4'],
])('%s is read with a warning', (_, text, warning) => {
  expect(read(text)).toEqual({ sites: SITES });
  expect(warningsOf(text)).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ['ids that start with #', 'id,x,y\n#1,0,0\n#2,5,0', ['#1', '#2']],
  ['a quoted id that starts with #', 'id,x,y\n"#1",0,0\n2,5,0', ['#1', '2']],
  ['ids that are equal as numbers', '1 0 0\n01 5 0\n1.0 9 0', ['1', '01', '1.0']],
  ['ids with spaces, lined up', 'name      x  y\nLamp 1    0  0\nLamp 2    5  0', ['Lamp 1', 'Lamp 2']],
  ['quoted ids in plain columns', '"Lamp 1" 0 0\n"Lamp 2" 5 0', ['Lamp 1', 'Lamp 2']],
  ['a header of #', '#,x,y\n4,0,0\n9,5,0', ['4', '9']],
  ['no ids', 'x,y,z\n0,0,1\n5,0,2', ['1', '2']],
  ['an id of something else beside a name', 'floor_id,name,x,y\n1,a,0,0\n1,b,5,0', ['a', 'b']],
  ['an id beside a name', 'name,id,x,y\nhall,4,0,0\nhall,9,5,0', ['4', '9']],
  ['decomposed accents', 'id,x,y\ne\u0301,0,0', ['é']],
])('%s', (_, text, ids) => {
  expect(read(text).sites.map(({ id }) => id)).toEqual(ids);
});

test.each([
  ['id;x;y\n1;1,234;5', 1.234],
  ['id,x,y\n1,1.234,5', 1.234],
  ['id;x;y\n1;1.234;5.5', 1.234],
  ['id;x;y\n1;1.234;2.000,5', 1234],
  ['id,x,y\n1,"1,234","2,000.5"', 1234],
  ['id,x (ft),y (ft)\n1,100,0', 30.48],
  ['id,x (m),y (m)\n1,10.125,5\n2,10.5,5', 10.125],
])('the rest of the file settles %j', (text, x) => {
  expect(read(text).sites[0].x).toBe(x);
});

test.each([
  ['id,x,y\n1,0,0\n2,5,5\n1,9,9', 'line 4: the id "1" is repeated from line 2'],
  ['node_id,name,x,y\n1,a,0,0\n1,b,5,5', 'line 3: the id "1" is repeated'],
  ['pole_id,x,y\n1,0,0\n1,5,5', 'line 3: the id "1" is repeated'],
  ['id\tx\ty\tz\tfloor\na\t\t5\t7\t1\nb\t1\t2\t3', 'line 2: x is missing'],
  ['a\t1\t2\t3\nb\t4\t\t7', 'line 2: y is missing'],
  ['id,x,y\n,0,0', 'line 2: the id is missing'],
  [`id,x,y\n${'a'.repeat(65)},0,0`, 'longer than the limit of 64'],
  ['id,x,y\na\x1b[2Jb,0,0', 'line 2: the id "a [2Jb" has a line break, a control character'],
  ['id,x,y\n1,0,0\n2,,5', 'line 3: x is missing'],
  ['id,x,y\n1,0,0\n2;5;5', 'line 3: x is missing'],
  ['id,lat,lon\n1,0,0\n2,N/A,5', 'line 3: the latitude is missing'],
  ['id,x,y\n1,,\n2,,', 'line 2: no mote has a position'],
  ['id,x,y,note\n1,0,0,"a\nb"\n2,NaN,5', 'line 4: x is "NaN", which is not a number'],
  ['id,x,y\n1,0x10,0', 'line 2: x is "0x10"'],
  ['id,x,y\n1,1e999,0', 'line 2: x is "1e999"'],
  ['id,x,y\n1,12abc,0', 'line 2: x is "12abc"'],
  ['id,x,y\n1,1e9,0', 'line 2: 1000000000, 0 is past the limit'],
  ['1 1O 0\n2 5 5', 'line 1: x is "1O"'],
  ['gate 1O 0\n2 5 5', 'line 1: x is "1O"'],
  ['1 0 0\n2 5 5\ngate 7', 'line 3: y is missing'],
  ['gate,0\n2,5,5', 'line 1: y is missing'],
  ['gate 0 0\n2,5,5\n3,6,6', 'line 1: x is missing'],
  ['id,x,y\n1,21,5,23,5', 'line 2: 5 cells, where line 1 has 3; a cell with a comma'],
  ['1,21,23\n2,24,5,20', 'line 2: 4 cells, where line 1 has 3'],
  ['1,21,5,23\n2,24,20', 'line 2: 3 cells, where line 1 has 4'],
  ['id x y z\n1 0 0 1\n2 5 1', 'line 3: 3 cells, where line 1 has 4'],
  ['id\tx\ty\tz\n1\t0\t0\t1\n2\t\t5\t1', /line 3: (x is missing|3 cells)/],
  ['id\tx\ty\tz\n1\t\t0\t1\n2\t\t5\t1', /line 2: (x is missing|3 cells)/],
  ['id room x y\n1 Room 5 10 20', 'line 2: 5 cells, where line 1 has 4'],
  ['id,x,y\n1,"1,200",0', 'line 2: x is "1,200", which could be 1200 or 1.2'],
  ['id;x;y\n1;1.200;0,5', 'line 2: x is "1.200", which could be 1.2 or 1200'],
  ['id,x,y,note\n1,0,0,"open\n2,5,5,ok', 'line 2: a quotation mark is never closed'],
  ['id,x,y,note\n1,0,0,"open\n2,5,5,6"\n3,1,1,a', 'line 2: an open quotation mark takes in the next row'],
  ['1,0,0\nid,x,y\n2,5,5', 'line 1: a row of data is above the header on line 2'],
  ['id,b,a\n1,0,0', 'line 1: the columns "id, b, a" are unknown'],
  ['id b a\n1 0 0', 'line 1: the columns "id, b, a" are unknown'],
  ['id,lat,y\n1,0,0', 'line 1: the columns "id, lat, y" are unknown'],
  ['id,x,X,y\n1,0,1,0', 'line 1: both "x" and "X" could be the x'],
  ['id,x,y,lat,lon\n1,0,0,42,-71', 'line 1: there are positions both in x, y and in lat, lon'],
  ['id,x (px),y (px)\n1,0,0', 'line 1: the unit of "x (px)" is not a known length'],
  ['1,42.3996,-71.1387\n2,42.3991,-71.1361', 'line 1: the positions look like degrees'],
  ['X,Y,id\n-71.1387,42.3996,1\n-71.1361,42.3991,2', 'line 2: the positions look like degrees'],
  ['0 0\n5 5', 'line 1: expected id, x, y'],
  ['id,x,y\n', 'the file has no motes'],
  ['', 'the file has no motes'],
])('%j is refused', (text, cause) => {
  expect(refusalOf(text)).toMatch(cause);
});

test.each(['1.5 2 1\n3 4 1', '1 2 1\n-3 4 1', '0 0 0\n20 4 3\n40 0 0', '0.0,0,1\n20.0,4,1', '0 0 1\n0 5 1\n1 0 1'])(
  'x, y, z without a header is refused: %j',
  (text) => expect(refusalOf(text)).toMatch('add a first line that names the columns, "x y z" or "id x y"'),
);

test.each([
  ['0 0 0\n1 5 0\n2 9 0\n7 12 0', []],
  ['1.0e+00 0 0\n2.0e+00 5 0', []],
  ['73001 0 0\n88210 5 0', []],
  ['10 0 0\n20 5 40', [expect.stringMatching('the first column is read as ids')]],
])('%j has ids', (text, warnings) => {
  expect(read(text).sites[1].x).toBe(5);
  expect(warningsOf(text)).toEqual(warnings);
});

test('a mote keeps its number when one above it has no position', () => {
  expect(read('x,y,note\n,,spare\n5,0,a\n6,0,a').sites.map(({ id }) => id)).toEqual(['2', '3']);
});

test.each([
  ['towns, from QGIS', 'X,Y,name\n11.575,48.137,a\n10.898,48.371,b\n12.102,49.013,c'],
  ['a country around 0, 0, from QGIS', 'X,Y,name\n-0.1870,5.6037,a\n-1.6244,6.6885,b\n-0.8393,12.4008,c'],
  ['a continent', 'id,x,y\na,-71.0589,42.3601\nb,-122.4194,37.7749\nc,-87.6298,41.8781'],
  ['the latitude first, without a header', 'a 35.6762 139.6503\nb 34.6937 135.5023'],
])('degrees as x and y are refused: %s', (_, text) => {
  expect(refusalOf(text)).toMatch('the positions look like degrees');
});

test.each([
  ['a field that was drawn at random', 'id,x,y\na,3.745401,9.507143\nb,73.199394,59.865848\nc,15.601864,85.599452'],
  ['a room that was measured in centimetres', 'X,Y,id\n20.10,26.76,a\n22.53,27.36,b\n24.55,26.76,c'],
  ['columns that name their unit', 'X (m),Y (m),id\n11.5755,48.1374,a\n10.8978,48.3705,b\n12.1016,49.0134,c'],
])('metres stay metres: %s', (_, text) => {
  expect(Object.keys(read(text))).toEqual(['sites']);
});

test('16,383 motes are the limit', () => {
  const motes = (count) => Array.from({ length: count }, (_, index) => `${index},${index},0`).join('\n');
  expect(read(motes(16_383)).sites).toHaveLength(16_383);
  for (const count of [16_384, 100_000]) expect(refusalOf(motes(count))).toMatch('limit of 16,383 motes');
});

test('any sites come back from any style of table', () => {
  const coordinate = fc.integer({ min: -9_999_999, max: 9_999_999 }).map((centimetres) => centimetres / 100);
  const site = fc.record({
    id: fc.stringMatching(/^[a-z0-9][\w .,;"'é-]{0,6}[0-9]$/),
    x: coordinate,
    y: coordinate,
    z: coordinate,
  });
  const style = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    mark: fc.constantFrom('.', ','),
    columns: fc.shuffledSubarray(['id', 'x', 'y', 'z'], { minLength: 4 }),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  });
  const sites = fc.uniqueArray(site, { minLength: 1, selector: ({ id }) => id });
  const property = fc.property(sites, style, (expected, { delimiter, mark, columns, lineEnd }) => {
    const cell = (value) => {
      const text = typeof value === 'number' ? String(value).replace('.', mark) : value;
      return text.includes(delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
    };
    const rows = [columns, ...expected.map((one) => columns.map((column) => cell(one[column])))];
    expect(read(rows.map((row) => row.join(delimiter)).join(lineEnd)).sites).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('no text gives anything but finite sites or a message with the file', () => {
  const pieces = ['id', 'x', 'y', 'lat', 'lon', '1', '2.5', '-', ',', ',', ';', ' ', '\t', '\n', '\n', '"', '#', '°'];
  const start = fc.constantFrom(
    '',
    'id,x,y\n',
    '1 2 3\n',
    'id;lat;lon\n1;2;3\n',
    '{"features":[',
    '<gpx><wpt/>',
    'id,wkt\n1,POINT (1 2)\n',
  );
  const property = fc.property(start, fc.array(fc.constantFrom(...pieces), { maxLength: 30 }), (head, tail) => {
    const path = write(head + tail.join(''));
    let sites;
    try {
      ({ sites } = readLayout(path));
    } catch (error) {
      return error.name === 'InputError' && error.message.startsWith(path);
    }
    return sites.length > 0 && sites.every(({ id, x, y }) => id !== '' && Number.isFinite(x + y));
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});
