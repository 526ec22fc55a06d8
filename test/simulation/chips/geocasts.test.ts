import { InputError } from '../../../host-tools/errors';
import { motesWithRadio } from '../../../host-tools/simulation/chips/kinds';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { dataFile, describeOnEspruino, describeWithData } from '../../support/conditions';

const layoutOf = (points) => ({ sites: points.map(([x, y], index) => ({ id: `${index + 1}`, x, y })) });

/** With a range of 11 m, the way from mote 1 to motes 5 and 6 leads round a void, first away from them. */
const HORSESHOE = layoutOf([
  [0, 0],
  [-2, 10],
  [7, 15],
  [17, 12],
  [20, 2],
  [20, -6],
]);
const FAR_END = { x: 20, y: -2, radius: 6 };
/** Long enough for five adverts. */
const TEXT = 'The river is rising: 3.4 m at the weir, and 0.2 m more each hour. Überschwemmung!';

async function withTestbed(options, run) {
  const testbed = await Testbed.start(options);
  try {
    await testbed.discover();
    await run(testbed);
  } finally {
    await testbed.close();
  }
}

async function expectDelivery(testbed, from, region, delivered, options) {
  const report = await testbed.geocast(from, region, TEXT, options);
  expect(report).toMatchObject({ delivered, duplicates: 0, leftInQueues: 0 });
  expect(Buffer.from(testbed.deliveries.at(-1).payload, 'latin1').toString()).toBe(TEXT);
}

describe.each(['ble', 'lora'])('%s', (radio) => {
  test('every algorithm goes round a void, and still does after reboots', async () => {
    const options = { layout: HORSESHOE, range: 11, key: 'secret', driftPpm: 50, faults: { collisions: true } };
    await withTestbed({ ...options, kind: motesWithRadio('virtual', radio) }, async (testbed) => {
      for (const algorithm of ['sf', 'spg', 'sf+spg', 'sf+spg+g']) {
        await expectDelivery(testbed, '1', FAR_END, ['5', '6'], { algorithm });
      }
      for (const id of ['2', '3', '4']) await testbed.reboot(id);
      await testbed.discover();
      await expectDelivery(testbed, '1', FAR_END, ['5', '6']);
    });
  });

  describeOnEspruino("the boards' own images", () => {
    test('carry a geocast round a void, with a virtual mote among them', async () => {
      const [espruino, virtual] = [motesWithRadio('espruino', radio), motesWithRadio('virtual', radio)];
      const kind = (site) => (site.id === '6' ? virtual : espruino);
      await withTestbed({ layout: HORSESHOE, range: 11, kind }, async (testbed) => {
        await expectDelivery(testbed, '1', FAR_END, ['5', '6']);
        expect((await testbed.status('3')).memory.usage).toBeGreaterThan(0);
      });
    });
  });

  describeWithData('the Intel Lab', () => {
    test.each([{}, { collisions: true, loss: 0.1 }])(
      'all links are found and all targets reached: %j',
      async (faults) => {
        const layout = readLayout(dataFile('intel-lab/mote_locs.txt'));
        const within = (centre, metres) =>
          layout.sites.filter(({ x, y }) => Math.hypot(x - centre.x, y - centre.y) <= metres).map(({ id }) => id);
        const region = { x: 32, y: 24, radius: 10 };
        await withTestbed({ layout, range: 8, faults, kind: motesWithRadio('virtual', radio) }, async (testbed) => {
          for (const site of layout.sites) {
            const linked = (await testbed.status(site.id)).neighbours.filter((neighbour) => neighbour.linked);
            expect([site.id, ...linked.map(({ id }) => `${id}`)].sort()).toEqual(within(site, 8).sort());
          }
          await expectDelivery(testbed, '16', region, within(region, 10));
        });
      },
    );
  });
});

test('on EU868, a geocast every three minutes is kept up for hours', async () => {
  const kind = motesWithRadio('virtual', 'lora', { band: 'EU868' });
  await withTestbed({ layout: HORSESHOE, range: 11, faults: { collisions: true }, kind }, async (testbed) => {
    for (let sent = 1; sent <= 60; sent++) {
      await testbed.send('1', FAR_END, 'level 3.4 m');
      await testbed.advance(180_000);
      expect(testbed.deliveries).toHaveLength(2 * sent);
    }
  });
});

test('motes that have spent their airtime keep the promises, and deliver again once they have rested', async () => {
  const kind = motesWithRadio('virtual', 'lora', { band: 'EU868' });
  await withTestbed({ layout: HORSESHOE, range: 11, faults: { collisions: true }, kind }, async (testbed) => {
    const refusals = new Set();
    for (let i = 0; i < 400; i++) {
      refusals.add((await testbed.send('1', FAR_END, `${i} ${TEXT}`)).reason);
      await testbed.advance(3000);
    }
    expect(refusals).toContain('queue-full');
    await testbed.advance(1_800_000);
    const firsts = testbed.deliveries.filter((copy) => !copy.maybeRepeat).map(({ mote, payload }) => mote + payload);
    expect(new Set(firsts).size).toBe(firsts.length);
    expect(await testbed.settle()).toBe(0);
    await expectDelivery(testbed, '1', FAR_END, ['5', '6']);
  });
});

test('a band that does not exist is bad input', () => {
  expect(() => motesWithRadio('virtual', 'lora', { band: 'EU999' })).toThrow(InputError);
});
