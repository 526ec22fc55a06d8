import { espruinoMotes } from '../../../host-tools/simulation/espruino/espruino-mote';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { virtualMotes } from '../../../host-tools/simulation/virtual-mote';
import { geocast } from '../../support/cli';
import { dataFile, describeOnEspruino, describeWithData } from '../../support/conditions';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const sites = [0, 1, 2, 3].map((i) => ({ id: `m${i}`, x: 10 * i, y: 0 }));
const farEnd = { x1: 15, y1: -1, x2: 35, y2: 1 };

async function withTestbed(options, body) {
  const testbed = await Testbed.start({ layout: { sites }, range: 12, ...options });
  try {
    await testbed.discover();
    return await body(testbed);
  } finally {
    await testbed.close();
  }
}

describeOnEspruino('espruino motes', () => {
  test('give one result for one seed, on a lossy medium', async () => {
    const path = scratch.write('line.csv', sites.map(({ id, x, y }) => `${id},${x},${y}\n`).join(''));
    const args = ['send', path, '--range', '12', '--from', 'm0', '--rect', '15,-1,35,1', '--text', 'hi'];
    const run = (seed) => geocast([...args, '--loss', '0.2', '--motes', 'espruino', '--seed', seed, '--json']);
    const [first, again, other] = [await run('1'), await run('1'), await run('2')];
    expect(JSON.parse(first.out)).toMatchObject({ delivered: ['m2', 'm3'], duplicates: 0, leftInQueues: 0 });
    expect(again).toEqual(first);
    expect(other.out).not.toBe(first.out);
  });

  test('mix with virtual motes under a key, carry any text, and reboot', async () => {
    const kinds = [espruinoMotes(), virtualMotes()];
    const text = '");quit();//\\u00ff\0\x04\n水';
    await withTestbed({ key: 'k\xff\0ey', kind: ({ x }) => kinds[(x / 10) % 2] }, async (testbed) => {
      await testbed.reboot('m2');
      await testbed.discover();
      await testbed.geocast('m0', farEnd, text);
      const payload = Buffer.from(text).toString('latin1');
      expect(testbed.deliveries).toMatchObject(['m2', 'm3'].map((mote) => ({ mote, payload })));
      expect((await testbed.status('m2')).memory.usage).toBeGreaterThan(0);
    });
  });

  describeWithData('on the Intel Lab layout', () => {
    test('all four algorithms reach every target, with an interpreter for each mote of its western third', async () => {
      const layout = { sites: readLayout(dataFile('intel-lab/mote_locs.txt')).sites.filter(({ x }) => x < 13) };
      const targets = layout.sites.filter(({ x, y }) => Math.hypot(x - 8, y - 8) <= 12).map(({ id }) => id);
      expect(targets.length).toBeGreaterThan(5);
      await withTestbed({ layout, range: 8, kind: espruinoMotes() }, async (testbed) => {
        for (const algorithm of ['sf', 'spg', 'sf+spg', 'sf+spg+g']) {
          const report = await testbed.geocast('29', { x: 8, y: 8, radius: 12 }, 'hello', { algorithm });
          expect(report).toMatchObject({ algorithm, delivered: targets, duplicates: 0, leftInQueues: 0 });
        }
      });
    });
  });
});
