// GIS programs call longitude X, and neither WKT nor a file without a header says what its numbers are.
import type { Point } from '../../../firmware/api';

const hasDigitsPast = (decimals: number, value: number): boolean =>
  Math.abs(value * 10 ** decimals - Math.round(value * 10 ** decimals)) > 1e-6;

function extentsOf(points: readonly Point[]): { span: number; nearest: number; farthest: number }[] {
  return (['x', 'y'] as const).map((axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { span: high - low, nearest: Math.max(low, -high, 0), farthest: Math.max(-low, high) };
  });
}

/** As metres, these points would share one desk. */
export function areWithinOneDegree(points: readonly Point[]): boolean {
  return extentsOf(points).every(({ span, farthest }) => span < 2 && farthest <= 180);
}

/** Nobody surveys motes to a tenth of a millimetre, and a field that was drawn at random starts near its own 0, 0. */
export function looksLikeDegrees(points: readonly Point[], isFromGis: boolean): boolean {
  const extents = extentsOf(points);
  const reaches = extents.map(({ farthest }) => farthest);
  if (points.length < 2 || Math.max(...reaches) > 180) return false;
  const values = points.flatMap(({ x, y }) => [x, y]);
  const share = (decimals: number): number =>
    values.filter((value) => hasDigitsPast(decimals, value)).length / values.length;
  if (areWithinOneDegree(points) && extents.some(({ nearest }) => nearest > 2) && share(2) > 0) return true;
  if (Math.min(...reaches) > 90) return false;
  return isFromGis
    ? share(2) >= 0.5
    : share(3) >= 0.5 && extents.some(({ span, nearest }) => span > 0 && nearest > span);
}
