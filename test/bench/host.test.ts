import { measureHost } from '../../bench/host/measure';

test('the host benchmark discovers a whole field, and its geocast crosses it', async () => {
  const cost = await measureHost(300, 7);
  expect(cost.motes).toBe(300);
  expect(cost.beacons).toBeGreaterThan(300);
  // The field is 11.6 ranges wide, and the region 3.
  expect(cost.frames).toBeGreaterThan(Math.SQRT2 * (11.6 - 3));
  expect(cost.targets).toBeGreaterThan(0);
  expect(cost.reached).toBe(cost.targets);
});
