import { geocast } from '../../support/cli';
import { dataFile, describeWithData } from '../../support/conditions';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const street = scratch.write('street.csv', 'id,x,y\n007,0,0\nm3-1,10,0\n__proto__,20,0\ntwin,20,0\nfar,50,40');
const square = scratch.write('square.txt', 'a 0 0\nb 10 0\nc 10 10\nd 0 10');
const links = scratch.write('links.txt', 'a c 1\nc a 1\nb d 1\nd b 1\na b 1\nb a 0.5\nc d 0.8\nd c 0.1\nz a 1');

const json = async (...args) => JSON.parse((await geocast(['check', ...args, '--json'])).out);

test('a layout that falls apart exits with 1, and the summary names each finding', async () => {
  const { code, out } = await geocast(['check', street, '--range', '10']);
  expect(code).toBe(1);
  expect(out).toMatch('5 motes and 4 links at a range of 10 m');
  expect(out).toMatch(/Components +2.*\n {2}4 motes: 007, m3-1, __proto__, twin\n {2}1 mote: far/);
  expect(out).toMatch(/Least range +50 m .* to far/);
  expect(out).toMatch('m3-1 would cut off 1 mote');
  expect(out).toMatch(/Overfull tables +none/);
  expect(out).toMatch('2 motes: __proto__, twin');
  expect((await geocast(['check', street, '--range', '50'])).code).toBe(0);
});

test('measured links add one-way links and crossings', async () => {
  const { code, out, err } = await geocast(['check', square, '--links', links]);
  expect(code).toBe(0);
  expect(out).toMatch('c to d delivers 80 %, and 10 % back');
  expect(out).toMatch('a to c crosses b to d');
  expect(err).toMatch('left out the links of "z"');
  expect(await json(square, '--links', links, '--min-pdr', '90%', '--range', '20')).toMatchObject({
    components: [
      ['a', 'c'],
      ['b', 'd'],
    ],
    oneWayLinks: [{ from: 'a', to: 'b', pdr: 1, pdrBack: 0.5 }],
  });
});

test('heights count for the range, and floors are warned of', async () => {
  const house = scratch.write('house.csv', 'id,x,y,z\na,0,0,0\nb,3,0,0\nc,3,3,4');
  expect(await json(house, '--range', '4.9')).toMatchObject({ links: 1, leastRange: 5, floors: true });
  const { code, err } = await geocast(['check', house, '--range', '5']);
  expect([code, err]).toEqual([0, expect.stringMatching(/has floors.*tree algorithm/)]);
});

test("a Cooja file's range is the default", async () => {
  const mote = (x) => `<mote><interface_config><pos x="${x}" y="0"/><id>${x}</id></interface_config></mote>`;
  const medium = '<radiomedium><transmitting_range>15</transmitting_range></radiomedium>';
  const file = scratch.write(
    'line.csc',
    `<simconf><simulation>${medium}${[1, 11, 21].map(mote)}</simulation></simconf>`,
  );
  expect(await json(file)).toMatchObject({ range: 15, links: 2 });
  expect(await json(file, '--range', '20')).toMatchObject({ range: 20, links: 3 });
});

test('a testbed file brings its range and its table size', async () => {
  const motes = [0, 10, 20].map((x, index) => ({ id: index + 1, x, y: 0 }));
  const file = scratch.write(
    'testbed.json',
    JSON.stringify({ version: 1, network: { maxNeighbours: 8 }, range: 15, motes }),
  );
  expect(await json(file)).toMatchObject({ range: 15, links: 2, maxNeighbours: 8 });
  expect(await json(file, '--range', '20', '--max-neighbours', '9')).toMatchObject({ links: 3, maxNeighbours: 9 });
});

test('--channel and --sensitivity reach the link file', async () => {
  const file = scratch.write('signals.csv', 'from,to,channel,rssi\na,b,11,-80\nb,a,11,-80\na,b,26,-99\nb,a,26,-99');
  const linksWith = async (...args) => (await json(square, '--links', file, ...args)).links;
  expect(await linksWith('--sensitivity', '-90', '--channel', '11')).toBe(1);
  expect(await linksWith('--sensitivity', '-90', '--channel', '26')).toBe(0);
  expect(await linksWith('--sensitivity', '-104 dBm', '--channel', '26')).toBe(1);
});

test.each([
  [[street, '--range', '5', '--channel', '11'], '--channel needs --links'],
  [[square, '--links', links, '--sensitivity', '95'], 'from -200 to -20'],
  [[street], 'give --range METRES or --links FILE'],
  [[street, '--range', '-5'], 'more than 0 metres'],
  [[street, '--range', '5', '--min-pdr', '0.5'], '--min-pdr needs --links'],
  [[street, '--range', '5', '--max-neighbours', '1000'], 'whole number from'],
  [[street, '--links', links], 'no link joins two motes of the layout'],
  [[links, '--range', '5'], 'links.txt, line 1'],
])('bad input %# exits with 2', async (args, cause) => {
  expect(await geocast(['check', ...args])).toEqual({ code: 2, out: '', err: expect.stringContaining(cause) });
});

// The expected values are what the data sets' own notes say of them.
describeWithData('check on the public data sets', () => {
  test('nobody hears mote 5 of the Intel Lab', async () => {
    const layout = dataFile('intel-lab/mote_locs.txt');
    expect((await json(layout, '--range', '8')).components).toHaveLength(1);
    expect((await json(layout, '--links', dataFile('intel-lab/connectivity.txt'))).components).toContainEqual(['5']);
  });

  test('Grenoble has 376 links in one direction, 35 good neighbours a mote, and a shared position', async () => {
    const files = [dataFile('iotlab/grenoble-m3-nodes.csv'), '--links', dataFile('iotlab/grenoble-m3-links.csv')];
    const any = await json(...files, '--min-pdr', '0');
    expect([any.oneWayLinks.length, any.sharedPositions.length]).toEqual([376, 1]);
    const good = await json(...files, '--min-pdr', '0.9');
    expect(Math.round((2 * good.links) / good.motes)).toBe(35);
  });

  test('Strasbourg has 298 motes on 99 positions', async () => {
    const { motes, sharedPositions } = await json(dataFile('iotlab/strasbourg-positions.csv'), '--range', '2');
    expect([motes, motes - sharedPositions.flat().length + sharedPositions.length]).toEqual([298, 99]);
  });
});
