import { readFileSync } from 'node:fs';
import { SerialPort } from 'serialport';
import { readLayoutOrTestbed, protocolOf } from '../../host-tools/formats/testbed-file/layout';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
beforeEach(() => jest.spyOn(SerialPort, 'list').mockResolvedValue([{ path: scratch.path('ttyS0') }]));
let count = 0;

async function init(layout, former, ...more) {
  const name = `testbed${++count}.json`;
  const path = former ? scratch.write(name, former) : scratch.path(name);
  const result = await geocast(['init', scratch.write('layout.csv', layout), '--out', path, '--force', ...more]);
  return { ...result, path, document: JSON.parse(readFileSync(path, 'utf8')) };
}

const FORMER = `{ "version": 1, // mine
  "network": { "id": 7, "keyFile": "elsewhere.key", "maxQueue": 9, "unitMetres": 0.5, "tree": "gate" },
  "app": "alarm.ts", "range": 12,
  "motes": [
    { "id": 1, "name": "gate", "board": "puckjs", "x": 0, "y": 0, "port": "/dev/gone", "baud": 19200 },
    { "id": 2, "name": "pump", "x": 10, "y": 0 },
    { "id": 3, "name": "mill", "x": 20, "y": 0 } ] }`;

test('--force takes over all that the layout does not say, and names the rest', async () => {
  const { code, document, err, out } = await init('id,x,y\nweir,30,0\npump,10,5\ngate,0,0\n', FORMER, '--network', '8');
  expect(code).toBe(0);
  expect(document).toEqual({
    version: 1,
    network: { id: 8, radio: 'ble', keyFile: 'elsewhere.key', maxQueue: 9, unitMetres: 0.5, tree: 'gate' },
    app: 'alarm.ts',
    range: 12,
    motes: [
      { id: 4, name: 'weir', x: 30, y: 0 },
      { id: 2, name: 'pump', x: 10, y: 5 },
      { id: 1, name: 'gate', board: 'puckjs', x: 0, y: 0, port: '/dev/gone', baud: 19200 },
    ],
  });
  expect(err.split('\n')).toEqual([
    expect.stringContaining('"id" was 7, and is 8'),
    expect.stringMatching(/left out.*: mill$/),
    expect.stringMatching(/moved.*: pump$/),
  ]);
  expect(readFileSync(/kept as (.*)\./.exec(out)[1], 'utf8')).toBe(FORMER);
});

test('a file that cannot be read is kept too, and it says that its key is not taken over', async () => {
  const { err, path } = await init('id,x,y\n1,0,0\n', '{ "version": 1, "network": { "keyFile" ');
  expect(err).toMatch(/nothing is taken over.*key/);
  expect(readFileSync(`${path}.1.bak`, 'utf8')).toContain('keyFile');
});

const FLOORS = 'id,x,y,z\na,0,0,0\nb,10,0,0\nc,21,0,0\nd,0,1,4\ne,10,1,4\nf,21,1,4\ng,11,0.5,8\n';

test('heights are kept, and floors bring a word on the tree', async () => {
  const { err, path } = await init(FLOORS);
  expect(err).toMatch(/has floors.*--tree/);
  expect(readLayoutOrTestbed(path).layout.sites.map(({ z }) => z)).toEqual([0, 0, 0, 4, 4, 4, 8]);
});

test('--tree names the mote nearest the middle', async () => {
  const { err, document } = await init(FLOORS, undefined, '--tree');
  expect([err, document.network.tree]).toEqual(['', 'g']);
});

test('a simulation of a testbed has the same root, though it numbers the motes itself', () => {
  const motes = [
    { id: 9, name: 'a', x: 0, y: 0 },
    { id: 1, name: 'b', x: 5, y: 0 },
  ];
  const path = scratch.write('twin.json', JSON.stringify({ version: 1, network: { tree: 1 }, motes }));
  expect(protocolOf(readLayoutOrTestbed(path).testbed).settings.tree).toEqual({ root: 2 });
});
