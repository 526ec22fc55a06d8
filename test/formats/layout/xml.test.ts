import { gzipSync } from 'node:zlib';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { layoutFiles, zip } from './files';

const { read, warningsOf, refusalOf } = layoutFiles(readLayout);

describe('KML', () => {
  const CLEAN = 'id,lat,lon\n007,-33.5,-70.75\nA&B,-33.51,-70.76\n';
  const kml = (...body) =>
    `<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Site</name>\n${body.join('\n')}\n</Document></kml>`;
  const point = (coordinates, mode) =>
    `<Point>${mode ? `<altitudeMode>${mode}</altitudeMode>` : ''}<coordinates>${coordinates}</coordinates></Point>`;
  const placemark = (name, body) => `<Placemark id="0A1"><name>${name}</name>${body}</Placemark>`;
  const FIRST = placemark('007', point('-70.75,-33.5,0'));
  const SECOND = placemark('A&amp;B', `<LookAt><longitude>9</longitude></LookAt>${point('\n -70.76, -33.51\n')}`);
  const PLACES = kml(FIRST, SECOND);
  const PATH = '<LineString><coordinates>0,0 1,1</coordinates></LineString>';

  test.each([
    ['placemarks', PLACES],
    ['folders', kml(`<Folder><name>a</name><Folder>${FIRST}</Folder></Folder>`, SECOND)],
    [
      'a point within a MultiGeometry',
      PLACES.replace(/<Point>.*<\/Point>/, `<MultiGeometry>$&${PATH}</MultiGeometry>`),
    ],
    [
      'ids among the data',
      kml(
        placemark('', `<ExtendedData><Data name="ID"><value>007</value></Data></ExtendedData>${point('-70.75,-33.5')}`),
        placemark('', `<SchemaData><SimpleData name="ID">A&amp;B</SimpleData></SchemaData>${point('-70.76,-33.51')}`),
      ),
    ],
    ['KMZ', zip({ 'files/pin.png': '\x89PNG', 'doc.kml': PLACES })],
    ["GDAL's KMZ", zip({ 'doc.kml': kml('<NetworkLink/>'), 'layers/motes.kml': PLACES })],
  ])('%s', (_, content) => {
    expect(read(content)).toEqual(read(CLEAN));
    expect(warningsOf(content)).toEqual([]);
  });

  test.each([
    [placemark('road', PATH), 'line 3: left out a line or a polygon'],
    [placemark('spare', ''), 'line 3: left out a mote with no position'],
    ['<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>', 'line 3: left out a link to another file'],
  ])('%s is left out', (other, warning) => {
    expect(read(kml(other, FIRST, SECOND))).toEqual(read(CLEAN));
    expect(warningsOf(kml(other, FIRST, SECOND))).toEqual([expect.stringMatching(warning)]);
  });

  test('names that cannot be ids get the number of their placemark', () => {
    const names = ['Untitled Placemark', 'gate', 'Untitled Placemark', '', 'x'.repeat(65), 'two\nlines'];
    const text = kml(...names.map((name) => placemark(name, point('1,2'))));
    expect(read(text).sites.map(({ id }) => id)).toEqual([
      'Untitled Placemark (1)',
      'gate',
      'Untitled Placemark (3)',
      'placemark (4)',
      `${'x'.repeat(56)} (5)`,
      'two lines',
    ]);
    expect(warningsOf(text)).toEqual([expect.stringMatching(/line 3: names that are repeated.*Placemark \(1\)/)]);
  });

  test.each([
    ['absolute', 'absolute', [410, 6], 0],
    ['clampToGround', 'relativeToGround', [0, 6], 0],
    [undefined, undefined, [undefined, undefined], 1],
    ['absolute', 'relativeToGround', [undefined, undefined], 1],
  ])('altitudes that are %s and %s give the heights %j', (first, second, heights, warnings) => {
    const text = kml(placemark('a', point('1,2,410', first)), placemark('b', point('1,2,6', second)));
    expect(read(text).sites.map(({ z }) => z)).toEqual(heights);
    expect(warningsOf(text)).toHaveLength(warnings);
  });

  test.each([
    [point('42,139'), 'the latitude "139" is not from -90 to 90 degrees; KML has the longitude first'],
    [point('8.5'), 'the latitude is missing'],
    [point('8,5,47,3'), 'is not one longitude, latitude and altitude'],
    [`<MultiGeometry>${point('1,2')}${point('1,3')}</MultiGeometry>`, 'a placemark has several points'],
    [PATH, 'no placemarks that are points'],
  ])('%s is refused', (body, cause) => {
    expect(refusalOf(kml(placemark('a', body)))).toMatch(cause);
  });
});

describe('Cooja', () => {
  const simulation = (medium, motes) => `<?xml version="1.0" encoding="UTF-8"?>
<simconf>
  <simulation>
    <radiomedium>org.contikios.cooja.radiomediums.${medium}</radiomedium>
    ${motes}
  </simulation>
  <plugin>TimeLine<plugin_config><mote>0</mote><mote>1</mote></plugin_config><bounds x="1" y="2" z="3"/></plugin>
</simconf>`;
  const mote = (id, position) =>
    `<mote><interface_config>Position${position}</interface_config><interface_config>MspMoteID<id>${id}</id></interface_config></mote>`;
  const UDGM = 'UDGM<transmitting_range>50.0</transmitting_range><interference_range>100.0</interference_range>';
  const OLD = mote(7, '<x>-1.5E1</x><y>2.0</y><z>0.0</z>') + mote(3, '<x>30.25</x><y>2.0</y><z>4.0</z>');
  const NEW = `<motetype>${mote(7, '<pos x="-15.0" y="2.0"/>')}</motetype><motetype>${mote(3, '<pos x="30.25" y="2.0" z="4.0"/>')}</motetype>`;
  const sites = [
    { id: '7', x: -15, y: 2, z: 0 },
    { id: '3', x: 30.25, y: 2, z: 4 },
  ];

  test.each([
    ['old', simulation(UDGM, OLD)],
    ['new', simulation(UDGM, NEW)],
    ['gzipped', gzipSync(simulation(UDGM, NEW))],
  ])('%s', (_, content) => {
    expect(read(content)).toEqual({ sites, range: 50 });
    expect(warningsOf(content)).toEqual([]);
  });

  test('a medium may have no range, or loss that a layout cannot hold', () => {
    expect(read(simulation('DirectedGraphMedium', OLD))).toEqual({ sites });
    const lossy = simulation(`${UDGM}<success_ratio_rx>0.8</success_ratio_rx>`, OLD);
    expect(warningsOf(lossy)).toEqual([expect.stringMatching("line 4: left out the radio medium's loss")]);
  });

  test.each([
    [mote(1, '<pos x="1"/>'), 'line 5: y is missing'],
    [mote(1, '<x>NaN</x><y>0</y>'), 'line 5: x is "NaN"'],
    ['', 'the simulation has no motes'],
  ])('faulty simulation %# is refused', (motes, cause) => {
    expect(refusalOf(simulation(UDGM, motes))).toMatch(cause);
  });
});
