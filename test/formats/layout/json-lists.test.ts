import fc from 'fast-check';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { layoutFiles } from './files';

const { read, warningsOf, refusalOf, write } = layoutFiles(readLayout);
const json = (value) => JSON.stringify(value, null, 1);

const SITES = [
  { id: '007', x: -12.5, y: 3 },
  { id: 'a"b', x: 20, y: 0 },
];
const byId = (valueOf) => Object.fromEntries(SITES.map((site) => [site.id, valueOf(site)]));
const columns = (make) =>
  Object.fromEntries(['id', 'x', 'y'].map((key) => [key, make(SITES.map((site) => site[key]))]));

test.each([
  ['a list', SITES],
  ['numbers as text, and other names', SITES.map(({ id, x, y }) => ({ Name: id, pos_x: `${x}`, pos_y: `${y}` }))],
  ['a list under a key', { title: 'lab', origin: { x: 1, y: 1 }, tags: ['a'], beacons: SITES }],
  ['a list under two keys', { data: { results: SITES } }],
  ['a nested position', SITES.map(({ id, ...position }) => ({ id, position }))],
  ['a graph of networkx', { nodes: SITES.map(({ id, x, y }) => ({ id, pos: [x, y] })), edges: [[0, 1]] }],
  ['motes by their ids', { motes: byId(({ x, y }) => ({ x, y, name: 'lamp' })) }],
  ['pairs by their ids', byId(({ x, y }) => [x, y])],
  ['rows', SITES.map(Object.values)],
  ['columns', columns((values) => values)],
  ['columns as pandas saves them', columns((values) => ({ ...values }))],
])('%s', (_, value) => {
  expect(read(json(value))).toEqual({ sites: SITES });
  expect(warningsOf(json(value))).toEqual([]);
});

test('a list may be in degrees, and have motes with no position', () => {
  const text = json([{ id: 'spare' }, { id: 'a', lat: 47.5, lng: 8.25 }, { id: 'b', lat: null, lng: null }]).replace(
    'null',
    'NaN',
  );
  expect(read(text)).toEqual({ origin: { lat: 47.5, lon: 8.25 }, sites: [{ id: 'a', x: 0, y: 0 }] });
  expect(warningsOf(text)).toEqual([expect.stringMatching('line 2: left out a mote with no position, and 1 more')]);
});

test.each([
  [[SITES[0], { id: 'b', x: 1 }], 'line 7: y is missing'],
  [[SITES[0], 5], 'line 7: this entry of the list is not a mote'],
  [{ anchors: SITES, tags: SITES }, 'both "anchors" and "tags" could be the motes'],
  [JSON.parse('[[0.5, 0, 1], [20.5, 4, 1]]'), '"0.5" could be an id or x'],
  [
    JSON.parse('[{"id":1,"coordinates":[8.5417,47.3769]},{"id":2,"coordinates":[8.5421,47.3771]}]'),
    'look like degrees',
  ],
  [Array(16_384).fill({ x: 0, y: 0 }), 'limit of 16,383 motes'],
])('faulty list %# is refused', (value, cause) => {
  expect(refusalOf(json(value))).toMatch(cause);
});

describe("IoT-LAB's node list", () => {
  const node = (address, x, y, z) => ({ archi: 'm3:at86rf231', network_address: address, uid: ' ', x, y, z });
  const placed = [
    node('m3-1.north.example', '20.105', '26.76', '-0.04'),
    node('a8-1.north.example', '20.7', '26.76', '2'),
  ];

  test('names nodes as the testbed does, in metres', () => {
    const text = json({ items: [...placed, node('m3-9.north.example', ' ', ' ', ' ')] });
    expect(read(text).sites).toEqual([
      { id: 'm3-1', x: 20.105, y: 26.76, z: -0.04 },
      { id: 'a8-1', x: 20.7, y: 26.76, z: 2 },
    ]);
    expect(warningsOf(text)).toEqual([expect.stringMatching('left out a mote with no position')]);
  });

  test('is refused for two sites, which do not share a plane', () => {
    const text = json({ items: [...placed, node('m3-1.south.example', '1', '1', '1')] });
    expect(refusalOf(text)).toMatch('two sites, "north" and "south"');
  });
});

describe("Meshtastic's nodes", () => {
  const CLEAN = 'id,lat,lon,z\n!0000a001,-33.5,151.25,12\n!da5c0002,-33.5012,151.2507,40';
  const NODES = {
    '!0000a001': {
      num: 0xa001,
      user: { id: '!0000a001', longName: 'Roof', hwModel: 'TBEAM' },
      position: { latitudeI: -335000000, longitudeI: 1512500000, altitude: 12, latitude: -33.5, longitude: 151.25 },
    },
    '!da5c0002': { num: 0xda5c0002, position: { latitudeI: -335012000, longitudeI: 1512507000, altitude: 40 } },
    '!00000003': { num: 3, user: { id: '!00000003' }, position: { latitudeI: 0, longitudeI: 0, time: 17 } },
  };
  const TABLE = `Connected to radio
╒═════╤═══════════╤═══════════╤════════════╤═════════════╤════════════╤═════════════════════╕
│   N │ User      │ ID        │ Latitude   │ Longitude   │ Altitude   │ LastHeard           │
╞═════╪═══════════╪═══════════╪════════════╪═════════════╪════════════╪═════════════════════╡
│   1 │ "Roof, 📡 │ !0000a001 │ -33.5000°  │ 151.2500°   │ 12m        │ 2025-03-01 10:00:00 │
├─────┼───────────┼───────────┼────────────┼─────────────┼────────────┼─────────────────────┤
│   2 │ a | b; c  │ !da5c0002 │ -33.5012°  │ 151.2507°   │ 40 m       │ N/A                 │
├─────┼───────────┼───────────┼────────────┼─────────────┼────────────┼─────────────────────┤
│   3 │ N/A       │ !00000003 │ N/A        │ N/A         │ N/A        │ 2025-03-01 09:00:00 │
╘═════╧═══════════╧═══════════╧════════════╧═════════════╧════════════╧═════════════════════╛
`;
  const INFO = `Connected to radio\n\nOwner: Roof (R)\nMy info: { "myNodeNum": 40961 }\n\nNodes in mesh: ${JSON.stringify(NODES, null, 2)}\n\nPreferences: {\n  "device": {}\n}\n`;

  test.each([
    ['--nodes', TABLE, 9],
    ['--info', INFO, 30],
    ['--info on one line', INFO.replace(JSON.stringify(NODES, null, 2), JSON.stringify(NODES)), 6],
    ['JSON by ids', JSON.stringify(NODES), 1],
    ['JSON as a list', JSON.stringify({ nodes: Object.values(NODES) }), 1],
  ])('%s', (_, text, line) => {
    expect(read(text)).toEqual(read(CLEAN));
    expect(warningsOf(text)).toEqual([expect.stringMatching(`line ${line}: left out a mote with no position$`)]);
  });
});

test('no JSON gives anything but finite sites or a message with the file', () => {
  const words = 'id x y z lat lon pos position type geometry coordinates features objects transform user num items';
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(0, 1.5, -7, '2', '', null, true, 'Point', 'Feature', 'Topology', 'POINT (1 2)'),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(fc.constantFrom(...words.split(' ')), tie('value'), { maxKeys: 6 }),
    ),
  }));
  const property = fc.property(value, (content) => {
    const path = write(json(content));
    try {
      return readLayout(path).sites.every(({ id, x, y, z = 0 }) => id !== '' && Number.isFinite(x + y + z));
    } catch (error) {
      return error.name === 'InputError' && error.message.startsWith(path);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
