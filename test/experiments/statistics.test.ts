import { fitGrowth } from '../../host-tools/experiments/paper/growth';
import { estimate, ratio, regress, studentT } from '../../host-tools/experiments/statistics';
import { gaussian, seededRandom } from '../../host-tools/simulation/random';

test.each([
  [1, 12.706],
  [3, 3.182],
  [6, 2.447],
  [9, 2.262],
  [19, 2.093],
  [60, 2.0],
  [999, 1.962],
])("Student's t for %d degrees of freedom is the tables' %d", (freedom, quantile) => {
  expect(Math.abs(studentT(freedom) - quantile)).toBeLessThan(0.01);
});

test('runs without a value are left out, and one value has no interval', () => {
  expect(estimate([1, NaN, 3, Infinity])).toEqual({ mean: 2, margin: 12.706 });
  expect(estimate([5])).toEqual({ mean: 5, margin: NaN });
  expect(estimate([NaN])).toEqual({ mean: NaN, margin: NaN });
});

describe('a 95 % interval holds the true value 95 times in 100', () => {
  const random = seededRandom(1);
  const draw = (count, middle, spread) => Array.from({ length: count }, () => middle + spread * gaussian(random));
  const sized = (fieldSide) => ({ fieldSide, distances: draw(30, 5, 1), messages: draw(30, 7 * fieldSide, fieldSide) });

  test.each([
    ['of a mean', 10, () => estimate(draw(8, 10, 3))],
    ['of a ratio', 0.25, () => ratio(draw(8, 25, 4), draw(8, 100, 10))],
    ['of a power', 0.5, () => fitGrowth([5, 10, 30].map(sized)).exponent],
  ])('%s', (_, truth, measure) => {
    const held = Array.from({ length: 2000 }, measure).filter(({ mean, margin }) => Math.abs(mean - truth) <= margin);
    expect(held.length / 2000).toBeGreaterThan(0.93);
    expect(held.length / 2000).toBeLessThan(0.975);
  });
});

test('least squares gives the textbook line', () => {
  const [constant, slope] = regress(
    [1, 2, 3, 4].map((x) => [1, x]),
    [6, 5, 7, 10],
  );
  expect(constant).toBeCloseTo(3.5);
  expect(slope).toBeCloseTo(1.4);
});

test('the growth fit recovers a cost in d + √A, and does not fit one in A', () => {
  const fit = (cost) =>
    fitGrowth(
      [10, 20, 40].map((fieldSide) => {
        const distances = [1, 4, fieldSide / 2];
        return { fieldSide, distances, messages: distances.map((distance) => cost(distance, fieldSide)) };
      }),
    );
  expect(fit((distance, side) => 50 + 3 * distance + 8 * side)).toMatchObject({
    constant: expect.closeTo(50),
    perDistance: expect.closeTo(3),
    perSide: expect.closeTo(8),
    worstMiss: expect.closeTo(0),
  });
  const flooding = fit((_, side) => 7 * side ** 2);
  expect(flooding.exponent.mean).toBeCloseTo(1);
  expect(flooding.worstMiss).toBeGreaterThan(0.5);
});
