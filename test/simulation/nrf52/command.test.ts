import { espruinoMotes, nrf52Motes, Testbed, virtualMotes } from '../../../host-tools';
import { interpreterFiles } from '../../../host-tools/simulation/nrf52/interpreter';
import { geocast } from '../../support/cli';
import { describeOnEspruino } from '../../support/conditions';
import { scratchFolder } from '../../support/scratch';
import { describeOnNrf52 } from './support';

const scratch = scratchFolder();

describeOnNrf52('geocast send --motes nrf52', () => {
  const send = (...args) =>
    geocast([
      ...['send', scratch.write('pair.csv', 'id,x,y\nwest,0,0\neast,20,0\n')],
      ...'--range 30 --from west --circle 20,0,5 --motes nrf52 --interpreter'.split(' '),
      interpreterFiles()[0],
      ...args,
    ]);

  test('reports what each board used', async () => {
    const { code, out } = await send('--text', 'hello', '--json');
    const { delivered, resources } = JSON.parse(out);
    expect([code, delivered, Object.keys(resources)]).toEqual([0, ['east'], ['west', 'east']]);
    const { peakVariables, totalVariables, peakStackBytes, longestJobMs, load, errorFlags } = resources.east;
    expect(errorFlags).toEqual([]);
    for (const share of [peakVariables / totalVariables, peakStackBytes / 7712, longestJobMs / 200, load]) {
      expect(share).toBeGreaterThan(0.01);
      expect(share).toBeLessThan(1);
    }
  });

  test.each([
    ['memory', 'setInterval(() => kept.push(new Uint8Array(1000).fill(kept.length)), 10)'],
    ['stack', 'setTimeout(function dive(): number { return kept.push(dive()); }, 10)'],
  ])('fails, and names the mote, if an application runs out of %s', async (resource, statement) => {
    const app = scratch.write(
      `${resource}.ts`,
      `export default function (mote: any): void { const kept: unknown[] = (mote.kept = []); if (mote.position().x > 0) ${statement}; }`,
    );
    const { code, err } = await send('--text', 'hello', '--app', app);
    expect(err).toMatch(new RegExp(`mote east failed: it ran out of ${resource}`));
    expect(code).toBe(1);
  });
});

describeOnNrf52('nrf52Motes', () => {
  describeOnEspruino('among the other kinds', () => {
    test('relays from a virtual mote to an Espruino mote, and back to an application', async () => {
      const heard = [];
      const app = (mote) => mote.on('delivery', ({ payload }) => heard.push(payload));
      const kinds = [virtualMotes({ app }), nrf52Motes(), espruinoMotes()];
      const sites = kinds.map((_, index) => ({ id: `${index}`, x: 20 * index, y: 0 }));
      const testbed = await Testbed.start({ layout: { sites }, range: 30, kind: ({ id }) => kinds[id] });
      try {
        await testbed.discover();
        const { delivered, resources } = await testbed.geocast('0', { x: 40, y: 0, radius: 1 }, 'out');
        await testbed.geocast('2', { x: 0, y: 0, radius: 1 }, 'back');
        expect([delivered, heard, Object.keys(resources)]).toEqual([['2'], ['back'], ['1']]);
      } finally {
        await testbed.close();
      }
    });
  });
});
