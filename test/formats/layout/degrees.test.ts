import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { layoutFiles } from './files';

const { read, warningsOf, refusalOf } = layoutFiles(readLayout);

const CLEAN = 'id,lat,lon\n007,-33.5,-70.75\nA&B,-33.51,-70.76\n';
const point = (coordinates, rest) => ({ type: 'Feature', geometry: { type: 'Point', coordinates }, ...rest });
const collection = (features, rest = {}) => JSON.stringify({ type: 'FeatureCollection', features, ...rest }, null, 1);
const named = (name) => [point([-70.75, -33.5], name('007', 0)), point([-70.76, -33.51], name('A&B', 1))];
const crs = (name) => ({ crs: { type: 'name', properties: { name } } });
const gpx = (body) => `<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">\n${body}\n</gpx>`;
const WAYPOINTS =
  '<wpt lat="-33.5" lon="-70.75"><name>007</name></wpt>\n' +
  "<wpt lon='-70.76' lat='-33.51'><name>A&amp;&#66;</name></wpt>";

test.each([
  ['the longitude first', 'Longitude,Latitude,Name\n-70.75,-33.5,007\n-70.76,-33.51,A&B'],
  ['decimal commas', 'ID;Lat (°);Lng (°)\n007;-33,500;-70,750\nA&B;-33,510;-70,760'],
  ['hemisphere letters', 'id,lat_deg,long_deg\n007,33.5° S,70.75°W\nA&B,S33.51,w 70.76'],
  ['hemispheres in the header', 'id,Latitude (S),Longitude [°W]\n007,33.5,70.75\nA&B,33.51,70.76'],
  ['minutes and seconds', `id,lat,lon\n007,33°30'00"S,-70:45\nA&B,33° 30′ 36″ S,W70 45.6`],
  ['X and Y that repeat them', 'X,Y,id,lat,lon\n-70.75,-33.5,007,-33.5,-70.75\n-70.76,-33.51,A&B,-33.51,-70.76'],
  ['GeoJSON with feature ids', collection(named((id) => ({ id, properties: { name: 'lamp' } })))],
  ['GeoJSON with an id property', collection(named((ID, index) => ({ id: index, properties: { ID } })))],
  ['GeoJSON with names', collection(named((name) => ({ properties: { name } })))],
  [
    'GeoJSON that names WGS84',
    collection(
      named((id) => ({ id })),
      crs('urn:ogc:def:crs:OGC:1.3:CRS84'),
    ),
  ],
  ['a bare list of features', JSON.stringify(named((id) => ({ id, properties: null })))],
  ['WKT', 'WKT,name\n"POINT (-70.75 -33.5)",007\n"POINT (-70.76 -33.51)",A&B'],
  ["WKT from QGIS's clipboard", 'wkt_geom\tid\nPoint (-70.75 -33.5)\t007\nMultiPoint ((-70.76 -33.51))\tA&B'],
  ['WKT without quotes', 'WKT,name\nPOINT (-70.75 -33.5),007\nPOINT (-70.76 -33.51),A&B'],
  ['WKT with no-break spaces', 'WKT,name\nPOINT\xa0(-70.75\xa0-33.5),007\nPOINT (-70.76 -33.51),A&B'],
  ['WKT with an SRID', 'id;geom\n007;"SRID=4326;POINT(-70.75 -33.5)"\nA&B;"SRID=4326;POINT M (-70.76 -33.51 9)"'],
  [
    'TopoJSON',
    JSON.stringify({
      type: 'Topology',
      transform: { scale: [0.005, 0.002], translate: [-70.76, -33.51] },
      objects: {
        lamps: { type: 'GeometryCollection', geometries: [{ type: 'Point', id: '007', coordinates: [2, 5] }] },
        gate: { type: 'Point', id: 'A&B', coordinates: [0, 0] },
      },
      arcs: [],
    }),
  ],
  ['GPX', gpx(WAYPOINTS)],
  ['GPX with a track', gpx(`${WAYPOINTS}<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>`)],
  [
    'GPX with CDATA and a comment',
    gpx(`<!-- <wpt lat="1" lon="2"/> -->${WAYPOINTS.replace('007', '<![CDATA[007]]>')}`),
  ],
  ['GPX with a long comment', gpx(`<!-- ${'old '.repeat(50_000)} -->${WAYPOINTS}`)],
  ['GPX with a prefix', `\n${gpx(WAYPOINTS).replace(/<(\/?)(?=\w)/g, '<$1g:')}`],
])('%s reads like a clean file', (_, text) => {
  const { sites, origin } = read(CLEAN);
  const close = ({ id, x, y }) => ({ id, x: expect.closeTo(x, 6), y: expect.closeTo(y, 6) });
  expect(read(text)).toEqual({ origin, sites: sites.map(close) });
  expect(warningsOf(text)).toEqual([]);
});

