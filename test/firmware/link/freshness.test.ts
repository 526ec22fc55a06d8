import fc from 'fast-check';
import { createFreshness } from '../../../firmware/link/freshness';
import { createRecords } from '../../../firmware/neighbours/records';

test('the window knows which of the last 30 bundles were handled, also as their numbers come round', () => {
  const move = fc.oneof(fc.integer({ min: -29, max: 3 }), fc.integer({ min: 25, max: 300 }));
  const property = fc.property(fc.array(move, { minLength: 60 }), (moves) => {
    const records = createRecords(1);
    const { windowBit } = createFreshness({}, records);
    const handled = new Set();
    let latest = (records.windowTops[0] = 4000);
    for (const step of moves) {
      const number = latest + step;
      const bit = windowBit(0, number % 4096);
      expect((records.windows[0] & bit) !== 0).toBe(handled.has(number));
      records.windows[0] |= bit;
      handled.add(number);
      latest = Math.max(latest, number);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
