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

test('where all motes run, their sources are never ready, and that counts as not delivered', async () => {
  const running = await measureField({ frameMs: 300, walking: 1, metresPerSecond: 2 }, 1, 1);
  expect(running.targets).toBeGreaterThan(0);
  expect(running).toMatchObject({ reached: 0, refused: 1 });
});
