// Legal files that fill the limits in the ways that cost a reader most.
import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import AdmZip from 'adm-zip';
import { MAX_MOTES } from '../../host-tools/formats/layout/places';
import { MAX_LAYOUT_BYTES } from '../../host-tools/formats/layout/read-layout';
import { MAX_LINK_FILE_BYTES, MAX_MEASURED_LINKS } from '../../host-tools/formats/layout/read-links';

/** Makes a file of this share of the limits. */
type Make = (share: number) => string | Buffer;
type Piece = (index: number) => string;

/** Left for an archive's other parts. */
const SPARE_BYTES = 50_000;

function filled(head: string, piece: Piece, tail: string, count = Infinity, bytes = MAX_LAYOUT_BYTES): Make {
  return (share) => {
    const pieces = [head];
    let room = share * bytes - SPARE_BYTES;
    for (let index = 0; index < Math.floor(share * count); index++) {
      const text = piece(index);
      if ((room -= Buffer.byteLength(text)) < 0) break;
      pieces.push(text);
    }
    return pieces.join('') + tail;
  };
}

const motes = (head: string, piece: Piece, tail = ''): Make => filled(head, piece, tail, MAX_MOTES);
const links = (head: string, piece: Piece): Make => filled(head, piece, '', MAX_MEASURED_LINKS, MAX_LINK_FILE_BYTES);
const lon = (index: number): string => (8 + (index % 128) / 1e4).toFixed(4);
const lat = (index: number): string => (47 + (index >> 7) / 1e4).toFixed(4);
const comma = (index: number): string => (index > 0 ? ',' : '');
const each = (count: number, piece: Piece): string => Array.from({ length: count }, (_, at) => piece(at)).join('');

function zipped(name: string, make: Make, others = (): Buffer | undefined => undefined): Make {
  return (share) => {
    const archive = new AdmZip(others());
    archive.deleteFile(name);
    archive.addFile(name, Buffer.from(make(share)));
    return archive.toBuffer();
  };
}

const emptyBook = (): Buffer => write(utils.book_new(utils.aoa_to_sheet([[]])), { type: 'buffer', bookType: 'xlsx' });
const textCell = (address: string, text: string): string => `<c r="${address}" t="str"><v>${text}</v></c>`;
const SHEET = `<worksheet><sheetData><row r="1">${textCell('A1', 'id')}${textCell('B1', 'x')}${textCell('C1', 'y')}${textCell('AD1', 'note')}</row>`;
const sheet = (row: Piece, count?: number): Make =>
  zipped(
    'xl/worksheets/sheet1.xml',
    filled(SHEET, (index) => `<row r="${index + 2}">${row(index + 2)}</row>`, '</sheetData></worksheet>', count),
    emptyBook,
  );
const numberCells = (row: number, count: number): string =>
  each(count, (column) => `<c r="${utils.encode_col(column)}${row}"><v>${row}</v></c>`);

const feature = (index: number): string =>
  `${comma(index)}{"type":"Feature","id":${index},"properties":{${each(70, (at) => `${comma(at)}"key${at}":${at}`)}},` +
  `"geometry":{"type":"Point","coordinates":[${lon(index)},${lat(index)}]}}`;
const placemark = (index: number): string =>
  `<Placemark><name>${index}</name><description>${'lamp '.repeat(175)}</description>` +
  `<Point><coordinates>${lon(index)},${lat(index)}</coordinates></Point></Placemark>\n`;
const coojaMote = (index: number): string =>
  `<mote><interface_config><pos x="${index}" y="0"/></interface_config><interface_config><id>${index}</id>` +
  `</interface_config>${'<interface_config>Radio</interface_config>'.repeat(20)}</mote>\n`;
const K7 = '{"channels": [11]}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n';
const k7Row = (index: number): string =>
  `2025-03-01 10:00:00,${index % 50},${(index >> 6) % 50},${11 + ((index >> 12) % 16)},-70.5,0.9,100\n`;
const pair = (index: number, quote = ''): string =>
  [index % 1000, Math.floor(index / 1000), 0.5].map((cell) => quote + cell + quote).join(',');