// On the equator, WGS84 has 111,319.49 m to a degree of longitude, and 110,574.28 m to one of latitude.
test.each([
  ['Greenwich', -0.001, 0.001, 0],
  ['the date line', 179.999, -179.999, 180],
])('a layout across %s is measured in metres from its middle', (_, west, east, middle) => {
  const { sites, origin } = read(`id,lat,lon\nw,-0.001,${west}\ne,0.001,${east}`);
  expect([origin.lat, Math.abs(origin.lon)]).toEqual([0, middle]);
  expect(sites).toEqual([
    { id: 'w', x: expect.closeTo(-111.319, 2), y: expect.closeTo(-110.574, 2) },
    { id: 'e', x: expect.closeTo(111.319, 2), y: expect.closeTo(110.574, 2) },
  ]);
});

test('GeoJSON in UTM is in metres', () => {
  const text = collection([point([330000.5, 4690000], { id: 1 })], crs('urn:ogc:def:crs:EPSG::32619'));
  expect(read(text)).toEqual({ sites: [{ id: '1', x: 330000.5, y: 4690000 }] });
});

test.each([
  ['id,wkt\n1,SRID=32632;POINT (465000 5250000)', { x: 465000, y: 5250000 }, []],
  ['id,wkt (m)\n1,POINT Z (0.5 0.25 3)', { x: 0.5, y: 0.25, z: 3 }, []],
  ['id,geometry\n1,POINT (20 4)', { x: 20, y: 4 }, [expect.stringMatching('the points are read as metres')]],
])('%j is in metres', (text, position, warnings) => {
  expect(read(text)).toEqual({ sites: [{ id: '1', ...position }] });
  expect(warningsOf(text)).toEqual(warnings);
});

test.each([
  ['id,wkt\na,POINT (1.5 2.5)\nb,POINT EMPTY\nc,"LINESTRING (0 0, 1 1)"'],
  [
    collection([
      point([1.5, 2.5], { id: 'a' }),
      { type: 'Feature', id: 'b', geometry: null },
      { type: 'Feature', geometry: { type: 'LineString', coordinates: [] } },
    ]),
  ],
])('shapes that are no motes are left out of file %#', (text) => {
  expect(read(text)).toEqual({ origin: { lat: 2.5, lon: 1.5 }, sites: [{ id: 'a', x: 0, y: 0 }] });
  expect(warningsOf(text)).toEqual([
    expect.stringMatching('a line or a polygon'),
    expect.stringMatching('no position'),
  ]);
});

test('a long number as a GeoJSON id keeps its digits', () => {
  const text = JSON.stringify(point([1, 2], { id: 0 })).replace('"id":0', '"id":12345678901234567891');
  expect(read(text).sites[0].id).toBe('12345678901234567891');
});

test('outlines and missing ids are warned of', () => {
  const text = collection([{ type: 'Feature', geometry: { type: 'Polygon', coordinates: [] } }, point([1, 2], {})]);
  expect(read(text).sites).toMatchObject([{ id: '1' }]);
  expect(warningsOf(text)).toEqual([expect.stringMatching('line 4: left out a line'), expect.stringMatching('no ids')]);
  expect(read(gpx('<wpt lat="1" lon="2"/>')).sites).toMatchObject([{ id: '1' }]);
});

