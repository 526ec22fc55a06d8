/** A mean, and the half-width of its 95 % confidence interval. Too few values make either NaN. */
export interface Estimate {
  mean: number;
  margin: number;
}

/** A value, and the ends of its 95 % confidence interval, which need not be equally far from it. */
export interface Interval {
  mean: number;
  low: number;
  high: number;
}

const FIRST_T_QUANTILES = [NaN, 12.706, 4.303, 3.182, 2.776, 2.571];

/** The 97.5 % quantile of Student's t, to within 0.01. */
export function studentT(freedom: number): number {
  return FIRST_T_QUANTILES[freedom] ?? (freedom < 0 ? NaN : 1.96 + 2.37 / freedom + 3.3 / freedom ** 2);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** A value that is not finite stands for a run in which the measure has no meaning, and is left out. */
export function estimate(values: readonly number[]): Estimate {
  const known = values.filter(Number.isFinite);
  const middle = mean(known);
  const variance = sum(known.map((value) => (value - middle) ** 2)) / (known.length - 1);
  return { mean: middle, margin: studentT(known.length - 1) * Math.sqrt(variance / known.length) };
}

/** The ratio of two totals, from pairs that were measured together. The margin is the delta method's. */
export function ratio(above: readonly number[], below: readonly number[]): Estimate {
  const middle = sum(above) / sum(below);
  const residuals = above.map((value, index) => value - middle * below[index]);
  return { mean: middle, margin: estimate(residuals).margin / mean(below) };
}

/** For a measure that cannot be negative. */
export function intervalOf({ mean: middle, margin }: Estimate): Interval {
  return { mean: middle, low: Math.max(0, middle - margin), high: middle + margin };
}

/**
 * The share of all targets that were reached, from each geocast's counts. The targets of one geocast tend to be missed
 * together, so this is Wilson's interval for as many independent targets as would give the spread that was seen. With
 * no spread to go by, a geocast counts as one.
 */
export function shareReached(reached: readonly number[], targets: readonly number[]): Interval {
  const { mean: share, margin } = ratio(reached, targets);
  const z = studentT(Infinity);
  const size = margin > 1e-12 ? Math.min(sum(targets), (share * (1 - share) * z ** 2) / margin ** 2) : targets.length;
  const weight = z ** 2 / size;
  const middle = (share + weight / 2) / (1 + weight);
  const half = Math.sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight);
  return { mean: share, low: share === 0 ? 0 : middle - half, high: share === 1 ? 1 : middle + half };
}

/** Least squares: the weights that best give `outcomes` from the columns of `rows`. */
export function regress(rows: readonly (readonly number[])[], outcomes: readonly number[]): number[] {
  const columns = rows[0].map((_, column) => rows.map((row) => row[column]));
  const dot = (a: readonly number[], b: readonly number[]): number => sum(a.map((value, index) => value * b[index]));
  // The normal equations are positive definite, so elimination needs no pivoting.
  const system = columns.map((column) => [...columns, outcomes].map((other) => dot(column, other)));
  system.forEach((pivotRow, pivot) => {
    for (const row of system) {
      const factor = row === pivotRow ? 0 : row[pivot] / pivotRow[pivot];
      row.forEach((_, column) => (row[column] -= factor * pivotRow[column]));
    }
  });
  return system.map((row, pivot) => row[columns.length] / row[pivot]);
}
