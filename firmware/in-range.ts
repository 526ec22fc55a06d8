/** Returns `value`, or throws an error that names it and its limits. */
export function inRange(name: string, value: number, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw Error(name + ' must be from ' + min + ' to ' + max + ', not ' + value);
}

export function wholeInRange(name: string, value: number, min: number, max: number): number {
  if (inRange(name, value, min, max) % 1) throw Error(name + ' must be whole, not ' + value);
  return value;
}
