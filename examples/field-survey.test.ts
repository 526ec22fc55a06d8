import { join } from 'node:path';
import { espruinoMotes, findEspruino, Testbed, virtualMotes } from 'geocast';

const app = join(__dirname, 'field-survey.ts');
// Mote 1 is at the gate. Mote 6 is in the farmyard: within the field's box, but not in the field.
const sites = [0, 20].flatMap((y, row) => [0, 20, 40].map((x, column) => ({ id: `${3 * row + column + 1}`, x, y })));
const levelAt = (celsius: number) => (0.5 + celsius / 100) / 3.3;

for (const motes of [virtualMotes, espruinoMotes]) {
  const lacksEspruino = motes === espruinoMotes && !findEspruino();
  const name = `${motes.name}${lacksEspruino ? " (skipped: Espruino's Linux build was not found)" : ''}`;

  (lacksEspruino ? test.skip : test)(`the motes in the field answer the one that asks, on ${name}`, async () => {
    const testbed = await Testbed.start({
      layout: { sites },
      range: 25,
      settings: { polygons: true },
      kind: motes({ app }),
      failOnAppError: true,
    });
    try {
      await testbed.discover();
      for (const [id, celsius] of Object.entries({ 2: 21.5, 3: -7.3, 5: 104, 6: 30 })) {
        testbed.pins(id).set('D2', levelAt(celsius));
      }
      testbed.pins('1').set('BTN1', 1);
      await testbed.advance(100);
      await testbed.settle();

      expect(testbed.prints.map(({ mote, text }) => `${mote} heard ${text}`).sort()).toEqual([
        '1 heard mote 2: 21.5 °C',
        '1 heard mote 3: -7.3 °C',
        '1 heard mote 5: 104 °C',
      ]);
    } finally {
      await testbed.close();
    }
  });
}
