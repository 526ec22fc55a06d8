import { measureField } from '../../bench/movement/measure';

test('the movement benchmark delivers everything at rest, and less with large position errors', async () => {
  const still = await measureField({ frameMs: 4 }, 1, 2);
  expect(still.targets).toBeGreaterThan(10);
  expect(still).toMatchObject({ reached: still.targets, claiming: still.targets, refused: 0 });
  const lost = await measureField({ frameMs: 4, positionError: 100 }, 1, 2);
  expect(lost.targets).toBe(still.targets);
  expect(lost.claiming).toBeLessThan(still.targets);
  expect(lost.reached).toBeLessThanOrEqual(lost.claiming);
});
