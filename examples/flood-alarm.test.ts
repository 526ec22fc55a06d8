import { join } from 'node:path';
import { espruinoMotes, findEspruino, Testbed, virtualMotes } from 'geocast';

const app = join(__dirname, 'flood-alarm.ts');
const sites = Object.entries({ river: 0, mill: 90, farm: 180, hill: 270 }).map(([id, x]) => ({ id, x, y: 0 }));

for (const motes of [virtualMotes, espruinoMotes]) {
  const lacksEspruino = motes === espruinoMotes && !findEspruino();
  const name = `${motes.name}${lacksEspruino ? " (skipped: Espruino's Linux build was not found)" : ''}`;

  (lacksEspruino ? test.skip : test)(`high water lights the motes within 200 m, on ${name}`, async () => {
    const testbed = await Testbed.start({ layout: { sites }, range: 100, kind: motes({ app }), failOnAppError: true });
    const lit = () => testbed.runningIds().filter((id) => testbed.pins(id).get('LED1') === 1);
    try {
      await testbed.discover();
      testbed.pins('river').set('D2', 0.55);
      await testbed.advance(5000);
      expect(lit()).toEqual([]);

      testbed.pins('river').set('D2', 0.8);
      await testbed.advance(5000);
      expect(lit()).toEqual(['river', 'mill', 'farm']);

      await testbed.reboot('farm');
      expect(lit()).toEqual(['river', 'mill']);
      await testbed.advance(120_000);
      expect(lit()).toEqual(['river', 'mill', 'farm']);

      testbed.pins('river').set('D2', 0.4);
      await testbed.advance(380_000);
      expect(lit()).toEqual([]);
    } finally {
      await testbed.close();
    }
  });
}
