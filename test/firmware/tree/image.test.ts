import { espruinoMotes } from '../../../host-tools/simulation/espruino/espruino-mote';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { describeOnEspruino } from '../../support/conditions';
import { around, EVERYWHERE } from '../../support/networks';
import { RING } from './support';

describeOnEspruino('the minified image on the interpreter', () => {
  test('forms the tree, routes and answers over it, fails over, and repairs it', async () => {
    const settings = { slowBeaconFrames: 200, lifetimeFrames: 2000, unitMetres: 1, centre: { x: 0, y: 0 } };
    const options = { layout: RING, range: 10, settings, tree: { root: '1' }, faults: { loss: 0.05 } };
    const testbed = await Testbed.start({ ...options, kind: espruinoMotes(), failOnAppError: true });
    const placeOf = async (id) => (await testbed.status(id)).tree;
    const toMote3 = () => testbed.geocast('8', around({ x: 20, y: 0 }), 'hi', { receipt: true });
    try {
      await testbed.discover();
      expect(await placeOf('3')).toMatchObject({ parent: 2, depth: 2, children: [{ id: 4 }] });
      expect(await testbed.geocast('4', EVERYWHERE, 'hi', { receipt: true })).toMatchObject({
        missed: [],
        duplicates: 0,
        flaggedRepeats: 0,
        receipt: { delivered: 8, complete: true },
      });

      await testbed.kill('2');
      expect(await toMote3()).toMatchObject({ delivered: ['3'], receipt: { complete: false }, leftInQueues: 0 });

      await testbed.advance(15 * settings.slowBeaconFrames * testbed.frameMs);
      expect(await placeOf('3')).toEqual({ parent: 4, depth: 6, children: [], box: { x1: 20, y1: 0, x2: 20, y2: 0 } });
      expect(await toMote3()).toMatchObject({ delivered: ['3'], receipt: { delivered: 1, complete: true } });
    } finally {
      await testbed.close();
    }
  });
});