test.each([
  ['id,lat (rad),lon (rad)\n1,0.7,1.2', 'line 1: the unit of "lat (rad)" is not degrees'],
  ['id,lat,lon\n1,91,0', 'line 2: the latitude "91" is not from -90 to 90'],
  ['id,lat,lon\n1,0,-180.5', 'line 2: the longitude "-180.5" is not from -180 to 180'],
  ['id,lat,lon\n1,42 E,71 N', 'line 2: the latitude "42 E" is not a number'],
  ['id,lat,lon\n1,-42 S,71', 'line 2: the latitude "-42 S" is not a number'],
  ["id,lat,lon\n1,42°61',71", 'line 2: the latitude "42°61\'" is not a number'],
  ['id;lat;lon\n1;42.399.610;-71.138.748', 'line 2: the latitude "42.399.610" is not a number'],
  [`${CLEAN}lost,0,0\n`, /line 4: mote "lost", at latitude 0 and longitude 0, is 8\d\d\d km from/],
  [collection([point([42, 139], { id: 'a' })]), /line 4: mote "a": the latitude "139" .* longitude first/],
  [collection([point([1, 2], { id: 'a' }), point([1, 2], { id: 'a' })]), 'line 15: the id "a" is repeated from line 4'],
  [collection([point([1, 2], { id: 'a' }), point([1, 2], {})]), 'line 15: point 2 has no "id"'],
  [collection([{ type: 'Feature', geometry: null }]), 'line 4: no mote has a position'],
  [collection([point([1, null], {})]), 'line 4: feature 1 is not a GeoJSON Point'],
  [collection([point([1, 2], {})], crs('EPSG:3857')), '"EPSG:3857" is neither WGS84 nor UTM'],
  ['id,wkt\n1,POINT (1 2)\n2,POINT (1)', 'line 3: "POINT (1)" is not one point'],
  ['id,wkt\n1,SRID=3857;POINT (1 2)', '"EPSG:3857" is neither WGS84 nor UTM'],
  [collection([]), 'no Point features'],
  ['{"type": "FeatureCollection",\n"features": [}', 'line 2: not valid JSON'],
  ['{"motes": []}', 'not GeoJSON, and has no list of motes'],
  [gpx(`${WAYPOINTS}\n<wpt lat="1"><name>c</name></wpt>`), 'line 5: mote "c": the longitude is missing'],
  [gpx(`${WAYPOINTS}\n<wpt lat="1" lon="2"/>`), 'line 5: waypoint 3 has no name'],
  [gpx('<wpt lat="1" lon="2">'), 'line 4: not valid XML'],
  ['WKT,name\nPOINT (8.5 47.3,a\nPOINT (8.5 47.4),b', /line 2: .* is not one point/],
  [gpx('<trk></trk>'), 'no waypoints'],
  ['<!DOCTYPE gpx [<!ENTITY a "b">]><gpx></gpx>', 'line 1: XML with entity declarations is not read'],
  ['<svg></svg>', 'this XML is "svg", and not GPX, KML or a Cooja simulation'],
  [`<gpx>${'<a>'.repeat(100_000)}</gpx>`, 'nested too deeply'],
])('faulty file %# is refused', (text, cause) => {
  expect(refusalOf(text)).toMatch(cause);
});

test('JSON that is nested without end is refused', () => {
  expect(refusalOf('['.repeat(100_000))).toMatch('nested too deeply');
});

test('each point of a MultiPoint is a mote', () => {
  const text = '{"type": "MultiPoint", "coordinates": [[-70.75, -33.5], [-70.76, -33.51]]}';
  expect(read(text)).toEqual(read('lat,lon\n-33.5,-70.75\n-33.51,-70.76'));
});