export const LAYOUTS: Record<string, Make> = {
  'CSV, 500 columns': motes(`id,x,y${each(497, (at) => `,c${at}`)}\n`, (at) => `${at},${at},0${',1'.repeat(497)}\n`),
  'CSV, one line of commas': filled('id,x,y\n', () => ',1', ''),
  'CSV, one line of words': filled('id x y\n', () => 'a ', ''),
  'CSV, one cell of digits': filled('id,x,y\n1,1,', () => '1', 'x'),
  'CSV, one cell of quotes': filled('id,x,y,note\n1,1,1,"', () => '""', '"'),
  'CSV, empty lines': filled('id,x,y\n1,1,1', () => '\n,,,,,,,,', ''),
  'WKT, one line': filled('id,wkt\n1,POINT (1.5 2.5)\n2,"LINESTRING (', () => '1 2,', '1 2)"'),
  'Meshtastic table': motes('│ ID │ Latitude │ Longitude │\n', (at) => {
    return `│ !${at} │ ${lat(at)}° │ ${lon(at)}° │\n├${'─'.repeat(320)}┤\n`;
  }),
  'GeoJSON, points': motes('{"type":"FeatureCollection","features":[', feature, ']}'),
  'GeoJSON, one line': filled(
    '{"type":"Feature","geometry":{"type":"LineString","coordinates":[',
    () => '[1,2],',
    '[1,2]]}}',
  ),
  'TopoJSON, many lines': filled('{"type":"Topology","objects":{', (at) => `"${at}":{"type":"Polygon"},`, '}}'),
  'JSON, motes': motes(
    '{"items":[',
    (at) => `{"id":${at},"x":${at},"y":0${each(85, (key) => `,"key${key}":1`)}},`,
    ']}',
  ),
  'JSON, numbers': filled('{"a":{"b":[', () => '1,', '1]}}'),
  'JSON, empty objects': filled('{"a":{"b":[', () => '{},', '{}]}}'),
  'JSON, keys': filled('{"a":{"b":{"c":{', (at) => `"${at}":[],`, '}}}}'),
  'JSON, escapes': filled('[{"x":1,"y":1,"note":"', () => '\\n', '"}]'),
  'KML, points': motes('<kml>', placemark, '</kml>'),
  'KML, one line': filled(
    '<kml><Placemark><LineString><coordinates>',
    () => '1,2 ',
    '</coordinates></LineString></Placemark></kml>',
  ),
  'KML, empty elements': filled('<kml><Placemark>', () => '<a/>', '</Placemark></kml>'),
  'KML, attributes': filled('<kml', (at) => ` a${at}=""`, '/>'),
  'KMZ, points': zipped('doc.kml', motes('<kml>', placemark, '</kml>')),
  'KMZ, past the limit': zipped('doc.kml', (share) => Buffer.alloc(share * 16 * MAX_LAYOUT_BYTES)),
  'GPX, one track': filled('<gpx><wpt lat="1" lon="2"/><trk>', () => '<trkpt lat="1" lon="2"/>', '</trk></gpx>'),
  Cooja: motes('<simconf><simulation>', coojaMote, '</simulation></simconf>'),
  'Workbook, 30 columns': sheet((row) => numberCells(row, 30), MAX_MOTES),
  'Workbook, rows': sheet((row) => numberCells(row, 1)),
  'Workbook, far cells': sheet((row) => `<c r="ALL${row}"><v>1</v></c>`),
  'Workbook, open tags': zipped(
    'xl/worksheets/sheet1.xml',
    filled('<worksheet>', () => '<sheetData>', ''),
    emptyBook,
  ),
  'Old workbook, 12 columns': (share) => {
    const rows = Array.from({ length: Math.floor(share * MAX_MOTES) }, (_, at) => Array(12).fill(at));
    return write(utils.book_new(utils.aoa_to_sheet([['id', 'x', 'y', ...'abcdefghi'], ...rows])), {
      type: 'buffer',
      bookType: 'xls',
    });
  },
};

export const LINK_FILES: Record<string, Make> = {
  Links: links('from,to,pdr\n', (index) => `${pair(index)}\n`),
  'Links, quoted': links('from,to,pdr\n', (index) => `${pair(index, '"')}\n`),
  'Links, 100 columns': links(`from,to,pdr${each(97, (at) => `,c${at}`)}\n`, (at) => `${pair(at)}${',1'.repeat(97)}\n`),
  'K7, gzipped': (share) => gzipSync(links(K7, k7Row)(share)),
  'K7, past the limit': (share) => Buffer.concat(Array(share * 1024).fill(gzipSync(Buffer.alloc(MAX_LAYOUT_BYTES)))),
};
